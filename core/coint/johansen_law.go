package coint

import (
	"math"
	"slices"

	"github.com/volscope/volscope/core/numeric"
)

//go:generate go run ./internal/quantiles

// The statistics, as johansenQuantiles orders them.
const (
	traceStatistic = iota
	maxEigenStatistic
)

// johansenLaw holds a statistic's quantiles at johansenProbabilities.
type johansenLaw []float64

func lawOf(statistic int, c Case, trends int) johansenLaw {
	return johansenQuantiles[statistic][c-1][trends-1][:]
}

// pValue interpolates the normal score against the statistic's cube root,
// which is nearly a straight line for laws of the gamma type, tails included.
func (law johansenLaw) pValue(stat float64) float64 {
	i, _ := slices.BinarySearch(law, stat)
	i = min(max(i, 1), len(law)-1)
	low, high := numeric.NormalQuantile(johansenProbabilities[i-1]), numeric.NormalQuantile(johansenProbabilities[i])
	share := (math.Cbrt(stat) - math.Cbrt(law[i-1])) / (math.Cbrt(law[i]) - math.Cbrt(law[i-1]))
	return numeric.NormalCDF(-low - share*(high-low))
}

func (law johansenLaw) critical() Critical {
	at := func(p float64) float64 { return law[slices.Index(johansenProbabilities[:], p)] }
	return Critical{One: at(0.99), Five: at(0.95), Ten: at(0.9)}
}
