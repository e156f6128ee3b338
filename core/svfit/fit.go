// Package svfit fits stochastic-volatility models by maximum likelihood on the
// grid: it chooses starting values and, for spline errors, the penalty.
package svfit

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/volscope/volscope/core/estimate"
	"github.com/volscope/volscope/core/grid"
	"github.com/volscope/volscope/core/model"
	"github.com/volscope/volscope/core/sv"
)

// Fit maximises the likelihood of data that has passed its CheckForFit.
func Fit(ctx context.Context, m *sv.Model, data model.Data, options model.FitOptions) (*model.Fit, error) {
	allowed := []string{"start", "robust"}
	if m.Spline() {
		allowed = append(allowed, "lambda")
	}
	if err := options.Allow("a maximum-likelihood fit with "+m.Errors+" errors", allowed...); err != nil {
		return nil, err
	}
	f := newFitter(m, data)
	starts, err := f.starts(ctx, options.Start)
	if err != nil {
		return nil, err
	}
	settings := estimate.Settings{Starts: starts, Quick: options.Quick, Robust: options.Robust}
	var fit *model.Fit
	if m.Spline() {
		fit, err = f.fitSpline(ctx, settings, options.Lambda)
	} else {
		var result *estimate.Result
		if result, err = f.maximize(ctx, f.engine.Problem(), settings); err == nil {
			fit = result.Fit(m.Spec, m.Observations(data))
		}
	}
	if err == nil && !options.Quick {
		err = f.review(fit)
	}
	return fit, err
}

type fitter struct {
	model  *sv.Model
	data   model.Data
	engine *grid.Engine
}

func newFitter(m *sv.Model, data model.Data) *fitter { return &fitter{m, data, grid.New(m, data)} }

// starts returns the values to climb from: several where local maxima are common.
func (f *fitter) starts(ctx context.Context, given model.Params) ([][]float64, error) {
	if len(given) > 0 {
		p, err := f.model.Read(given)
		if err != nil {
			return nil, err
		}
		return [][]float64{f.model.Pack(p)}, nil
	}
	candidates, err := f.model.Starts(f.data)
	if err != nil {
		return nil, err
	}
	if f.model.Factors == 1 && len(candidates) > 1 {
		// Outliers can make a transient start look best, so the persistent one stays too.
		candidates = slices.Compact([]*sv.Params{f.likeliest(candidates), candidates[0]})
	}
	if f.model.Spline() {
		fromStudent, err := f.studentStart(ctx, candidates[0])
		if err != nil {
			return nil, err
		}
		candidates = []*sv.Params{fromStudent, candidates[0]}
	}
	var starts [][]float64
	for _, p := range candidates {
		starts = append(starts, f.model.Pack(p))
	}
	return starts, nil
}

// likeliest walks from persistent to transient candidates while the likelihood rises.
func (f *fitter) likeliest(candidates []*sv.Params) *sv.Params {
	best, highest := candidates[0], math.Inf(-1)
	for _, p := range candidates {
		logLik, _ := f.engine.LogLik(p, nil)
		if logLik < highest {
			break
		}
		best, highest = p, logLik
	}
	return best
}

// maximize keeps the slow factor first: if the two change places on the way,
// it swaps them back and climbs again with a fence between their persistences.
func (f *fitter) maximize(ctx context.Context, problem estimate.Problem, settings estimate.Settings) (*estimate.Result, error) {
	result, err := estimate.Maximize(ctx, problem, settings)
	if err != nil || f.model.Factors == 1 {
		return result, err
	}
	p, err := f.model.Unpack(result.Values)
	if err != nil || p.Fast.Phi <= p.Slow.Phi {
		return result, err
	}
	p.Slow, p.Fast = p.Fast, p.Slow
	fence := (p.Slow.Phi + p.Fast.Phi) / 2
	problem.Parameters = slices.Clone(problem.Parameters)
	problem.Parameters[slices.Index(result.Names, "phi")].Min = fence
	problem.Parameters[slices.Index(result.Names, "phi2")].Max = fence
	settings.Starts = [][]float64{f.model.Pack(p)}
	return estimate.Maximize(ctx, problem, settings)
}

const (
	// fewObservations is the length below which asymptotic errors are rough.
	fewObservations = 200
	// clusteringGain is the log-likelihood that each parameter of the dynamics must
	// earn. It exceeds the chi-squared rule, as phi is free to chase noise when sigma is 0.
	clusteringGain = 2
)

// review adds the warnings that only this model can give.
func (f *fitter) review(fit *model.Fit) error {
	p, err := f.model.Read(fit.Params)
	if err != nil {
		return err
	}
	warn := func(format string, args ...any) { fit.Warnings = append(fit.Warnings, fmt.Sprintf(format, args...)) }
	if fit.N < fewObservations {
		warn("With only %d observations, phi and sigma are poorly identified and the standard errors are rough. Use a longer series if you can.", fit.N)
	}
	if gap := model.TypicalGap(f.data.Gaps); gap < 0.05 && slices.Contains(fit.AtBound, "phi") {
		warn("phi is the persistence over one unit of gap, which is long beside the median gap of %.3g. Divide the gaps by that median and fit again.", gap)
	}
	nuAtBound := func(warning string) bool { return strings.HasPrefix(warning, "nu is at its bound") }
	if i := slices.IndexFunc(fit.Warnings, nuAtBound); i >= 0 && fit.Params["nu"] > 50 {
		fit.Warnings[i] += " The errors' tails are no heavier than normal ones."
	}
	constant := *p
	constant.Mu, constant.Rho = math.Log(p.MeanVariance()), 0
	constant.Slow, constant.Fast = sv.Factor{Phi: 0.5, Sigma: 1e-6}, sv.Factor{}
	dynamic := 2 * f.model.Factors
	if f.model.Leverage != sv.NoLeverage {
		dynamic++
	}
	if logLik, exact := f.engine.LogLik(&constant, nil); exact && fit.LogLik-logLik < clusteringGain*float64(dynamic) {
		warn("The series shows no clear volatility clustering: constant volatility fits about as well, so phi and sigma are not identified.")
	}
	return nil
}
