package numeric

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Sharpe is sqrt(periodsPerYear) times the returns' mean over their standard
// deviation. Returns that never vary, as those of cash, score 0.
func Sharpe(returns []float64, periodsPerYear float64) float64 {
	if mean, sd := stat.MeanStdDev(returns, nil); sd > 0 {
		return math.Sqrt(periodsPerYear) * mean / sd
	}
	return 0
}

// Drawdown returns how far equity stands below its peak so far, as a fraction of that peak: 0 or negative.
func Drawdown(equity []float64) []float64 {
	drawdown, peak := make([]float64, len(equity)), math.Inf(-1)
	for t, value := range equity {
		peak = max(peak, value)
		drawdown[t] = value/peak - 1
	}
	return drawdown
}

// MaxDrawdown is the largest fall of equity from a peak, as a positive fraction.
func MaxDrawdown(equity []float64) float64 { return math.Abs(slices.Min(Drawdown(equity))) }
