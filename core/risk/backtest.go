package risk

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/volscope/volscope/core/family"
	"github.com/volscope/volscope/core/fault"
	"github.com/volscope/volscope/core/model"
	"github.com/volscope/volscope/core/numeric"
)

const maxRefits = 5000

// Plan describes a backtest. Zero values mean defaults.
type Plan struct {
	model.Data
	Model model.Spec
	model.FitOptions
	Params model.Params // fixed parameters, in place of a fit
	Train  int          // rows before the first forecast; 70% by default
	Levels []float64    // 0.01 and 0.05 if nil; empty for scores alone
	Refit  int          // rows between refits; 0 means never
	Window Window
	// Resolution is the tick size by which zeros are scored, for a family that
	// takes none. By default it is what the training rows imply.
	Resolution float64 `wire:"-"`
}

// Window says which of the earlier rows a fit sees. The zero value means all.
type Window struct {
	Rolling bool `wire:",omitempty"`
	Rows    int  `wire:",omitempty"` // of a rolling window; the training period's by default
}

// Expand lets a request give a window as "expanding", "rolling" or a number of rows.
func (*Window) Expand(value any) (any, error) {
	switch value := value.(type) {
	case string:
		kind, err := fault.Choose("window", value, "expanding", "rolling")
		return map[string]any{"rolling": kind == "rolling"}, err
	case float64:
		return map[string]any{"rolling": value != 0, "rows": value}, nil
	}
	return value, nil
}

// Refit is a fit made during the test period.
type Refit struct {
	Row    int // the first that it forecasts
	Params model.Params
	Error  string `wire:",omitempty"` // if set, Params are those in use before
}

// Level is the record of the forecasts at one level, and the next of them.
type Level struct {
	Coverage
	// Next is for the row after the last; NaN if that needs a gap or covariates.
	Next struct{ Var, ES float64 }
}

// Result is the outcome of a backtest. Its series have one entry per test row.
type Result struct {
	Model       model.Spec // the training fit's, like Params and Converged
	Params      model.Params
	Converged   bool
	Train       int
	N           int // rows that were scored
	LogScore    float64
	Scores, PIT []float64
	Levels      []Level
	Refits      []Refit
	family.Failures
	Warnings []string
}

// Backtest forecasts each row after the training period from earlier rows only,
// and scores the forecasts. Refits run on the context's pool.
func Backtest(ctx context.Context, plan Plan) (*Result, error) {
	m, err := family.Open(plan.Model)
	if err != nil {
		return nil, err
	}
	if err := plan.settle(); err != nil {
		return nil, err
	}
	first := &model.Fit{Model: plan.Model, Params: plan.Params, Converged: true}
	if plan.Params == nil {
		if first, err = m.Fit(ctx, plan.training(plan.Train), plan.FitOptions); err != nil {
			return nil, fmt.Errorf("in the training period: %w", err)
		}
	}
	r := &Result{Model: first.Model, Params: first.Params, Converged: first.Converged, Train: plan.Train, Warnings: first.Warnings}
	days, err := r.walk(ctx, schedule{plan, family.Attempt{Model: first.Model, Params: first.Params}, plan.Resolution})
	if err != nil {
		return nil, err
	}
	if err := r.score(plan, days); err != nil {
		return nil, err
	}
	return r, nil
}

// Split returns the rows of data to train on: train, or 70% if that is 0.
// It refuses a split that leaves too little on either side.
func Split(data model.Data, train int) (int, error) {
	rows := len(data.Y)
	if train == 0 {
		train = rows * 7 / 10
	}
	switch {
	case train < 0:
		return 0, fault.Option("train is %d, but must be a positive number of rows", train)
	case train >= rows:
		return 0, fault.Option("train is %d, but the series has only %d rows, which leaves none to test; lower it", train, rows)
	case data.Slice(0, train).Observed() < model.MinObservations:
		return 0, fault.Data("the training period is too short: it has %d observations and needs at least %d; raise train or use a longer series",
			data.Slice(0, train).Observed(), model.MinObservations)
	}
	return train, nil
}

