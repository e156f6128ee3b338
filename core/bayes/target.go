package bayes

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/volscope/volscope/core/estimate"
	"github.com/volscope/volscope/core/grid"
	"github.com/volscope/volscope/core/model"
	"github.com/volscope/volscope/core/particle"
	"github.com/volscope/volscope/core/sv"
	"github.com/volscope/volscope/core/work"
)

// target is a posterior as plain data, so that it can be sent to a worker.
type target struct {
	Model  model.Spec
	Data   model.Data
	Priors Priors
	// Start is a rough estimate of the parameters.
	Start []float64
	// Filter is nil when the likelihood comes from the grid.
	Filter *particle.Options
}

// open returns the function that evaluates the posterior at a point.
func (t target) open(ctx context.Context, rng *rand.Rand) (func(point []float64) state, error) {
	m, err := sv.New(t.Model, t.Data.Design())
	if err != nil {
		return nil, err
	}
	s, err := newSpace(m, t.Data, t.Priors, t.Start)
	if err != nil {
		return nil, err
	}
	logLik, err := t.likelihood(ctx, m, rng)
	return func(point []float64) state {
		at := state{point, s.values(point), math.Inf(-1)}
		if params, err := m.Unpack(at.Values); err == nil {
			at.LogPosterior = logLik(params) + logPrior(point)
		}
		return at
	}, err
}

func (t target) likelihood(ctx context.Context, m *sv.Model, rng *rand.Rand) (func(*sv.Params) float64, error) {
	if t.Filter == nil {
		engine := grid.New(m, t.Data)
		return func(params *sv.Params) float64 {
			logLik, _ := engine.LogLik(params, nil) // inexact only where the likelihood is negligible
			return logLik
		}, nil
	}
	filter, err := particle.New(m, t.Data, *t.Filter)
	return func(params *sv.Params) float64 {
		estimate, err := filter.LogLik(ctx, params, rng)
		if err != nil { // no particle survived, so the estimate of the likelihood is zero
			return math.Inf(-1)
		}
		return estimate.LogLik
	}, err
}

// findMode returns the normal approximation of the posterior at its highest mode.
func findMode(ctx context.Context, s space, likelihood estimate.Problem, starts [][]float64, searchAll bool) (ellipse, error) {
	if err := work.Report(ctx, work.Progress{Stage: "Finding the posterior mode"}); err != nil {
		return ellipse{}, err
	}
	problem := s.problem(likelihood)
	var points [][]float64
	var heights []float64
	for _, start := range starts {
		point := s.point(start)
		for i, score := range point { // a start that the prior rules out begins at its edge
			point[i] = min(max(score, -startingScore), startingScore)
		}
		points, heights = append(points, point), append(heights, max(problem.LogLik(point, nil), -math.MaxFloat64)+logPrior(point))
	}
	if best := slices.Index(heights, slices.Max(heights)); !searchAll && best >= 0 {
		points = points[best : best+1]
	}
	mode, err := estimate.Maximize(work.WithReporter(ctx, nil), problem, estimate.Settings{Starts: points})
	if err != nil {
		return ellipse{}, err
	}
	// Where the curvature is flat or unmeasured, the prior's own spread is the best guess.
	for i := range mode.Values {
		if variance := mode.Covariance.At(i, i); variance == 0 || variance > widestVariance {
			for j := range mode.Values {
				mode.Covariance.SetSym(i, j, 0)
			}
			mode.Covariance.SetSym(i, i, 1)
		}
	}
	return newEllipse(mode.Values, mode.Covariance), nil
}

const (
	startingScore  = 4
	widestVariance = 4
)
