package model

import (
	"fmt"
	"math"
	"slices"

	"github.com/volscope/volscope/core/fault"
	"github.com/volscope/volscope/core/numeric"
)

// Limits on the length of a series.
const (
	MinObservations = 20
	MaxObservations = 1_000_000
)

// maxCovariates keeps the cost of a gradient bounded.
const maxCovariates = 100

// Data is a series of returns. NaN in Y is a missing value.
type Data struct {
	Y    []float64   `wire:",required"`
	Gaps []float64   // time since the previous row; nil means 1 throughout
	X    [][]float64 // covariates, one column each
}

// Design is what a simulation takes as given.
type Design struct {
	N    int
	Gaps []float64
	X    [][]float64
}

// Design returns the data without its returns.
func (d Data) Design() Design { return Design{N: len(d.Y), Gaps: d.Gaps, X: d.X} }

// Slice returns rows from..to-1, sharing their memory.
func (d Data) Slice(from, to int) Data {
	part := Data{Y: d.Y[from:to]}
	if d.Gaps != nil {
		part.Gaps = d.Gaps[from:to]
	}
	for _, column := range d.X {
		part.X = append(part.X, column[from:to])
	}
	return part
}

// TypicalGap is the median of gaps, without the first; 1 if there are none.
func TypicalGap(gaps []float64) float64 {
	if len(gaps) < 2 {
		return 1
	}
	return numeric.Quantile(slices.Sorted(slices.Values(gaps[1:])), 0.5)
}

// Check refuses a design that no model can use. The first gap has no earlier
// row to refer to, so it may be zero or NaN.
func (d Design) Check() error {
	switch {
	case d.N < 1:
		return fault.Option("n is %d, but must be at least 1", d.N)
	case d.N > MaxObservations:
		return fault.New(fault.Limit, "the series has %d rows, but the limit is %d (1 million); choose a shorter period", d.N, MaxObservations)
	case len(d.X) > maxCovariates:
		return fault.New(fault.Limit, "x has %d columns, but the limit is %d; x is an array of columns, not of rows", len(d.X), maxCovariates)
	case d.Gaps != nil && len(d.Gaps) != d.N:
		return fault.Data("gaps has %d entries, but the series has %d; give one gap for each row", len(d.Gaps), d.N)
	}
	for t, gap := range d.Gaps {
		unusedStart := t == 0 && (gap == 0 || math.IsNaN(gap))
		if usable := gap > 0 && !math.IsInf(gap, 0); !usable && !unusedStart {
			return fault.Data("gaps[%d] is %v, but gaps must be positive and finite; sort the rows by time and merge those with tied times", t, gap)
		}
	}
	for j, column := range d.X {
		if len(column) != d.N {
			return fault.Data("x[%d] has %d entries, but the series has %d; x is an array of columns as long as the series", j, len(column), d.N)
		}
		for t, value := range column {
			if math.IsNaN(value) || math.IsInf(value, 0) {
				return fault.Data("x[%d][%d] is %v, but covariates must be finite; fill or drop that row", j, t, value)
			}
		}
	}
	return nil
}

// Check refuses data on which no likelihood can be computed.
func (d Data) Check() error {
	if len(d.Y) == 0 {
		return fault.Data("the series is empty; give at least %d returns", MinObservations)
	}
	for t, y := range d.Y {
		if math.IsInf(y, 0) {
			return fault.Data("y[%d] is infinite (Infinity), as the log return to or from a zero price is; correct it, or make it NaN to treat it as missing", t)
		}
	}
	return d.Design().Check()
}

// Observed counts the returns that are not missing.
func (d Data) Observed() int {
	n := 0
	for _, y := range d.Y {
		if !math.IsNaN(y) {
			n++
		}
	}
	return n
}

// CheckForFit refuses data from which no model can be estimated, and warns of
// data that can be fitted but probably should not be.
func (d Data) CheckForFit() (warnings []string, err error) {
	if err := d.Check(); err != nil {
		return nil, err
	}
	low, high := math.Inf(1), math.Inf(-1)
	for _, y := range d.Y {
		if !math.IsNaN(y) {
			low, high = min(low, y), max(high, y)
		}
	}
	size := max(-low, high)
	switch n := d.Observed(); {
	case n == 0:
		return nil, fault.Data("the series has no numbers: all %d values are missing; choose a numeric column", len(d.Y))
	case n < MinObservations:
		return nil, fault.Data("the series is too short: it has %d observations, and a fit needs at least %d", n, MinObservations)
	case size == 0:
		return nil, fault.Data("every return is zero, as when the price is constant, so there is no volatility to estimate; choose another column or period")
	case high-low <= 1e-10*size:
		return nil, fault.Data("the series is constant (every value is %.6g), so there is no volatility to estimate; choose another column or period", high)
	case size < 1e-50 || size > 1e50:
		return nil, fault.Data("the largest return is %.3g in size, outside 1e-50 to 1e50; rescale the series", size)
	}
	if r := d.lagCorrelation(); low > 0 && r > 0.7 {
		warnings = append(warnings, fmt.Sprintf("These values look like prices, not returns: all are positive and each is close to the last (autocorrelation %.2f). Convert them to returns first.", r))
	}
	return warnings, nil
}

func (d Data) lagCorrelation() float64 {
	var mean, cross, squares, previous float64
	for _, y := range d.Y {
		if !math.IsNaN(y) {
			mean += y
		}
	}
	mean /= float64(d.Observed())
	for _, y := range d.Y {
		if !math.IsNaN(y) {
			cross += (y - mean) * previous
			previous = y - mean
			squares += previous * previous
		}
	}
	return cross / squares
}
