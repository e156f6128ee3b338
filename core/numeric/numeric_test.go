package numeric

import (
	"math"
	"testing"

	"github.com/volscope/volscope/core/internal/fixture"
)

func TestRootNeedsFewEvaluations(t *testing.T) {
	calls := 0
	root := RisingRoot(func(x float64) float64 { calls++; return math.Exp(x) - 20 }, 0, 1, 1e-12)
	fixture.Near(t, "root", root, math.Log(20), 1e-12)
	if calls > 15 {
		t.Errorf("%d evaluations", calls)
	}
	fixture.Near(t, "root of a step", Root(func(x float64) float64 { return math.Copysign(1, 0.3-x) }, 0, 1, 1, -1, 1e-9), 0.3, 1e-9)
	if root := RisingRoot(func(float64) float64 { return -1 }, 0, 1, 1e-9); !math.IsNaN(root) {
		t.Errorf("found the root %v of a constant", root)
	}
}

func TestStreamsDependOnEveryLabelAndItsPlace(t *testing.T) {
	seen := map[uint64]bool{}
	for seed := range uint64(4) {
		for _, path := range [][]int{{}, {0}, {1}, {2}, {0, 0}, {0, 1}, {1, 0}} {
			first := Stream(seed, path...).Uint64()
			if seen[first] || first != Stream(seed, path...).Uint64() {
				t.Errorf("stream %d %v repeats another, or not itself", seed, path)
			}
			seen[first] = true
		}
	}
}

func TestTabulatedNormalCDFMatchesTheExactOne(t *testing.T) {
	z, rng := make([]float64, 20_000), Stream(1)
	for i := range z {
		z[i] = 24*rng.Float64() - 12
	}
	got := make([]float64, len(z))
	NormalCDFs(got, z)
	for i, x := range z {
		fixture.Near(t, "CDF", got[i], NormalCDF(x), min(1e-11, 1e-7*NormalCDF(x)))
	}
}

func TestQuantiles(t *testing.T) {
	fixture.Near(t, "sample quantile", Quantile([]float64{1, 2, 4, 8}, 0.5), 3, 0)
	fixture.Near(t, "largest", Quantile([]float64{1, 2, 4, 8}, 1), 8, 0)
	for _, z := range []float64{-30, -1, 0.2, 5} {
		fixture.Near(t, "normal quantile", NormalQuantile(NormalCDF(z)), z, 1e-9)
	}
}
