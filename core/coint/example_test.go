package coint_test

import (
	"context"
	"fmt"

	"github.com/volscope/volscope/core/coint"
	"github.com/volscope/volscope/core/numeric"
	"github.com/volscope/volscope/core/series"
)

// In this panel A is twice B plus noise, and C goes its own way.
func Example() {
	rng := numeric.Stream(1)
	panel := []series.Column{{Name: "A"}, {Name: "B"}, {Name: "C"}}
	b, c := 100.0, 100.0
	for range 500 {
		b, c = b+rng.NormFloat64(), c+rng.NormFloat64()
		for j, price := range []float64{2*b + rng.NormFloat64(), b, c} {
			panel[j].Values = append(panel[j].Values, price)
		}
	}

	test, err := coint.Johansen(panel, coint.JohansenOptions{Case: new(coint.RestrictedConstant)})
	fmt.Println("rank", test.Rank, err)

	found, err := coint.Screen(context.Background(), series.Dataset{Columns: panel}, coint.ScreenOptions{})
	fmt.Printf("%v %.1f %v\n", found.Tuples[0].Names, found.Tuples[0].Weights, err)
	// Output:
	// rank 1 <nil>
	// [A B] [1.0 -2.0] <nil>
}
