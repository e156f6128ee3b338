package grid

import (
	"math"
	"slices"

	"github.com/volscope/volscope/core/internal/vec"
	"github.com/volscope/volscope/core/numeric"
)

// scaleCache holds exp(x/2) and its reciprocal over the last two-factor window asked for.
type scaleCache struct {
	window
	scale, inverse []float64
}

// scalesOver returns exp((h - mu)/2) and its reciprocal over a window.
func (p *pass) scalesOver(w window) (scale, inverse []float64) {
	if p.lanes == 1 {
		return w.of(p.slow.scale), w.of(p.slow.inverse)
	}
	c := &p.scales
	if c.window != w {
		c.window = w
		for l := range p.lanes {
			vec.Affine(w.lane(c.scale, l), w.of(p.slow.scale), p.fast.scale[l], 0)
			vec.Affine(w.lane(c.inverse, l), w.of(p.slow.inverse), p.fast.inverse[l], 0)
		}
	}
	return c.scale[:w.width*p.lanes], c.inverse[:w.width*p.lanes]
}

// errorsOver returns the error that a residual implies at each point of a window.
func (p *pass) errorsOver(w window, residual float64) []float64 {
	scale, inverse := p.scalesOver(w)
	errors := p.errors[:len(inverse)]
	if p.params.B2 == 0 {
		vec.Affine(errors, inverse, residual/p.unit, -p.params.B3)
	} else {
		vec.Combine(errors, inverse, scale, residual/p.unit, -p.params.B2*p.unit, -p.params.B3)
	}
	return errors
}

// errorsAdjoint adds the derivatives that follow from p.slopes, those by row t's errors.
func (p *pass) errorsAdjoint(t int, w window, residual float64) {
	scale, inverse := p.scalesOver(w)
	slopes := p.slopes[:len(inverse)]
	byResidual := vec.Dot(slopes, inverse) / p.unit
	p.byResidual[t] += byResidual
	p.gradient.Mu -= residual * byResidual / 2
	if p.inMean {
		byB2 := -vec.Dot(slopes, scale) * p.unit
		p.gradient.B2 += byB2
		p.gradient.Mu += p.params.B2 * byB2 / 2
		p.gradient.B3 -= vec.Sum(slopes)
	}
}

// scoresOver stores in dst the normal scores of a residual's errors.
func (p *pass) scoresOver(dst []float64, w window, residual float64) []float64 {
	errors := p.errorsOver(w, residual)
	p.law.NormalScore(dst[:len(errors)], errors)
	return dst[:len(errors)]
}

// scoresAdjoint adds the derivatives that follow from p.weights, those by row t's scores.
func (p *pass) scoresAdjoint(t int, w window, residual float64) {
	errors := p.errorsOver(w, residual)
	p.law.NormalScoreAdjoint(p.slopes[:len(errors)], p.gradient.Shape, errors, p.weights[:len(errors)])
	p.errorsAdjoint(t, w, residual)
}

// observation is what one row says.
type observation struct {
	residual float64 // NaN if missing
	// rounded marks a zero that stands for any return within half a tick of it.
	rounded bool
}

func (e *Engine) observation(y, residual float64) observation {
	return observation{residual, y == 0 && e.model.Resolution > 0}
}

// faint is the total mass below which emissions may have underflowed.
const faint = 1e-200

// observe multiplies the predicted mass by the emission. It returns the log of
// the factor by which the row's likelihood exceeds f.total.
func (p *pass) observe(f *frame, predicted []float64, o observation) (logFactor float64) {
	if f.lookedUp = false; p.lookup != nil && !o.rounded {
		if logFactor, f.lookedUp = p.lookUp(f, predicted, o.residual); f.lookedUp {
			return logFactor
		}
		logFactor = 0
	}
	switch {
	case math.IsNaN(o.residual):
		vec.Fill(f.emission, 1)
	case o.rounded:
		p.tickEmission(f, o.residual)
		logFactor = -math.Log(p.model.Resolution)
	default:
		_, inverse := p.scalesOver(f.window)
		p.law.LogDensity(f.emission, p.errorsOver(f.window, o.residual))
		vec.Exp(f.emission, f.emission)
		vec.Mul(f.emission, f.emission, inverse)
		logFactor = -p.params.Mu / 2
		if f.total = vec.Mul(f.mass, predicted, f.emission); f.total > faint {
			return logFactor
		}
		logFactor += p.rescaledEmission(f, predicted, o.residual)
	}
	f.total = vec.Mul(f.mass, predicted, f.emission)
	return logFactor
}

// rescaledEmission works in logs, for an error so large that its density underflows.
func (p *pass) rescaledEmission(f *frame, predicted []float64, residual float64) (logFactor float64) {
	_, inverse := p.scalesOver(f.window)
	p.law.LogDensity(f.emission, p.errorsOver(f.window, residual))
	for j, mass := range predicted {
		if f.emission[j] += math.Log(inverse[j]); mass < faint {
			f.emission[j] = math.Inf(-1)
		}
	}
	logFactor = slices.Max(f.emission)
	vec.Affine(f.emission, f.emission, 1, -logFactor)
	vec.Exp(f.emission, f.emission)
	return logFactor
}

// tickEmission is the probability of a return within half a tick of zero.
func (p *pass) tickEmission(f *frame, residual float64) {
	// Mirror the errors into the lower tail, where the CDF keeps its digits.
	side := math.Copysign(1, -residual)
	half := side * p.model.Resolution / 2
	below := func(dst []float64, residual float64) []float64 {
		dst = p.scoresOver(dst, f.window, residual)
		vec.Affine(dst, dst, side, 0)
		numeric.NormalCDFs(dst, dst)
		return dst
	}
	upper := below(f.emission, residual+half)
	for j, lower := range below(p.scores, residual-half) {
		upper[j] = numeric.Clamp(upper[j]-lower, 1e-100, 1)
	}
}

// emissionAdjoint adds the derivatives of row t's log emission, averaged over the posterior.
func (p *pass) emissionAdjoint(t int, f *frame, posterior []float64, o observation) {
	switch {
	case f.lookedUp:
		p.lookUpAdjoint(t, f, posterior, o.residual)
	case math.IsNaN(o.residual):
	case o.rounded:
		for _, side := range [2]float64{1, -1} {
			edge := o.residual + side*p.model.Resolution/2
			weights := p.scoresOver(p.weights, f.window, edge)
			vec.Product(weights, weights, weights, -0.5, -numeric.LogSqrt2Pi)
			vec.Exp(weights, weights)
			vec.Product(weights, weights, posterior, side, 0)
			vec.Div(weights, weights, f.emission)
			p.scoresAdjoint(t, f.window, edge)
		}
	default:
		p.law.LogDensityAdjoint(p.slopes[:len(posterior)], p.gradient.Shape, p.errorsOver(f.window, o.residual), posterior)
		p.errorsAdjoint(t, f.window, o.residual)
		p.gradient.Mu -= 0.5
	}
}
