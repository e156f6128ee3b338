package grid

import (
	"math"

	"github.com/volscope/volscope/core/internal/vec"
	"github.com/volscope/volscope/core/numeric"
)

// narrowest is the sd, in grid steps, below which sampling a Gaussian no longer
// keeps its moments, and a three-point stencil that does takes over.
const narrowest = 0.85

// kernel makes rows that are Gaussians of one sd about given centres.
// All its lengths are in grid steps.
type kernel struct {
	sd         float64
	span, size int // of a row, and of the axis
	shape      []float64
}

func newKernel(sd, reach float64, size int) kernel {
	k := kernel{sd: sd, span: vec.RowBlock, size: size}
	if sd < narrowest {
		return k
	}
	k.span *= int(math.Ceil(min(2*reach*sd+1, float64(size)) / vec.RowBlock))
	k.shape = make([]float64, k.span)
	for i := range k.shape {
		k.shape[i] = (float64(i) - float64(k.span-1)/2) / sd
	}
	vec.Product(k.shape, k.shape, k.shape, -0.5, -math.Log(sd)-numeric.LogSqrt2Pi)
	vec.Exp(k.shape, k.shape)
	return k
}

// rowBuffer is reusable room for rows.
type rowBuffer struct {
	starts             []int32
	weights, exponents []float64
}

// rows returns a row for each centre, and the columns low..high-1 that they
// touch. Rows start on even columns, so that their vectors line up in memory.
func (k *kernel) rows(buffer *rowBuffer, centres []float64) (rows vec.Rows, low, high int) {
	n := len(centres)
	if len(buffer.starts) < n || len(buffer.weights) < n*k.span {
		*buffer = rowBuffer{make([]int32, n), make([]float64, n*k.span), make([]float64, 2*n)}
	}
	rows = vec.Rows{Starts: buffer.starts[:n], Weights: buffer.weights[:n*k.span], Width: k.span}
	first, ratio := buffer.exponents[:n], buffer.exponents[n:2*n]
	half, last, slope := float64(k.span-1)/2, float64(k.size-k.span), 1/k.sd
	low = k.size
	for i, centre := range centres {
		start := int(clamp(centre-half+1, 0, last)) &^ 1
		rows.Starts[i], low, high = int32(start), min(low, start), max(high, start+k.span)
		// Weight j is exp(-(d + slope*(j - half))^2/2); past 60 it is zero anyway.
		d := clamp((float64(start)+half-centre)*slope, -60, 60)
		first[i], ratio[i] = d*(slope*half-d/2), -slope*d
	}
	if k.shape == nil {
		k.stencils(rows, centres)
		return rows, low, high
	}
	vec.Exp(buffer.exponents[:2*n], buffer.exponents)
	rows.Geometric(first, ratio, k.shape)
	return rows, low, high
}

// clamp is quicker than min and max, which must order NaNs and zeros. NaN gives low.
func clamp(x, low, high float64) float64 {
	if x > high {
		return high
	}
	if x > low {
		return x
	}
	return low
}

// stencil is three weights with a Gaussian's mean and variance.
type stencil struct {
	at int // the middle point
	// mean and square are the moments about that point.
	mean, square float64
	// widened is set when no positive weights have so small a variance.
	widened bool
}

// stencilAt reports false for a centre off the axis.
func stencilAt(centre, sd float64, size int) (stencil, bool) {
	s := stencil{at: int(clamp(centre+0.5, 1, float64(size-2)))}
	s.mean = centre - float64(s.at)
	s.square = min(sd*sd+s.mean*s.mean, 1)
	if s.widened = s.square < math.Abs(s.mean); s.widened {
		s.square = math.Abs(s.mean)
	}
	return s, math.Abs(s.mean) <= 1
}

func (s stencil) weights() []float64 {
	return []float64{(s.square - s.mean) / 2, 1 - s.square, (s.square + s.mean) / 2}
}

func (k *kernel) stencils(rows vec.Rows, centres []float64) {
	vec.Fill(rows.Weights, 0)
	for i, centre := range centres {
		if s, ok := stencilAt(centre, k.sd, k.size); ok {
			copy(rows.Weights[i*k.span+s.at-1-int(rows.Starts[i]):], s.weights())
		}
	}
}

// moments is rows.Moments. For a Gaussian, first/sd^2 is the derivative of dst
// by the centre, and second/sd^2 - dst that by log sd; for a stencil, first and
// second are set so that the same holds.
func (k *kernel) moments(rows vec.Rows, dst, first, second, x, centres []float64) {
	if k.shape != nil {
		rows.Moments(dst, first, second, x, centres)
		return
	}
	variance := k.sd * k.sd
	for i, centre := range centres {
		dst[i], first[i], second[i] = 0, 0, 0
		s, ok := stencilAt(centre, k.sd, k.size)
		if !ok {
			continue
		}
		slope, bend := (x[s.at+1]-x[s.at-1])/2, x[s.at+1]-2*x[s.at]+x[s.at-1]
		dst[i] = x[s.at] + s.mean*slope + s.square*bend/2
		byCentre, byLogSD := slope+s.mean*bend, variance*bend
		if s.widened {
			byCentre, byLogSD = slope+math.Copysign(0.5, s.mean)*bend, 0
		}
		first[i], second[i] = variance*byCentre, variance*(byLogSD+dst[i])
	}
}
