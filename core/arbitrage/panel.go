package arbitrage

import (
	"fmt"
	"math"
	"slices"

	"github.com/volscope/volscope/core/numeric"
	"github.com/volscope/volscope/core/series"
)

// tradable returns a copy of the dataset as it can be traded: without rows
// that have no price at all, with any price that is not positive and finite as
// missing, and with row numbers as times if it has none.
func tradable(data series.Dataset) (panel series.Dataset, warnings []string) {
	panel.Time = data.Time
	for t := len(panel.Time); t < data.Rows(); t++ {
		panel.Time = append(panel.Time, float64(t))
	}
	var unusable []string
	for _, column := range data.Columns {
		prices, firstBad := usablePrices(column.Values)
		if firstBad >= 0 && !column.Holds.IsReturns() {
			unusable = append(unusable, column.Name+" at "+data.Place(firstBad))
		}
		column.Values = prices
		panel.Columns = append(panel.Columns, column)
	}
	panel = panel.WithoutEmptyRows()
	if len(unusable) > 0 {
		warnings = append(warnings, fmt.Sprintf("Prices that are zero, negative or infinite count as missing. The first are: %s.", series.List(unusable)))
	}
	if rate := series.PeriodsPerYear(data.Time); rate != 0 && rate != daysPerYear {
		warnings = append(warnings, fmt.Sprintf("The data has about %.0f rows a year, but annual figures and fees count each row as one of 252 trading days.", rate))
	}
	return panel, warnings
}

func usablePrices(values []float64) (prices []float64, firstBad int) {
	prices, firstBad = slices.Clone(values), -1
	for t, price := range slices.Backward(values) {
		if price <= 0 || math.IsInf(price, 0) {
			prices[t], firstBad = math.NaN(), t
		}
	}
	return prices, firstBad
}

// buyAndHold is the value of a capital split equally, on the first row, among
// the columns priced then. A missing price counts as the last one known.
func buyAndHold(panel series.Dataset, capital float64) []float64 {
	var prices [][]float64
	var shares []float64
	for _, column := range panel.Columns {
		if first := column.Values[0]; !math.IsNaN(first) && !column.Holds.IsReturns() {
			prices, shares = append(prices, column.Values), append(shares, capital/first)
		}
	}
	if len(prices) == 0 {
		return numeric.Missing(panel.Rows())
	}
	for i := range shares {
		shares[i] /= float64(len(shares))
	}
	return newSpread(prices, shares).value
}
