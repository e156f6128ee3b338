package grid

import (
	"math"

	"github.com/volscope/volscope/core/internal/vec"
	"github.com/volscope/volscope/core/numeric"
)

// blur is a transition without leverage as a convolution, which is several
// times quicker than a band. It rests on the identity
//
//	(x' - f x)^2 = f (x' - x)^2 + (1 - f) x'^2 - f (1 - f) x^2
//
// whose last two terms only scale the source and the destination.
type blur struct {
	taps, byDistance    [vec.Reach + 1]float64 // the second weighted by (x' - x)^2
	source, destination []float64
}

// newBlur returns nil unless the taps, which centre on x and not on f x, hold the kernel.
func (p *pass) newBlur(tr *transition) *blur {
	const leastPersistence, widest = 0.8, 1.07
	f, x := tr.persistence, p.slow.x
	if f < leastPersistence || tr.plain.sd < narrowest || tr.plain.sd > widest || p.level.reach > vec.Reach {
		return nil
	}
	b, exponent := &blur{source: make([]float64, len(x)), destination: make([]float64, len(x))}, -0.5/(tr.sd*tr.sd)
	for d := range b.taps {
		distance := float64(d) * p.slow.step
		b.taps[d] = math.Exp(exponent * f * distance * distance)
		b.byDistance[d] = b.taps[d] * distance * distance
	}
	vec.Affine(b.source, p.slow.squares, -exponent*f*(1-f), 0)
	vec.Affine(b.destination, p.slow.squares, exponent*(1-f), -math.Log(tr.plain.sd)-numeric.LogSqrt2Pi)
	vec.Exp(b.source, b.source)
	vec.Exp(b.destination, b.destination)
	return b
}

// around returns w with a block more on either side, where the axis allows.
func (p *pass) around(w window) window {
	width := min(w.width+2*vec.Block, len(p.slow.x))
	return window{min(max(w.low-vec.Block, 0), len(p.slow.x)-width), width}
}

// blurLane moves one lane's mass over from, times factor, to dst over to.
// It leaves its input in p.padded, for the caller to clear.
func (p *pass) blurLane(b *blur, dst []float64, to window, mass []float64, from window, factor float64) {
	vec.Product(from.of(p.padded[vec.Reach:]), mass, from.of(b.source), factor, 0)
	vec.Convolve(dst[:to.width], p.padded[to.low:], to.of(b.destination), &b.taps)
}

func (p *pass) clearPadded(w window) { vec.Fill(w.of(p.padded[vec.Reach:]), 0) }

// blurAdjoint carries p.later back through the blur, into p.earlier. The
// gradient needs the smoothed means of x^2, x'^2 and (x' - x)^2.
func (p *pass) blurAdjoint(tr *transition, f, previous *frame, source []float64) {
	b, w := tr.blur, previous.window
	var before, after, apart float64
	for l := range p.lanes {
		earlier, mass, scratch := w.lane(p.earlier, l), w.lane(source, l), p.values[:w.width]
		vec.Product(f.of(p.padded[vec.Reach:]), f.lane(p.later, l), f.of(b.destination), 1/previous.total, 0)
		vec.Convolve(earlier, p.padded[w.low:], w.of(b.source), &b.taps)
		if p.gradient != nil {
			vec.Convolve(scratch, p.padded[w.low:], w.of(b.source), &b.byDistance)
			apart += vec.Dot(scratch, mass)
			vec.Mul(scratch, mass, earlier)
			before += vec.Dot(scratch, w.of(p.slow.squares))
			after += vec.Dot(f.lane(p.posterior, l), f.of(p.slow.squares))
		}
	}
	p.clearPadded(f.window)
	if p.gradient != nil {
		persistence, precision := tr.persistence, 1/(tr.sd*tr.sd)
		shock := persistence*apart + (1-persistence)*(after-persistence*before) // the mean of (x' - f x)^2
		byPersistence := (after+before-apart)/2 - persistence*before
		p.params.Slow.StepAdjoint(tr.gap, byPersistence*precision, shock*precision-1, &p.gradient.Slow)
	}
}
