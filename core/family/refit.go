package family

import (
	"context"
	"fmt"
	"slices"

	"github.com/volscope/volscope/core/fault"
	"github.com/volscope/volscope/core/model"
)

// Attempt is one of many fits, of which some may fail without stopping the rest.
type Attempt struct {
	Model    model.Spec
	Params   model.Params
	Interval model.ByName[[2]float64]
	AtBound  bool
	Error    string // why there is no estimate
}

// Fit estimates the model that spec describes. A defect inside the family
// comes back as an error, so that one fit cannot end a batch of them.
func Fit(ctx context.Context, spec model.Spec, data model.Data, options model.FitOptions) (_ *model.Fit, err error) {
	defer fault.Recover(&err)
	m, err := Open(spec)
	if err != nil {
		return nil, err
	}
	return m.Fit(ctx, data, options)
}

// Attempted describes the outcome of Fit. A fit that did not converge has failed.
func Attempted(fit *model.Fit, err error) Attempt {
	switch {
	case err != nil:
		return Attempt{Error: err.Error()}
	case !fit.Converged:
		return Attempt{Error: "the fit did not converge"}
	}
	return Attempt{Model: fit.Model, Params: fit.Params, Interval: fit.Interval, AtBound: len(fit.AtBound) > 0}
}

// Bayesian reports whether a method samples a posterior.
func Bayesian(method string) bool { return method == "mcmc" || method == "pmmh" }

// Refit attempts point estimates alone, searching from an earlier fit's parameters.
func Refit(ctx context.Context, spec model.Spec, data model.Data, options model.FitOptions, earlier model.Params) Attempt {
	options.Quick = true
	if !Bayesian(options.Method) {
		options.Start = earlier
	}
	return Attempted(Fit(ctx, spec, data, options))
}

// Failure is a reason why attempts failed, with their number.
type Failure struct {
	Reason string
	Count  int
}

// Failures counts failed attempts.
type Failures struct {
	Failed  int
	Reasons []Failure `wire:"failures"`
}

// Add counts one more.
func (f *Failures) Add(reason string) {
	f.Failed++
	i := slices.IndexFunc(f.Reasons, func(known Failure) bool { return known.Reason == reason })
	if i < 0 {
		i, f.Reasons = len(f.Reasons), append(f.Reasons, Failure{Reason: reason})
	}
	f.Reasons[i].Count++
}

// Warning says how many of the attempts failed and with what consequence, if any did.
func (f *Failures) Warning(total int, attempts, consequence string) []string {
	if f.Failed == 0 {
		return nil
	}
	commonest := slices.MaxFunc(f.Reasons, func(a, b Failure) int { return a.Count - b.Count })
	return []string{fmt.Sprintf("%d of %d %s failed, and %s. The commonest reason: %s.", f.Failed, total, attempts, consequence, commonest.Reason)}
}
