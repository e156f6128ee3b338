package bayes

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/volscope/volscope/core/grid"
	"github.com/volscope/volscope/core/internal/fixture"
	"github.com/volscope/volscope/core/model"
	"github.com/volscope/volscope/core/sv"
)

func TestGaussianFilterIsCloseToTheGrid(t *testing.T) {
	for _, leverage := range []string{"none", "next", "same"} {
		spec := model.Spec{Factors: 2, Leverage: leverage, Errors: "t", Mean: []string{"volatility"}, Resolution: 0.2}
		params := model.Params{"mu": 0, "phi": 0.9, "sigma": 0.3, "phi2": 0.4, "sigma2": 0.4, "nu": 8, "b3": 0.1}
		if leverage != "none" {
			params["rho"] = -0.7
		}
		data := simulate(spec, params, 100)
		data.Y[20], data.Gaps = math.NaN(), fixture.CSV(t, fixture.Reference(t, "sv-sim.csv")).Floats("gaps")[:100]
		m := fixture.Must(sv.New(spec, data.Design()))
		p, got, want := fixture.Must(m.Read(params)), make([]float64, 100), make([]float64, 100)
		grid.New(m, data).LogLik(p, want)
		sum := newGaussianFilter(m, data).logLik(p, got)
		fixture.Near(t, leverage+": sum of the rows", sum, floats.Sum(got), 1e-9)
		fixture.Near(t, leverage+": first row, where the law is still normal", got[0], want[0], 1e-4)
		fixture.Near(t, leverage+": mean error of a row", floats.Distance(got, want, 1)/100, 0, 0.005)
	}
}

// PMMH makes no approximation, so it checks the corrected Gaussian filter.
func TestTwoFactorSamplersAgree(t *testing.T) {
	skipIfShort(t)
	spec := model.Spec{Factors: 2, Leverage: "next"}
	data := simulate(spec, model.Params{"mu": 0, "phi": 0.9, "sigma": 0.4, "phi2": 0, "sigma2": 0.8, "rho": -0.5}, 80)
	fit := fixture.Must(try(t, spec, data, model.FitOptions{}))
	if miss := fit.Details.(*Details).LikelihoodError; miss <= 0 || miss > tolerableError {
		t.Errorf("likelihood error = %v", miss)
	}
	exact := fixture.Must(try(t, spec, data, model.FitOptions{Method: "pmmh", Draws: 3000, Particles: 128}))
	for name, mean := range exact.Params {
		se := exact.SE[name] * math.Sqrt(1/exact.Details.(*Details).ESS[name]+1/fit.Details.(*Details).ESS[name])
		fixture.Near(t, "mean of "+name, fit.Params[name], mean, 4*se)
	}
	fixture.Near(t, "log evidence", fit.LogEvidence, exact.LogEvidence, 0.2)
}

func TestAFailedCalibrationFallsBackOnTheGrid(t *testing.T) {
	skipIfShort(t)
	spec, data := model.Spec{Factors: 2}, simulate(model.Spec{}, plain, 30)
	data.Y[20] = 1e5 // far beyond the Gaussian filter's nodes
	m := fixture.Must(sv.New(spec, data.Design()))
	options := model.FitOptions{Draws: 16, Burnin: 20, Priors: Priors{"sigma": "half-normal(0.1)", "sigma2": "half-normal(0.1)"}}
	s := fixture.Must(newSampler(t.Context(), m, data, options, nil))
	fixture.Must(s.run(t.Context()))
	for _, draw := range s.kept() {
		exact, _ := grid.New(m, data).LogLik(fixture.Must(m.Unpack(draw.Values)), nil)
		fixture.Near(t, "log posterior", draw.LogPosterior, exact+logPrior(draw.Point), 1e-9)
	}
}
