package arbitrage_test

import (
	"context"
	"fmt"

	"github.com/volscope/volscope/core/arbitrage"
	"github.com/volscope/volscope/core/numeric"
	"github.com/volscope/volscope/core/series"
)

// Two stocks that follow one trend make a spread that pays after costs.
func ExampleWalkForward() {
	rng := numeric.Stream(1)
	a, b := series.Column{Name: "A"}, series.Column{Name: "B"}
	trend := 100.0
	for range 1000 {
		trend += rng.NormFloat64()
		a.Values, b.Values = append(a.Values, trend+0.5*rng.NormFloat64()), append(b.Values, trend)
	}

	options := arbitrage.Options{Rules: arbitrage.Rules{Strategy: arbitrage.ZScore}}
	options.Delay = new(0)
	backtest, err := arbitrage.WalkForward(context.Background(), series.Dataset{Columns: []series.Column{a, b}}, options)
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(len(backtest.Windows), "windows; clearly profitable:", backtest.Stats.SharpeInterval[0] > 0)
	// Output: 10 windows; clearly profitable: true
}
