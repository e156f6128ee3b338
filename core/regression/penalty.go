package regression

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/volscope/volscope/core/fault"
	"github.com/volscope/volscope/core/internal/vec"
)

// Penalty is a term added to sum(e^2)/(2n).
type Penalty int

// The penalties.
const (
	Ridge Penalty = iota // lambda*sum(beta^2)/2
	Lasso                // lambda*sum(|beta|)
)

const (
	maxSweeps = 500_000
	// A descent stops when no coefficient moves the fit by more than this share
	// of the size of y. Ranking penalties needs less accuracy than the final fit.
	finalTolerance, rankingTolerance = 1e-12, 1e-5
	// Candidate penalties fall from the largest in equal ratios.
	candidatesPerDecade = 5
)

// moments holds the cross products of some rows, which are all that a fit needs.
type moments struct {
	xx    []float64 // p by p
	xy    []float64
	yy, n float64
}

func momentsOf(x [][]float64, y []float64, from, to int) moments {
	p := len(x)
	y = y[from:to]
	m := moments{xx: make([]float64, p*p), xy: make([]float64, p), yy: vec.Dot(y, y), n: float64(len(y))}
	for j, column := range x {
		m.xy[j] = vec.Dot(y, column[from:])
		for k := range j + 1 {
			product := vec.Dot(column[from:to], x[k][from:])
			m.xx[j*p+k], m.xx[k*p+j] = product, product
		}
	}
	return m
}

func (m moments) without(part moments) moments {
	rest := moments{xx: slices.Clone(m.xx), xy: slices.Clone(m.xy), yy: m.yy - part.yy, n: m.n - part.n}
	floats.Sub(rest.xx, part.xx)
	floats.Sub(rest.xy, part.xy)
	return rest
}

func (m moments) squaredError(beta []float64) float64 {
	fitted := make([]float64, len(beta))
	vec.Mix(fitted, m.xx, len(beta), beta)
	return m.yy - 2*vec.Dot(beta, m.xy) + vec.Dot(beta, fitted)
}

// descend improves beta in place, one coefficient at a time, and reports whether it settled.
func (p Penalty) descend(m moments, lambda, tolerance float64, beta []float64) bool {
	shrink, threshold := m.n*lambda, 0.0
	if p == Lasso {
		shrink, threshold = 0, shrink
	}
	for range maxSweeps {
		settled := true
		for j, old := range beta {
			row := m.xx[j*len(beta):]
			pull := m.xy[j] - vec.Dot(beta, row) + row[j]*old
			switch {
			case pull > threshold:
				beta[j] = (pull - threshold) / (row[j] + shrink)
			case pull < -threshold:
				beta[j] = (pull + threshold) / (row[j] + shrink)
			default:
				beta[j] = 0
			}
			move := beta[j] - old
			settled = settled && move*move*row[j] <= tolerance*tolerance*m.yy
		}
		if settled {
			return true
		}
	}
	return false
}

// Fit returns the coefficients under the penalty lambda, with the columns as they are.
func (p Penalty) Fit(x [][]float64, y []float64, lambda float64) ([]float64, error) {
	beta := make([]float64, len(x))
	if !p.descend(momentsOf(x, y, 0, len(y)), lambda, finalTolerance, beta) {
		return nil, fault.New(fault.Numerical, "the penalised regression did not settle, because the factors are nearly collinear; remove one of those that move together")
	}
	return beta, nil
}

// candidates lists penalties from one that leaves almost nothing of the
// coefficients to one that hardly changes them.
func (p Penalty) candidates(m moments) []float64 {
	largest, decades := floats.Norm(m.xy, math.Inf(1))/m.n, 4
	if p == Ridge {
		largest, decades = 100*floats.Max(m.xx)/m.n, 6
	}
	lambdas := make([]float64, decades*candidatesPerDecade+1)
	for k := range lambdas {
		lambdas[k] = largest * math.Pow(10, -float64(k)/candidatesPerDecade)
	}
	return lambdas
}

// CrossValidate returns the lambda that best predicts each of folds blocks of
// rows from the others. The blocks are contiguous, since neighbouring rows
// share their volatility. folds must lie in 2..len(y).
func (p Penalty) CrossValidate(x [][]float64, y []float64, folds int) float64 {
	all := momentsOf(x, y, 0, len(y))
	lambdas := p.candidates(all)
	loss := make([]float64, len(lambdas))
	for fold := range folds {
		block := momentsOf(x, y, fold*len(y)/folds, (fold+1)*len(y)/folds)
		rest, beta := all.without(block), make([]float64, len(x))
		for k, lambda := range lambdas {
			p.descend(rest, lambda, rankingTolerance, beta)
			loss[k] += block.squaredError(beta)
		}
	}
	return lambdas[floats.MinIdx(loss)]
}
