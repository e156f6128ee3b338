package nsvt

import (
	"context"
	"math"
	"slices"

	"github.com/volscope/volscope/core/estimate"
	"github.com/volscope/volscope/core/fault"
	"github.com/volscope/volscope/core/model"
	"github.com/volscope/volscope/core/numeric"
)

// Composite holds the further results of the methods "cl" and "clem".
type Composite struct {
	// CompositeLogLik counts each row several times, so it is no basis for AIC or BIC.
	CompositeLogLik float64
	Order, Pairs    int
	// Trace is the composite likelihood at the start of CLEM and after each cycle.
	Trace []float64 `wire:",omitempty"`
}

func (s *sample) compositeProblem(order int) estimate.Problem {
	return estimate.Problem{
		Parameters: s.parameters,
		Rows:       len(s.y),
		LogLik:     func(values, terms []float64) float64 { return s.expect(paramsOf(values), order, terms).logLik },
		Gradient: func(values, gradient []float64) float64 {
			e := s.expect(paramsOf(values), order, nil)
			slopes := s.regressionSlopes(e.params, e.residuals, e.weights, 2*e.pairs)
			slopes.nu, slopes.rho = e.byNu+slopes.sigma2*e.sigma2/e.nu, e.score(e.rho)
			copy(gradient, slopes.values())
			return e.logLik
		},
	}
}

func (s *sample) fitComposite(ctx context.Context, start params, options model.FitOptions) (*model.Fit, error) {
	order := options.Order
	pairs := int(s.expect(start, order, nil).pairs)
	if pairs < order*model.MinObservations/2 {
		return nil, fault.Data("order %d leaves only %d pairs of observed rows; use a lower order, a longer series, or the method ml, which needs no pairs", order, pairs)
	}
	problem := s.compositeProblem(order)
	start = withBestRho(problem, start)
	// The curvature of a composite likelihood is no measure of precision, so it is not taken.
	result, err := maximize(ctx, problem, start, model.FitOptions{Quick: true})
	if err != nil {
		return nil, err
	}
	details := Composite{Order: order, Pairs: pairs}
	if options.Method == "clem" && !slices.Contains(result.AtBound, "sigma2") {
		if details.Trace, err = s.refitByEM(ctx, result, start, options); err != nil {
			return nil, err
		}
	}
	details.CompositeLogLik = result.LogLik
	result.LogLik = math.NaN()
	if !options.Quick {
		result.SE = numeric.Missing(len(result.Values))
		result.Interval = slices.Repeat([][2]float64{{math.NaN(), math.NaN()}}, len(result.Values))
		result.Warnings = append(result.Warnings, "A composite likelihood gives no standard errors, AIC or BIC. Use the bootstrap for intervals, or the method ml.")
	}
	fit := result.Fit(model.Spec{}, int(s.n))
	fit.Method, fit.Details = options.Method, details
	return fit, nil
}
