package series_test

import (
	"fmt"
	"log"
	"math"

	"github.com/volscope/volscope/core/series"
)

func ExampleDataset_Returns() {
	data := series.Dataset{Columns: []series.Column{{Name: "close", Values: []float64{100, 102, math.NaN(), 96.9}}}}
	returns, err := data.Returns(series.ReturnOptions{Kind: series.Simple})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f\n", returns.Y)
	// Output: [2.0 -5.0]
}
