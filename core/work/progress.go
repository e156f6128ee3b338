// Package work reports progress and spreads long computations over workers.
// Both travel in a context, so library code runs the same with or without them.
package work

import "context"

// Progress says how far a stage of work has come.
type Progress struct {
	Stage string // in plain words, such as "Bootstrap"
	Done  int
	Total int // 0 when unknown
	// Partial holds results so far, for a display that fills in.
	Partial any `wire:",omitempty"`
}

type reporterKey struct{}

// WithReporter returns a context whose progress goes to report.
// A nil report silences the work inside, such as each fit of a study.
func WithReporter(ctx context.Context, report func(Progress)) context.Context {
	return context.WithValue(ctx, reporterKey{}, report)
}

// Report passes progress to the context's reporter, if any. It returns the
// context's error, so that one call in a loop also honours cancellation.
func Report(ctx context.Context, progress Progress) error {
	if report, _ := ctx.Value(reporterKey{}).(func(Progress)); report != nil {
		report(progress)
	}
	return ctx.Err()
}
