//go:build bench

package api

import (
	"context"
	"runtime"
)

// The operation stress exercises what the build's stripping of stack-trace tables could
// break: stack growth, collection while deep, and recovery from each kind of panic.
func init() {
	register("stress", func(_ context.Context, r struct{ Panic string }) (int, error) {
		top := 5001
		return descend(top-1, &top, r.Panic), nil
	})
}

// descend adds up 1..depth through pointers that must survive the stack's moves.
func descend(depth int, above *int, panicKind string) int {
	if depth > 0 {
		here := depth
		return descend(depth-1, &here, panicKind) + *above - 1
	}
	runtime.GC()
	var none []*int
	switch panicKind {
	case "index":
		return *none[depth]
	case "nil":
		return *append(none, nil)[0]
	case "division":
		return 1 / depth
	case "assertion":
		return any(panicKind).(int)
	}
	return 0
}
