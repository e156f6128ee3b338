package family_test

import (
	"context"
	"fmt"
	"log"

	"github.com/volscope/volscope/core/family"
	"github.com/volscope/volscope/core/model"
	"github.com/volscope/volscope/core/numeric"
)

// Simulate a series with t errors and fit it back.
func ExampleOpen() {
	m, err := family.Open(model.Spec{Errors: "t"})
	if err != nil {
		log.Fatal(err)
	}
	path, err := m.Simulate(model.Design{N: 2000}, model.Params{"mu": 0, "phi": 0.97, "sigma": 0.2, "nu": 8}, numeric.Stream(1))
	if err != nil {
		log.Fatal(err)
	}
	fit, err := m.Fit(context.Background(), model.Data{Y: path.Y}, model.FitOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("phi %.2f, sigma %.1f, converged %v\n", fit.Params["phi"], fit.Params["sigma"], fit.Converged)
	// Output: phi 0.96, sigma 0.2, converged true
}
