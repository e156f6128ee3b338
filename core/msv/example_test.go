package msv_test

import (
	"context"
	"fmt"

	"github.com/volscope/volscope/core/model"
	"github.com/volscope/volscope/core/msv"
	"github.com/volscope/volscope/core/numeric"
)

func ExampleEstimate() {
	truth := model.Params{"mu1": 0, "phi1": 0.9, "sigma1": 0.4, "mu2": -1, "phi2": 0.8, "sigma2": 0.5, "r12": 0.6}
	path, err := msv.Simulate(msv.Spec{}, truth, 1000, nil, numeric.Stream(1))
	if err != nil {
		panic(err)
	}
	fit, err := msv.Estimate(context.Background(), msv.Spec{}, msv.Data{Y: path.Y}, model.FitOptions{})
	if err != nil {
		panic(err)
	}
	fmt.Printf("r12 = %.1f, converged: %v\n", fit.Params["r12"], fit.Converged)
	// Output: r12 = 0.6, converged: true
}
