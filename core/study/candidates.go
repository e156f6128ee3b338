package study

import (
	"slices"
	"strings"

	"github.com/volscope/volscope/core/fault"
	"github.com/volscope/volscope/core/internal/wire"
	"github.com/volscope/volscope/core/model"
)

// Candidate is a model with a label.
type Candidate struct {
	Name  string
	Model model.Spec
}

// Known is a candidate that can be asked for by name.
type Known struct {
	Candidate
	Standard bool // it is in the default comparison
}

// Candidates lists the named models: the standard set, other baselines, and the remaining presets.
func Candidates() []Known {
	known := []Known{
		{Candidate{"SV", model.Spec{}}, true},
		{Candidate{"SV-t", model.Spec{Errors: "t"}}, true},
		{Candidate{"GARCH", model.Spec{Family: "garch"}}, true},
		{Candidate{"GARCH-t", model.Spec{Family: "garch", Errors: "t"}}, true},
		{Candidate{"GJR-t", model.Spec{Family: "gjr", Errors: "t"}}, true},
		{Candidate{"EWMA", model.Spec{Family: "ewma"}}, true},
		{Candidate{"SV-skew-t", model.Spec{Errors: "skew-t"}}, true},
		{Candidate{"SV with leverage", model.Spec{Leverage: "next"}}, true},
		{Candidate{"SV-t with leverage", model.Spec{Errors: "t", Leverage: "next"}}, true},
		{Candidate{"NSVt", model.Spec{Family: "nsvt"}}, true},
		{Candidate{"SV-slash", model.Spec{Errors: "slash"}}, false},
		{Candidate{"GJR", model.Spec{Family: "gjr"}}, false},
		{Candidate{"ARCH", model.Spec{Family: "garch", Arch: true}}, false},
		{Candidate{"Historical simulation", model.Spec{Family: "historical"}}, false},
	}
	for _, preset := range model.Presets() {
		if !slices.ContainsFunc(known, func(k Known) bool { return k.Name == preset.Name }) {
			known = append(known, Known{Candidate: Candidate(preset)})
		}
	}
	return known
}

// Expand lets a request give a candidate by its name, or as a bare model.
func (*Candidate) Expand(value any) (any, error) {
	switch value := value.(type) {
	case string:
		var names []string
		for _, known := range Candidates() {
			if known.Name == value {
				return wire.Decode(wire.Marshal(known.Candidate))
			}
			names = append(names, known.Name)
		}
		return nil, fault.Option("no model is named %q; the names are: %s", value, strings.Join(names, ", "))
	case map[string]any:
		if value["model"] == nil {
			return map[string]any{"model": value}, nil
		}
	}
	return value, nil
}

// standardSet leaves out the families that have no place for the data's gaps or covariates.
func standardSet(data model.Data) []Candidate {
	var set []Candidate
	for _, known := range Candidates() {
		family := known.Model.Family
		takesGaps, takesCovariates := family == "" || family == "garch", family != "ewma"
		if known.Standard && (data.Gaps == nil || takesGaps) && (len(data.X) == 0 || takesCovariates) {
			set = append(set, known.Candidate)
		}
	}
	return set
}

// bayesianSet is the presets M1 to M7.
func bayesianSet() []Candidate {
	var set []Candidate
	for _, preset := range model.Presets() {
		if strings.HasPrefix(preset.Name, "M") {
			set = append(set, Candidate(preset))
		}
	}
	return set
}
