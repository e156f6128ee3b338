// Package family opens a model of any family from its description. Each file
// here registers one family.
package family

import (
	"context"
	"maps"
	"slices"

	"github.com/volscope/volscope/core/fault"
	"github.com/volscope/volscope/core/model"
)

const defaultFamily = "sv"

// Multivariate names the family of package msv. It models several series, so it is no model.Family.
const Multivariate = "msv"

// ErrMultivariate refuses that family where a model of one series is needed.
var ErrMultivariate = fault.Option(`this call does not apply to the multivariate family "msv", which has simulate, logLik, fit, filter, forecast and backtest; ` +
	`call it on one asset with the family "sv"`)

var constructors = map[string]func(model.Spec) (model.Family, error){
	Multivariate: func(model.Spec) (model.Family, error) { return nil, ErrMultivariate },
}

// Open returns the model that spec describes, or says what is wrong with it.
func Open(spec model.Spec) (model.Family, error) {
	if spec.Family == "" {
		spec.Family = defaultFamily
	}
	if _, err := fault.Choose("model.family", spec.Family, slices.Sorted(maps.Keys(constructors))...); err != nil {
		return nil, err
	}
	return constructors[spec.Family](spec)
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
