package table_test

import (
	"fmt"
	"log"

	"github.com/volscope/volscope/core/series"
	"github.com/volscope/volscope/core/table"
)

func ExampleRead() {
	file := "Datum;Eröffnung;Schlusskurs\n16.01.2024;1.010,0;1.020,5\n15.01.2024;995,0;1.000,0\n"
	data, err := table.Read([]byte(file), table.Options{})
	if err != nil {
		log.Fatal(err)
	}
	returns, err := data.Returns(series.ReturnOptions{Kind: series.Simple})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s rose %.2f%% on %s\n", data.Suggested, returns.Y[0], series.FormatTime(returns.Time[0]))
	// Output: Schlusskurs rose 2.05% on 2024-01-16
}
