package risk

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/volscope/volscope/core/dist"
	"github.com/volscope/volscope/core/family"
	"github.com/volscope/volscope/core/internal/attempt"
	"github.com/volscope/volscope/core/model"
	"github.com/volscope/volscope/core/work"
)

// A stage is the test rows that one set of parameters forecasts.
type stage struct {
	Fit       attempt.Outcome
	Forecasts forecasts // empty if the fit failed
}

// trial is what every stage needs.
type trial struct {
	Plan
	First attempt.Outcome // the training fit
	Tick  float64         // the plan's Resolution, which does not travel with it
}

var stageJob = work.NewJob("backtest", func(ctx context.Context, s trial, i int) (result stage, err error) {
	if i == 0 {
		result.Forecasts, err = s.forecast(0, 0, s.First)
		return result, err
	}
	// A spline keeps its knots and penalty, but the tick size is found afresh.
	spec := s.First.Model
	spec.Resolution = s.Model.Resolution
	from, _ := s.Span(i, len(s.Y))
	result.Fit = attempt.Refit(ctx, spec, s.training(from), s.FitOptions, s.First.Params)
	if result.Fit.Error == "" {
		if result.Forecasts, err = s.forecast(i, i, result.Fit); err != nil {
			result.Fit.Error = err.Error()
		}
	}
	return result, nil
})

// training returns the rows that a fit made just before row may see.
func (p *Plan) training(row int) model.Data { return p.Slice(p.WindowStart(row), row) }

// forecasts holds one entry per row; Var and ES hold such a series per level.
type forecasts struct {
	Scores, PIT []float64
	Var, ES     [][]float64
}

func (f *forecasts) extend(later forecasts) {
	f.Scores, f.PIT = append(f.Scores, later.Scores...), append(f.PIT, later.PIT...)
	for i := range f.Var {
		f.Var[i], f.ES[i] = append(f.Var[i], later.Var[i]...), append(f.ES[i], later.ES[i]...)
	}
}

func (f *forecasts) add(law model.Predictive, y, resolution float64, levels []float64) {
	score, pit := math.NaN(), math.NaN()
	if !math.IsNaN(y) {
		score, pit = dist.LogScore(law, y, resolution), law.CDF(y)
	}
	f.Scores, f.PIT = append(f.Scores, score), append(f.PIT, pit)
	for i, level := range levels {
		quantile, shortfall := law.Tail(level)
		f.Var[i], f.ES[i] = append(f.Var[i], quantile), append(f.ES[i], shortfall)
	}
}

// forecast runs stage i with the fit made for stage fitted, filtering from the
// start of that fit's window. The last stage also forecasts the row after the
// data, unless that needs a gap or covariates.
func (s *trial) forecast(i, fitted int, fit attempt.Outcome) (forecasts, error) {
	m, err := family.Open(fit.Model)
	if err != nil {
		return forecasts{}, err
	}
	from, to := s.Span(i, len(s.Y))
	fittedAt, _ := s.Span(fitted, len(s.Y))
	start := s.WindowStart(fittedAt)
	data, train := s.Slice(start, to), from-start
	if to == len(s.Y) && s.Gaps == nil && len(s.X) == 0 && len(data.Y) < model.MaxObservations {
		data.Y = append(slices.Clip(data.Y), math.NaN())
	}
	resolution := cmp.Or(fit.Model.Resolution, s.Tick)
	if resolution == 0 {
		resolution = model.Resolution(data.Y[:train])
	}
	f := forecasts{Var: make([][]float64, len(s.Levels)), ES: make([][]float64, len(s.Levels))}
	err = predictAroundHalts(m, data, fit.Params, train, func(y float64, law model.Predictive) {
		f.add(law, y, resolution, s.Levels)
	})
	return f, err
}

// predictAroundHalts visits each row from train on with its return and its law.
// A run of zeros becomes missing only once it has been seen to be a halt, and
// the filter then starts again without it.
func predictAroundHalts(m model.Family, data model.Data, params model.Params, train int, visit func(y float64, law model.Predictive)) error {
	raw, next := data.Y, train
	data.Y = slices.Clone(raw)
	predictUpTo := func(end int) error {
		if end <= next {
			return nil
		}
		first := next
		next = end
		return m.Predict(data.Slice(0, end), params, train, func(t int, law model.Predictive) {
			if t >= first {
				visit(data.Y[t], law)
			}
		})
	}
	for _, run := range model.ZeroRuns(raw) {
		if model.Resolution(raw[:max(run.Known, train)]) > 0 {
			continue // zeros are common here, so the run is no halt
		}
		if err := predictUpTo(run.Known); err != nil {
			return err
		}
		run.Erase(data.Y)
	}
	return predictUpTo(len(raw))
}
