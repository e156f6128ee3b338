package vec

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestConvolveMatchesAPlainLoop(t *testing.T) {
	const n = 3 * Block
	rng := rand.New(rand.NewPCG(7, 8))
	x, scale, taps, dst := draws(rng, n+2*Reach, 1), draws(rng, n, 1), draws(rng, Reach+1, 1), make([]float64, n)
	Convolve(dst, x, scale, (*[Reach + 1]float64)(taps))
	for j := range dst {
		want := 0.0
		for d := -Reach; d <= Reach; d++ {
			want += scale[j] * taps[max(d, -d)] * x[Reach+j+d]
		}
		agree(t, "Convolve", dst[j], want, 1e-14)
	}
}

func TestRowKernelsMatchPlainLoops(t *testing.T) {
	const count, size = 5, 64
	rng := rand.New(rand.NewPCG(5, 6))
	for _, width := range []int{RowBlock, 3 * RowBlock} {
		rows := Rows{Starts: []int32{0, 3, 2, 16, 7}, Weights: make([]float64, count*width), Width: width}
		first, ratio, shape := draws(rng, count, 1), draws(rng, count, 1.1), draws(rng, width, 1)
		x, amounts, centres := draws(rng, size, 1), draws(rng, count, 1), draws(rng, count, size)
		spread, wantSpread := make([]float64, size), make([]float64, size)
		var gathered [count]float64
		var moments [3][count]float64
		rows.Geometric(first, ratio, shape)
		rows.Spread(spread, amounts)
		rows.Gather(gathered[:], x)
		rows.Moments(moments[0][:], moments[1][:], moments[2][:], x, centres)
		for i, start := range rows.Starts {
			var want [3]float64
			for k := range width {
				weight, column := first[i]*math.Pow(ratio[i], float64(k))*shape[k], int(start)+k
				agree(t, "Geometric", rows.Weights[i*width+k], weight, 1e-12)
				wantSpread[column] += amounts[i] * weight
				for power := range want {
					want[power] += weight * x[column] * math.Pow(float64(column)-centres[i], float64(power))
				}
			}
			agree(t, "Gather", gathered[i], want[0], 1e-12)
			for power := range want {
				agree(t, "Moments", moments[power][i], want[power], 1e-9)
			}
		}
		for j := range spread {
			agree(t, "Spread", spread[j], wantSpread[j], 1e-12)
		}
	}
}
