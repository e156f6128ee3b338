package api

import (
	"context"

	"github.com/volscope/volscope/core/family"
	"github.com/volscope/volscope/core/model"
	"github.com/volscope/volscope/core/numeric"
)

func init() {
	register("presets", func(context.Context, struct{}) ([]model.Preset, error) { return model.Presets(), nil })
	register("simulate", simulate)
	register("logLik", logLik)
	register("fit", fit)
	register("filter", filter)
}

// modelRequest is a model with its parameters, and data to apply it to.
type modelRequest struct {
	model.Data
	Model  model.Spec
	Params model.Params
}

type simulateRequest struct {
	model.Design
	Model  model.Spec
	Params model.Params
	Seed   uint64
}

func simulate(_ context.Context, r simulateRequest) (model.Path, error) {
	m, err := family.Open(r.Model)
	if err != nil {
		return model.Path{}, err
	}
	if r.N == 0 && len(r.X) > 0 {
		r.N = len(r.X[0])
	} else if r.N == 0 {
		r.N = len(r.Gaps)
	}
	return m.Simulate(r.Design, r.Params, numeric.Stream(r.Seed))
}

type logLikResult struct{ LogLik float64 }

func logLik(_ context.Context, r modelRequest) (logLikResult, error) {
	m, err := family.Open(r.Model)
	if err != nil {
		return logLikResult{}, err
	}
	value, err := m.LogLik(r.Data, r.Params)
	return logLikResult{value}, err
}

type fitRequest struct {
	model.Data
	Model model.Spec
	model.FitOptions
}

func fit(ctx context.Context, r fitRequest) (*model.Fit, error) {
	m, err := family.Open(r.Model)
	if err != nil {
		return nil, err
	}
	return m.Fit(ctx, r.Data, r.FitOptions)
}

func filter(_ context.Context, r modelRequest) (*model.Paths, error) {
	m, err := family.Open(r.Model)
	if err != nil {
		return nil, err
	}
	return m.Filter(r.Data, r.Params)
}