func (p *Plan) settle() (err error) {
	if err := p.Check(); err != nil {
		return err
	}
	if p.Train, err = Split(p.Data, p.Train); err != nil {
		return err
	}
	if p.Levels == nil {
		p.Levels = []float64{0.01, 0.05}
	}
	if err := checkShares("levels", p.Levels, "such as 0.01 for the 99% VaR"); err != nil {
		return err
	}
	if p.Params != nil {
		if err := p.Allow("a backtest with fixed params"); err != nil {
			return err
		}
		if p.Refit != 0 || p.Method != "" {
			return fault.Option("refit and method do not apply to a backtest with fixed params; remove one or the other")
		}
	}
	return p.settleRefits()
}

func (p *Plan) settleRefits() (err error) {
	switch {
	case p.Refit < 0:
		return fault.Option("refit is %d, but must be a positive number of rows, or 0 for never", p.Refit)
	case p.Refit == 0 && p.Window.Rolling:
		return fault.Option("window applies only with refit; set refit too, or use model.window for the length of a historical simulation")
	case p.stages()-1 > maxRefits:
		return fault.New(fault.Limit, "refit every %d rows means %d refits, but the limit is %d; raise refit or train", p.Refit, p.stages()-1, maxRefits)
	case p.Window.Rolling:
		p.Window.Rows, err = fault.Count("window", p.Window.Rows, p.Train, model.MinObservations, model.MaxObservations)
	}
	return err
}

// walk forecasts the test period stage by stage. A stage whose refit failed is
// forecast afterwards with the last parameters before it, which keeps the
// stages independent of one another and of the workers.
func (r *Result) walk(ctx context.Context, s schedule) (forecasts, error) {
	label := "Refitting and forecasting"
	if s.Refit == 0 {
		label = "Forecasting"
	}
	stages, err := stageJob.Run(ctx, label, s, s.stages())
	if err != nil {
		return forecasts{}, err
	}
	days, current := stages[0].Forecasts, s.First
	for i := 1; i < len(stages); i++ {
		stage := stages[i]
		if stage.Fit.Error == "" {
			current = stage.Fit
		} else {
			r.Add(stage.Fit.Error)
			if stage.Forecasts, err = s.forecast(i, current); err != nil {
				return forecasts{}, err
			}
		}
		from, _ := s.span(i)
		r.Refits = append(r.Refits, Refit{from, current.Params, stage.Fit.Error})
		days.extend(stage.Forecasts)
	}
	r.Warnings = append(r.Warnings, r.Warning(len(r.Refits), "refits", "the parameters before them stayed in use")...)
	return days, nil
}

func (r *Result) score(plan Plan, days forecasts) error {
	y := plan.Y[plan.Train:]
	r.Scores, r.PIT = days.Scores[:len(y)], days.PIT[:len(y)]
	if r.N = len(numeric.Present(r.PIT)); r.N == 0 {
		return fault.Data("every return after the training period is missing, so there is nothing to test; lower train")
	}
	r.LogScore = math.NaN()
	if scores := numeric.Present(r.Scores); len(scores) == r.N {
		r.LogScore = floats.Sum(scores)
	}
	for i, level := range plan.Levels {
		l := Level{Coverage: Assess(level, y, r.PIT, days.Var[i][:len(y)], days.ES[i][:len(y)])}
		l.Next.Var, l.Next.ES = math.NaN(), math.NaN()
		if len(days.PIT) > len(y) {
			l.Next.Var, l.Next.ES = days.Var[i][len(y)], days.ES[i][len(y)]
		}
		r.Levels, r.Warnings = append(r.Levels, l), append(r.Warnings, levelWarning(level, r.N)...)
	}
	if halted := (model.Data{Y: y}).Observed() - r.N; halted > 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%d test days followed %d or more zero returns and were zero too. They count as a trading halt and were not scored.", halted, model.HaltLength))
	}
	return nil
}

func levelWarning(level float64, days int) []string {
	switch expected := level * float64(days); {
	case level > 0.5:
		return []string{fmt.Sprintf("A level is the probability of the lower tail, so %v asks for a gain, not a loss. The %.3g%% VaR is level %.3g.", level, 100*level, 1-level)}
	case expected < 2:
		return []string{fmt.Sprintf("With %d test days, only %.2g exceptions are expected at the %.3g%% level, so its tests can detect little.", days, expected, 100*level)}
	}
	return nil
}
