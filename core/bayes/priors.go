package bayes

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/volscope/volscope/core/fault"
	"github.com/volscope/volscope/core/internal/vec"
	"github.com/volscope/volscope/core/model"
	"github.com/volscope/volscope/core/numeric"
	"github.com/volscope/volscope/core/sv"
)

// Priors holds each parameter's prior as text, such as "beta(20, 1.5)".
type Priors = model.ByName[string]

// presetKey names the preset among priors given by parameter.
const presetKey = "preset"

// ksc holds the priors of Kim, Shephard and Chib (1998).
var ksc = Priors{"mu": normalText(0, math.Sqrt(10)), "phi": "beta(20, 1.5)", "sigma": "precision-gamma(2.5, 0.025)"}

func normalText(mean, sd float64) string { return fmt.Sprintf("normal(%.6g, %.6g)", mean, sd) }

// defaultPriors covers every parameter but spline weights. Those that have units
// are scaled to the data, so that no result depends on the units.
func defaultPriors(m *sv.Model, data model.Data) Priors {
	size := rootMeanSquare(numeric.Present(data.Y))
	priors := Priors{
		"mu": normalText(2*math.Log(size), math.Sqrt(10)), "phi": "beta(5, 1.5)", "sigma": "half-normal(1)",
		"phi2": "beta(2, 2)", "sigma2": "half-normal(1)", "rho": "beta(4, 4)",
		"nu": "exponential(0.1, 2)", "gamma": "log-normal(0, 0.5)",
		"b0": normalText(0, size), "b1": "normal(0, 0.5)", "psi": "normal(0, 0.5)", "b2": normalText(0, 1/size), "b3": "normal(0, 1)",
	}
	if m.Errors == "slash" { // whose tails are those of a t law with 2 nu degrees of freedom
		priors["nu"] = "exponential(0.2, 1)"
	}
	for j, column := range data.X {
		priors[fmt.Sprint("beta", j+1)] = normalText(0, 2.5*size/rootMeanSquare(column))
	}
	return priors
}

func rootMeanSquare(x []float64) float64 { return math.Sqrt(vec.Dot(x, x) / float64(len(x))) }

// choosePriors applies the priors option: a preset's name, or texts by parameter
// with the preset under presetKey.
func choosePriors(m *sv.Model, data model.Data, option any) (Priors, error) {
	given, err := givenPriors(option)
	if err != nil {
		return nil, err
	}
	preset, err := fault.Choose("priors", given[presetKey], "default", "ksc")
	if err != nil {
		return nil, err
	}
	delete(given, presetKey)
	priors, names := defaultPriors(m, data), m.Names()
	if preset == "ksc" {
		maps.Copy(priors, ksc)
	}
	maps.DeleteFunc(priors, func(name, _ string) bool { return !slices.Contains(names, name) })
	for _, name := range given.Names() {
		if priors[name] == "" {
			return nil, fault.Option("priors.%s does not apply to this model; its priors are those of: %s", name, strings.Join(priors.Names(), ", "))
		}
		priors[name] = given[name]
	}
	return priors, nil
}

func givenPriors(option any) (Priors, error) {
	switch option := option.(type) {
	case nil:
		return nil, nil
	case string:
		return Priors{presetKey: option}, nil
	case Priors:
		return maps.Clone(option), nil
	case map[string]any:
		given := Priors{}
		for _, name := range slices.Sorted(maps.Keys(option)) {
			text, ok := option[name].(string)
			if !ok {
				return nil, fault.Option(`priors.%s must be text, such as "normal(0, 1)" or "beta(20, 1.5)"`, name)
			}
			given[name] = text
		}
		return given, nil
	}
	return nil, fault.Option(`priors must be "default", "ksc" or an object such as { phi: "beta(20, 1.5)" }`)
}
