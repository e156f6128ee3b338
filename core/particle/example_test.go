package particle_test

import (
	"context"
	"fmt"

	"github.com/volscope/volscope/core/model"
	"github.com/volscope/volscope/core/numeric"
	"github.com/volscope/volscope/core/particle"
	"github.com/volscope/volscope/core/sv"
)

func Example() {
	data := model.Data{Y: []float64{0.4, -1.1, 2.3, -0.2, 0.9}}
	m, _ := sv.New(model.Spec{Errors: "t"}, data.Design())
	params, _ := m.Read(model.Params{"mu": 0, "phi": 0.95, "sigma": 0.2, "nu": 8})
	filter, _ := particle.New(m, data, particle.Options{Particles: 10_000})
	estimate, _ := filter.LogLik(context.Background(), params, numeric.Stream(1))
	fmt.Printf("%.1f by %s resampling\n", estimate.LogLik, estimate.Resampling)
	// Output: -8.5 by stratified resampling
}
