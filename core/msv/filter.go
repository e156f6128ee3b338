package msv

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/volscope/volscope/core/internal/vec"
	"github.com/volscope/volscope/core/numeric"
)

// belief is a normal law for the assets' log-variances at one time.
type belief struct {
	mean       []float64
	covariance matrix
}

func (p params) stationary() belief {
	b := belief{covariance: newMatrix(len(p.assets))}
	for i, a := range p.assets {
		b.mean = append(b.mean, a.Mu)
		b.covariance.row(i)[i] = a.StationarySD() * a.StationarySD()
	}
	return b
}

// advance returns the law one gap later, and each asset's persistence over that gap.
func (p params) advance(b belief, gap float64) (later belief, persistence []float64) {
	later, persistence = belief{slices.Clone(b.mean), b.covariance.clone()}, make([]float64, len(p.assets))
	for i, a := range p.assets {
		f, sd := a.Step(gap)
		persistence[i], later.mean[i] = f, a.Mu+f*(b.mean[i]-a.Mu)
		for j := range i + 1 {
			later.covariance.setPair(i, j, f*persistence[j]*b.covariance.at(i, j))
		}
		later.covariance.row(i)[i] += sd * sd
	}
	return later, persistence
}

// volatility is the standard deviation of asset i's return.
func (b belief) volatility(i int) float64 { return math.Exp(b.mean[i]/2 + b.covariance.at(i, i)/4) }

// filter follows all log-variances jointly, since correlated errors make each
// asset's return say something of the others' volatility. No grid reaches ten
// dimensions, so it keeps a normal law and matches its moments at each row.
// They come from fixed points about the row's posterior mode, weighted by
// importance, so the result does not depend on a seed.
type filter struct {
	params
	ticks    []float64
	points   *points // of the present row
	sets     [pointSets]*points
	observed map[int]observedErrors // by the bit mask of the assets present

	shifts, errors   []float64 // at the points, asset after asset
	weights, scratch []float64
}

// observedErrors is the joint law of the errors of the assets present in a row.
type observedErrors struct {
	precision matrix // zero for the others
	logFactor float64
}

func newFilter(p params, ticks []float64) *filter {
	wide, narrow := newColumns(2, len(ticks)*pointCount), newColumns(2, pointCount)
	return &filter{params: p, ticks: ticks, observed: map[int]observedErrors{}, shifts: wide[0], errors: wide[1], weights: narrow[0], scratch: narrow[1]}
}

func (f *filter) errorsOf(y []float64) observedErrors {
	mask := 0
	for i, value := range y {
		if !math.IsNaN(value) {
			mask |= 1 << i
		}
	}
	law, known := f.observed[mask]
	if known {
		return law
	}
	r := f.correlation.clone()
	for i, value := range y {
		for j := range y {
			if i != j && math.IsNaN(value) {
				r.setPair(i, j, 0)
			}
		}
	}
	law = observedErrors{r.cholesky().inverse(), -r.cholesky().logDet() / 2}
	for i, value := range y {
		if math.IsNaN(value) {
			law.precision.row(i)[i] = 0
		} else {
			law.logFactor -= numeric.LogSqrt2Pi
		}
	}
	f.observed[mask] = law
	return law
}

// update returns the law after seeing the returns y, and their log predictive
// density. A zero with a resolution d scores its probability over d.
func (f *filter) update(prior belief, y []float64) (posterior belief, logScore float64) {
	const enoughPoints, mostPasses, keptSpread = pointCount / 4, 3, 0.3
	if !slices.ContainsFunc(y, numeric.Finite) {
		return prior, 0
	}
	law, priorRoot := f.errorsOf(y), prior.covariance.cholesky()
	priorPrecision := priorRoot.inverse()
	mode, curvature := f.mode(prior.mean, priorPrecision, law.precision, y)
	proposal := belief{mode, curvature.inverse()}
	proposal.covariance.scale(1 + 1/float64(len(y))) // the posterior's upper tails are heavier than a normal's
	for pass := 1; ; pass++ {
		logScore = f.weigh(proposal, prior.mean, priorPrecision, law.precision, y) + law.logFactor - priorRoot.logDet()/2
		posterior = f.moments(prior.mean)
		if effective := 1 / vec.Dot(f.weights, f.weights); effective > enoughPoints || pass == mostPasses {
			return posterior, logScore
		}
		// Strong correlations bend the posterior away from its mode. Try again about the
		// moments just found, widened by the old spread in case few points gave them.
		proposal.covariance.scale(keptSpread)
		vec.AddScaled(proposal.covariance.Values, posterior.covariance.Values, 1)
		proposal.mean = posterior.mean
	}
}

