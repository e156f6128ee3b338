package posterior_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/volscope/volscope/core/internal/fixture"
	"github.com/volscope/volscope/core/model"
	"github.com/volscope/volscope/core/numeric"
	"github.com/volscope/volscope/core/posterior"
)

// autoregression draws a series whose values are standard normal.
func autoregression(n int, phi float64) []float64 {
	rng, draws := numeric.Stream(1), make([]float64, n)
	x := rng.NormFloat64()
	for i := range draws {
		x = phi*x + math.Sqrt(1-phi*phi)*rng.NormFloat64()
		draws[i] = x
	}
	return draws
}

func rHat(draws []float64, chains int) float64 {
	_, summary := posterior.Summarize(model.ByName[[]float64]{"x": draws}, chains)
	return summary.RHat["x"]
}

func TestChainsShareTheDrawsExactly(t *testing.T) {
	for draws, want := range map[int]int{0: 4, 1000: 4, 999: 3, 12: 3, 8: 2, 101: 1} {
		if got := posterior.Chains(draws, 4); got != want {
			t.Errorf("%d draws get %d chains, want %d", draws, got, want)
		}
	}
}

func TestESSOfAnAutoregression(t *testing.T) {
	const n = 100_000
	for _, phi := range []float64{0, 0.5, 0.9} {
		draws := autoregression(n, phi)
		fixture.Near(t, fmt.Sprint("ESS over its true value at ", phi), posterior.ESS(draws, 4)/(n*(1-phi)/(1+phi)), 1, 0.1)
		fixture.Near(t, "R-hat", rHat(draws, 4), 1, 0.003)
	}
}

func TestRHatOfASmallCase(t *testing.T) {
	// The halves have means 1.5, 3.5, 5.5, 7.5 and variance 1/2 each.
	fixture.Near(t, "R-hat", rHat([]float64{1, 2, 3, 4, 5, 6, 7, 8}, 2), math.Sqrt((0.25+20.0/3)/0.5), 1e-12)
}

func TestSummaryOfNormalDraws(t *testing.T) {
	fit, s := posterior.Summarize(model.ByName[[]float64]{"x": autoregression(40_000, 0)}, 4)
	fixture.Near(t, "mean", fit.Params["x"], 0, 0.02)
	fixture.Near(t, "sd", fit.SE["x"], 1, 0.02)
	fixture.Near(t, "median", s.Median["x"], 0, 0.02)
	fixture.Near(t, "upper end", fit.Interval["x"][1], numeric.Z95, 0.05)
	for i, x := range s.Densities["x"].X {
		fixture.Near(t, "density", s.Densities["x"].Posterior[i], numeric.NormalPDF(x), 0.02)
	}
	if !fit.Converged {
		t.Error(s.Unmixed())
	}
}

func TestUnmixedChainsAreNamed(t *testing.T) {
	apart := autoregression(4000, 0)
	for i := range 1000 {
		apart[i] += 2
	}
	for name, draws := range map[string][]float64{"apart": apart, "slow": autoregression(4000, 0.995), "stuck": numeric.Filled(4000, 0.1)} {
		fit, s := posterior.Summarize(model.ByName[[]float64]{name: draws, "good": autoregression(4000, 0)}, 4)
		if warning := s.Unmixed(); fit.Converged || !strings.Contains(warning, "for "+name+" (") || !strings.Contains(warning, "Raise draws") {
			t.Errorf("%s: converged %v, warning %q", name, fit.Converged, warning)
		}
	}
}

func ExampleSummarize() {
	fit, summary := posterior.Summarize(model.ByName[[]float64]{"mu": autoregression(8000, 0.5)}, 4)
	fmt.Printf("sd %.1f, R-hat %.2f, mixed: %v\n", fit.SE["mu"], summary.RHat["mu"], fit.Converged)
	// Output: sd 1.0, R-hat 1.00, mixed: true
}
