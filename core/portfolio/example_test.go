package portfolio_test

import (
	"fmt"
	"log"

	"github.com/volscope/volscope/core/portfolio"
)

func ExampleProgramme_Solve() {
	// Two stocks with nearly the same loading cannot offset each other within the default limit of 2.
	allocation, err := portfolio.Programme{Mean: []float64{0.01, 0.02}, Loadings: [][]float64{{0.765, 0.78}}}.Solve()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("weights %.2f, exposure %.2f, neutral %v\n", allocation.Weights, allocation.Exposures, allocation.Neutral)
	// Output: weights [2.00 -1.00], exposure [0.75], neutral false
}
