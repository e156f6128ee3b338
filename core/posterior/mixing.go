package posterior

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/volscope/volscope/core/internal/vec"
)

// maxLag bounds the cost of diagnosing chains that have not mixed.
const maxLag = 5000

// halves holds the first and second half of each chain, each less its own mean.
type halves struct {
	centred [][]float64
	// within is their average variance; pooled adds the spread of their means.
	within, pooled float64
}

func split(draws []float64, chains int) halves {
	length := len(draws) / chains
	n := length / 2
	var h halves
	var means []float64
	for chain := range chains {
		for _, from := range []int{chain * length, (chain+1)*length - n} {
			half := make([]float64, n)
			vec.Affine(half, draws[from:], 1, -draws[0]) // so that a constant is exactly zero
			mean := vec.Sum(half) / float64(n)
			vec.Affine(half, half, 1, -mean)
			h.centred, means = append(h.centred, half), append(means, mean)
		}
	}
	h.within = h.autocovariance(0) * float64(n) / float64(n-1)
	h.pooled = h.autocovariance(0) + stat.Variance(means, nil)
	return h
}

func (h halves) autocovariance(lag int) float64 {
	sum := 0.0
	for _, half := range h.centred {
		sum += vec.Dot(half[lag:], half)
	}
	return sum / float64(len(h.centred)*len(h.centred[0]))
}

// splitRHat takes chains of equal length, one after another.
// It is near 1 when all their halves agree, and +Inf when none moved.
func splitRHat(draws []float64, chains int) float64 {
	if h := split(draws, chains); h.within > 0 {
		return math.Sqrt(h.pooled / h.within)
	}
	return math.Inf(1)
}

// ESS is the number of independent draws that would give as precise a mean. It
// sums the split chains' autocorrelations by Geyer's initial monotone sequence,
// so chains that disagree count for little. It lies between 1 and len(draws).
func ESS(draws []float64, chains int) float64 {
	h := split(draws, chains)
	if moved := h.within > 0; !moved {
		return 1
	}
	correlation := func(lag int) float64 { return 1 - (h.within-h.autocovariance(lag))/h.pooled }
	pair := 1 + correlation(1)
	time := -1.0
	for lag := 2; pair > 0; lag += 2 {
		time += 2 * pair
		if lag+1 >= min(len(h.centred[0]), maxLag) {
			break
		}
		pair = min(pair, correlation(lag)+correlation(lag+1))
	}
	return max(float64(len(draws))/max(time, 1), 1)
}
