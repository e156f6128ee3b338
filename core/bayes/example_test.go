package bayes_test

import (
	"context"
	"fmt"

	"github.com/volscope/volscope/core/bayes"
	"github.com/volscope/volscope/core/model"
	"github.com/volscope/volscope/core/numeric"
	"github.com/volscope/volscope/core/sv"
)

func ExampleMCMC() {
	design := model.Design{N: 200}
	m, _ := sv.New(model.Spec{}, design)
	truth, _ := m.Read(model.Params{"mu": 0, "phi": 0.9, "sigma": 0.4})
	data := model.Data{Y: m.Simulator(truth, numeric.Stream(1)).Series(design).Y}

	options := model.FitOptions{Draws: 1000, Priors: bayes.Priors{"phi": "beta(20, 1.5)"}}
	fit, _ := bayes.MCMC(context.Background(), m, data, options)
	interval := fit.Interval["phi"]
	fmt.Println("mixed:", fit.Converged, "covers phi:", interval[0] < 0.9 && 0.9 < interval[1])
	// Output: mixed: true covers phi: true
}
