// Package family opens a model of any family from its description. Each file
// here registers one family.
package family

import (
	"maps"
	"slices"

	"github.com/volscope/volscope/core/fault"
	"github.com/volscope/volscope/core/model"
)

const defaultFamily = "sv"

var constructors = map[string]func(model.Spec) (model.Family, error){}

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
