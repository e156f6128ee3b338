package series

import (
	"math"
	"slices"

	"github.com/volscope/volscope/core/fault"
	"github.com/volscope/volscope/core/numeric"
)

// addCovariate appends another column's returns, which end on the same rows as r.Y.
func (r *Returns) addCovariate(d Dataset, name string, rows []int) error {
	j, err := Find("x", name, d.Names())
	if err != nil {
		return err
	}
	column := d.Columns[j]
	if column.Name == r.Column {
		return fault.Option("x names %q, which is the series itself; choose other columns", name)
	}
	x, values := Returns{Column: column.Name, Holds: column.Holds, Kind: r.Kind, Scale: r.Scale}, column.Values
	switch ends := rows[len(rows)-len(r.Y):]; {
	case x.Holds.IsReturns():
		rows = ends
	case len(rows) > len(ends):
		values = carriedForward(values)
	case rows[0] > 0:
		values, rows = carriedForward(values), append([]int{rows[0] - 1}, rows...)
	default:
		return fault.Data("covariate %q has no price before %s; start one row later with from", name, d.Place(0))
	}
	if n := slices.IndexFunc(rows, func(i int) bool { return !numeric.Finite(values[i]) }); n >= 0 {
		return fault.Data("covariate %q has no value in %s; choose a period that it covers with from and to", name, d.Place(rows[n]))
	}
	if err := x.compute(d, values, rows); err != nil {
		return err
	}
	r.X = append(r.X, x.Y)
	return nil
}

// carriedForward replaces each missing price by the last one before it.
func carriedForward(prices []float64) []float64 {
	filled := slices.Clone(prices)
	for i := 1; i < len(filled); i++ {
		if math.IsNaN(filled[i]) {
			filled[i] = filled[i-1]
		}
	}
	return filled
}
