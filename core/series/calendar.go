package series

import (
	"math"
	"slices"

	"github.com/volscope/volscope/core/numeric"
)

// TradingDays is the usual number of trading days in a year.
const TradingDays = 252

const daysPerYear = 365.25

// medianStep is the typical time between rows, or NaN if no two differ.
func medianStep(times []float64) float64 {
	const enough = 10_000
	var steps []float64
	for i := 1; i < len(times); i += 1 + len(times)/enough {
		if step := times[i] - times[i-1]; step > 0 {
			steps = append(steps, step)
		}
	}
	slices.Sort(steps)
	return numeric.Quantile(steps, 0.5)
}

// PeriodsPerYear infers how many rows a year has, for annualising: 252 for
// weekdays, 365 with weekends, 52, 12, 4 or 1, and for intraday data one of the
// first two times the rows in a day. It is 0 if the times do not say.
func PeriodsPerYear(times []float64) float64 {
	step := medianStep(times) / Day
	if math.IsNaN(step) {
		return 0
	}
	for _, periods := range []float64{52, 12, 4, 1} {
		if math.Abs(step*periods/daysPerYear-1) < 0.15 {
			return periods
		}
	}
	if step > 3 {
		return daysPerYear / step
	}
	var perDay []float64
	saturdays, sundays, previous := 0, 0, math.NaN()
	for _, t := range times {
		if day := math.Floor(t / Day); day != previous {
			perDay, previous = append(perDay, 0), day
			switch int(day-7*math.Floor(day/7)) % 7 { // from Thursday
			case 2:
				saturdays++
			case 3:
				sundays++
			}
		}
		perDay[len(perDay)-1]++
	}
	days := float64(TradingDays)
	if 10*min(saturdays, sundays) > len(perDay) {
		days = 365
	}
	slices.Sort(perDay)
	return days * perDay[len(perDay)/2]
}

// gapUnit is the unit in which gaps are counted: a day for daily data, and otherwise the typical step.
func gapUnit(times []float64) float64 {
	step := medianStep(times)
	if math.IsNaN(step) || step > 0.9*Day && step < 6*Day {
		return Day
	}
	return step
}
