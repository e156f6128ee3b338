package arbitrage

import (
	"math"
	"slices"
)

// spread is a weighted sum of prices over one window. A missing price counts
// as the last one known, and no position can be held on that day.
type spread struct {
	value       []float64
	long, short []float64 // the value of the legs with positive weights, and with negative ones
	priced      []bool
}

// newSpread takes one column of prices for each weight. The first prices must be present.
func newSpread(prices [][]float64, weights []float64) spread {
	n := len(prices[0])
	s := spread{make([]float64, n), make([]float64, n), make([]float64, n), slices.Repeat([]bool{true}, n)}
	for i, weight := range weights {
		side, last := s.long, prices[i][0]
		if weight < 0 {
			side = s.short
		}
		for t, price := range prices[i] {
			if math.IsNaN(price) {
				s.priced[t] = false
			} else {
				last = price
			}
			side[t] += math.Abs(weight) * last
		}
	}
	for t := range s.value {
		s.value[t] = s.long[t] - s.short[t]
	}
	return s
}

// head returns the first days.
func (s spread) head(days int) spread {
	return spread{s.value[:days], s.long[:days], s.short[:days], s.priced[:days]}
}

func (s spread) gross(t int) float64 { return s.long[t] + s.short[t] }

// borrowed is the value sold short by one unit of the spread held on this side.
func (s spread) borrowed(t int, held side) float64 {
	if held == long {
		return s.short[t]
	}
	return s.long[t]
}

// returns are in percent of the previous day's gross value, because the spread
// itself crosses zero. Entry t is the change from day t to day t+1.
func (s spread) returns() []float64 {
	returns := make([]float64, len(s.value)-1)
	for t := range returns {
		returns[t] = 100 * (s.value[t+1] - s.value[t]) / s.gross(t)
	}
	return returns
}
