package nsvt_test

import (
	"context"
	"fmt"
	"log"

	"github.com/volscope/volscope/core/model"
	"github.com/volscope/volscope/core/nsvt"
	"github.com/volscope/volscope/core/numeric"
)

func ExampleModel_Fit() {
	var m nsvt.Model
	path, err := m.Simulate(model.Design{N: 1000}, model.Params{"sigma2": 1, "nu": 4, "rho": 0.9}, numeric.Stream(1))
	if err != nil {
		log.Fatal(err)
	}
	fit, err := m.Fit(context.Background(), model.Data{Y: path.Y}, model.FitOptions{})
	if err != nil {
		log.Fatal(err)
	}
	rho := fit.Interval["rho"]
	fmt.Println(fit.Converged, rho[0] < 0.9 && 0.9 < rho[1])
	// Output: true true
}
