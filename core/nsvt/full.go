package nsvt

import (
	"context"
	"math"

	"github.com/volscope/volscope/core/estimate"
	"github.com/volscope/volscope/core/internal/vec"
	"github.com/volscope/volscope/core/model"
	"github.com/volscope/volscope/core/regression"
)

// fullLikelihood evaluates the exact likelihood of a sample. It keeps the last
// grid, since a move in beta or sigma2 alone seldom changes it.
type fullLikelihood struct {
	*sample
	grid        *grid
	byNu, byRho *lawSlopes // of that grid, once they are needed
}

// lawSlopes holds the derivatives of a grid's laws by one parameter.
type lawSlopes struct{ stationary, transition []float64 }

// slopes differences the laws between two chains that lie width apart, on fixed nodes.
func (g *grid) slopes(low, high chain, width float64) *lawSlopes {
	difference := func(above, below []float64) []float64 {
		vec.AddScaled(above, below, -1)
		vec.Affine(above, above, 1/width, 0)
		return above
	}
	stationaryLow, transitionLow := g.laws(low)
	stationaryHigh, transitionHigh := g.laws(high)
	return &lawSlopes{difference(stationaryHigh, stationaryLow), difference(transitionHigh, transitionLow)}
}

// filter returns the filter at p, or nil if no grid can hold it, and the residuals with missing rows as zero.
func (l *fullLikelihood) filter(p params) (*filter, []float64) {
	residuals := regression.Residuals(l.x, l.y, p.beta)
	e := make([]float64, len(residuals))
	vec.Div(e, residuals, l.present) // 0/0 marks a missing row
	layout, err := tightLayout(p, e)
	if err != nil {
		return nil, nil
	}
	if l.grid == nil || l.grid.layout != layout {
		l.grid, l.byNu, l.byRho = newGrid(layout), nil, nil
	}
	return newFilter(l.grid, p, e), residuals
}

func (l *fullLikelihood) logLik(values, terms []float64) float64 {
	f, _ := l.filter(paramsOf(values))
	if f == nil {
		return math.NaN()
	}
	return f.logLik(terms)
}

// gradient uses Fisher's identity: the score is the smoothed mean of the score that known precisions would give.
func (l *fullLikelihood) gradient(values, gradient []float64) float64 {
	const step = 2e-5
	p := paramsOf(values)
	f, residuals := l.filter(p)
	if f == nil {
		return math.NaN()
	}
	if l.byNu == nil {
		nu, rho := step*p.nu, step*(1-p.rho)
		l.byNu = f.slopes(chain{p.nu - nu, p.rho}, chain{p.nu + nu, p.rho}, 2*nu)
		l.byRho = f.slopes(chain{p.nu, p.rho - rho}, chain{p.nu, p.rho + rho}, 2*rho)
	}
	var byChain chain
	precisions, row := make([]float64, len(l.y)), make([]float64, f.size)
	logLik, first := f.smooth(func(t int, filtered, later, next []float64) {
		total := vec.Mul(row, filtered, later)
		precisions[t] = vec.Dot(row, f.z) / total
		if next != nil {
			f.multiply(row, filtered, l.byNu.transition)
			byChain.nu += vec.Dot(row, next) / total
			f.multiply(row, filtered, l.byRho.transition)
			byChain.rho += vec.Dot(row, next) / total
		}
	})
	if first == nil {
		return logLik
	}
	byChain.nu += vec.Dot(first, l.byNu.stationary) / vec.Dot(first, f.stationary)
	slopes := l.regressionSlopes(p, residuals, precisions, l.n)
	slopes.chain = byChain
	copy(gradient, slopes.values())
	return logLik
}

func (s *sample) fullProblem() estimate.Problem {
	l := &fullLikelihood{sample: s}
	return estimate.Problem{Parameters: s.parameters, Rows: len(s.y), LogLik: l.logLik, Gradient: l.gradient}
}

func (s *sample) fitFull(ctx context.Context, start params, options model.FitOptions) (*model.Fit, error) {
	problem := s.fullProblem()
	if _, given := options.Start["rho"]; !given {
		start = withBestRho(problem, start)
	}
	result, err := maximize(ctx, problem, start, options)
	if err != nil {
		return nil, err
	}
	return result.Fit(model.Spec{}, int(s.n)), nil
}