// weigh spreads the points as the proposal and sets their weights. It returns
// the log of the row's likelihood, less the constants of the two normal densities.
func (f *filter) weigh(proposal belief, priorMean []float64, priorPrecision, errorPrecision matrix, y []float64) float64 {
	weights := f.weights // in logs at first
	copy(weights, f.points.halfSquares)
	proposal.spread(f.shifts, f.points.normal)
	for i, mean := range priorMean {
		vec.Affine(column(f.shifts, i), column(f.shifts, i), 1, -mean)
		f.setErrors(i, y[i], mean)
	}
	f.subtractQuadratic(f.errors, errorPrecision)
	f.subtractQuadratic(f.shifts, priorPrecision)
	top := floats.Max(weights)
	vec.Affine(weights, weights, 1, -top)
	vec.Exp(weights, weights)
	total := vec.Sum(weights)
	vec.Affine(weights, weights, 1/total, 0)
	return top + math.Log(total/pointCount) + proposal.covariance.cholesky().logDet()/2
}

// mode finds the most probable log-variances by Newton's method, and the curvature there.
func (f *filter) mode(mean []float64, priorPrecision, errorPrecision matrix, y []float64) (h []float64, curvature root) {
	const mostSteps, longestStep, tolerance = 100, 2.0, 0.1
	h = slices.Clone(mean)
	e, shift, step := make([]float64, len(y)), make([]float64, len(y)), make([]float64, len(y))
	for i, value := range y {
		if far := math.Log(value*value) - 6; far > h[i] { // an outlier would take a step for each unit of h
			h[i] = far
		}
	}
	for range mostSteps {
		for i, value := range y {
			if shift[i] = h[i] - mean[i]; !math.IsNaN(value) {
				e[i] = value * math.Exp(-h[i]/2)
			}
		}
		hessian := priorPrecision.clone()
		for i, value := range y {
			pull, row := e[i]*dot(e, errorPrecision.row(i)), hessian.row(i)
			for j, precision := range errorPrecision.row(i) {
				row[j] += e[i] * e[j] * precision / 4
			}
			row[i] += positive(pull) / 4
			step[i] = pull/2 - dot(shift, priorPrecision.row(i))
			if value == 0 && f.ticks[i] > 0 { // a zero is no news once the tick dwarfs the volatility
				inside := 1 / (1 + 8*math.Exp(h[i])/(f.ticks[i]*f.ticks[i]))
				step[i], row[i] = step[i]-(1-inside)/2, row[i]+inside*(1-inside)/2
			} else if !math.IsNaN(value) {
				step[i] -= 0.5
			}
		}
		curvature = hessian.cholesky()
		curvature.forward(step)
		curvature.backward(step)
		length := floats.Norm(step, math.Inf(1))
		if vec.AddScaled(h, step, min(1, longestStep/length)); length < tolerance {
			break
		}
	}
	return h, curvature
}

// setErrors finds asset i's error at each point, and adds the log of the error's slope in y to the weights.
func (f *filter) setErrors(i int, y, priorMean float64) {
	// A zero's error is uniform within half a tick, or within this if that is less.
	const widestError = 4
	e, logSlopes := column(f.errors, i), f.scratch
	if math.IsNaN(y) {
		vec.Fill(e, 0)
		return
	}
	vec.Affine(logSlopes, column(f.shifts, i), -0.5, -priorMean/2)
	if half := f.ticks[i] / 2; y == 0 && half > 0 {
		steepest := math.Log(widestError / half)
		for k, logSlope := range logSlopes {
			logSlopes[k] = steepest - positive(steepest-logSlope)
		}
		vec.Exp(e, logSlopes)
		vec.Product(e, e, column(f.points.uniform, i), half, 0)
	} else {
		vec.Exp(e, logSlopes)
		vec.Affine(e, e, y, 0)
	}
	vec.AddScaled(f.weights, logSlopes, 1)
}

// subtractQuadratic takes x'Ax/2 from the log weight of each point.
func (f *filter) subtractQuadratic(x []float64, a matrix) {
	var row [maxAssets]float64
	for i := range a.Size {
		copy(row[:], a.row(i)[:i+1])
		row[i] /= 2
		vec.Mix(f.scratch, x, pointCount, row[:i+1])
		vec.Mul(f.scratch, f.scratch, column(x, i))
		vec.AddScaled(f.weights, f.scratch, -1)
	}
}

// moments returns the weighted mean and covariance of the points.
func (f *filter) moments(priorMean []float64) belief {
	b := belief{slices.Clone(priorMean), newMatrix(len(priorMean))}
	for i := range b.mean {
		shifts := column(f.shifts, i)
		mean := vec.Dot(f.weights, shifts)
		b.mean[i] += mean
		vec.Affine(shifts, shifts, 1, -mean)
		vec.Mul(f.scratch, f.weights, shifts)
		for j := range i + 1 {
			b.covariance.setPair(i, j, vec.Dot(f.scratch, column(f.shifts, j)))
		}
	}
	return b
}
