package family

import (
	"github.com/volscope/volscope/core/garch"
	"github.com/volscope/volscope/core/model"
)

func init() {
	for _, name := range []string{"garch", "gjr", "ewma"} {
		constructors[name] = func(spec model.Spec) (model.Family, error) { return garch.New(spec) }
	}
	constructors["historical"] = func(spec model.Spec) (model.Family, error) { return garch.NewHistorical(spec) }
}
