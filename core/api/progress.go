package api

import (
	"context"
	"time"

	"github.com/volscope/volscope/core/internal/wire"
	"github.com/volscope/volscope/core/work"
)

const progressInterval = 50 * time.Millisecond

// WithProgress returns a context whose progress is encoded and passed to send.
// Plain counts are thinned to 20 a second. The start and end of a stage and
// partial results are always sent: a computing worker runs no timers, so a
// report held back now could stay unsent for as long as the work lasts.
func WithProgress(ctx context.Context, send func(message []byte)) context.Context {
	var stage string
	var sent time.Time
	return work.WithReporter(ctx, func(p work.Progress) {
		finished := p.Total > 0 && p.Done == p.Total
		if p.Stage == stage && !finished && p.Partial == nil && time.Since(sent) < progressInterval {
			return
		}
		stage, sent = p.Stage, time.Now()
		send(wire.Marshal(p))
	})
}
