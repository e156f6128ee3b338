package regression_test

import (
	"fmt"
	"log"

	"github.com/volscope/volscope/core/regression"
)

func ExamplePenalty_Fit() {
	x := [][]float64{{1, -1, 1, -1}, {1, 1, -1, -1}}
	beta, err := regression.Lasso.Fit(x, []float64{2.1, -1.9, 1.9, -2.1}, 0.5)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", beta)
	// Output: [1.50 0.00]
}
