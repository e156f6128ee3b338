package family

import (
	"github.com/volscope/volscope/core/model"
	"github.com/volscope/volscope/core/nsvt"
)

func init() {
	constructors[nsvt.Name] = func(spec model.Spec) (model.Family, error) { return nsvt.New(spec) }
}
