package garch

import (
	"math"

	"github.com/volscope/volscope/core/dist"
	"github.com/volscope/volscope/core/internal/vec"
	"github.com/volscope/volscope/core/model"
	"github.com/volscope/volscope/core/numeric"
)

// leastVariance keeps an EWMA positive through a very long run of zeros.
const leastVariance = 1e-250

// recursion steps the variance along the rows of one design.
type recursion struct {
	*coefficients
	// alphas and betas are alpha^gap and beta^gap by row; nil without gaps.
	alphas, betas []float64
}

func newRecursion(c *coefficients, gaps []float64) recursion {
	if gaps == nil {
		return recursion{coefficients: c}
	}
	return recursion{c, powers(c.alpha, gaps), powers(c.beta, gaps)}
}

func powers(base float64, exponents []float64) []float64 {
	result := make([]float64, len(exponents))
	if base > 0 {
		vec.Affine(result, exponents, math.Log(base), 0)
		vec.Exp(result, result)
	}
	return result
}

// next returns the variance of row t from the variance and residual of the row
// before. A missing residual counts at its expected square.
func (r *recursion) next(t int, v, u float64) float64 {
	square, asymmetry := u*u, 0.0
	if math.IsNaN(u) {
		square, asymmetry = v, r.gamma/2
	} else if u < 0 {
		asymmetry = r.gamma
	}
	if r.alphas == nil {
		return r.omega + (r.alpha+asymmetry)*square + r.beta*v + leastVariance
	}
	alpha, beta := r.alphas[t], r.betas[t]
	// The weights can pass 1 only at a gap smaller than any in the training data.
	return r.omega*max(1-alpha-beta, 0) + alpha*square + beta*v
}

// filtered holds the residual and variance of each row.
type filtered struct {
	residuals, variances []float64
	// first is the first row of the likelihood. With gaps, that follows the first observation.
	first int
}

// run filters data. Without gaps, the pre-sample variance and squared residual
// are both the mean square of the residuals of the first train rows.
func (c *coefficients) run(data model.Data, train int) filtered {
	n := len(data.Y)
	f := filtered{residuals: c.residuals(data), variances: make([]float64, n)}
	r := newRecursion(c, data.Gaps)
	v := c.omega
	if data.Gaps == nil {
		v = r.next(0, meanSquare(f.residuals[:train]), math.NaN())
	} else {
		for f.first = 1; f.first < n && math.IsNaN(data.Y[f.first-1]); {
			f.first++
		}
	}
	f.variances[0] = v
	for t := 1; t < n; t++ {
		v = r.next(t, v, f.residuals[t-1])
		f.variances[t] = v
	}
	return f
}

func (c *coefficients) residuals(data model.Data) []float64 {
	residuals := make([]float64, len(data.Y))
	vec.Affine(residuals, data.Y, 1, -c.b0)
	for j, loading := range c.loadings {
		vec.AddScaled(residuals, data.X[j], -loading)
	}
	return residuals
}

// meanSquare passes over missing values, and is 0 if there are no others.
func meanSquare(values []float64) float64 {
	var sum, count float64
	for _, value := range values {
		if !math.IsNaN(value) {
			sum += value * value
			count++
		}
	}
	return sum / max(count, 1)
}

// logLik stores each row's contribution in terms, and returns their sum.
func (c *coefficients) logLik(data model.Data, resolution float64, terms []float64) float64 {
	f := c.run(data, len(data.Y))
	if !numeric.Finite(vec.Sum(f.variances)) {
		return math.Inf(-1)
	}
	law, unit := c.errors()
	scales := f.variances
	for t, v := range scales {
		scales[t] = unit * math.Sqrt(v)
	}
	vec.Div(terms, f.residuals, scales)
	law.LogDensity(terms, terms)
	logScales := make([]float64, len(scales))
	vec.Log(logScales, scales)
	vec.AddScaled(terms, logScales, -1)
	for t, y := range data.Y {
		if t < f.first || math.IsNaN(y) {
			terms[t] = 0
		} else if y == 0 && resolution > 0 {
			terms[t] = dist.LogScore(dist.Shifted(law, -f.residuals[t], scales[t]), 0, resolution)
		}
	}
	return vec.Sum(terms)
}
