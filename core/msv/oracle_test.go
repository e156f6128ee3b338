package msv

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/volscope/volscope/core/internal/fixture"
	"github.com/volscope/volscope/core/model"
	"github.com/volscope/volscope/core/numeric"
	"github.com/volscope/volscope/core/sv"
)

// scenario returns the parameters of Dutta, Ravishanker and Basu's simulations.
func scenario(number int) model.Params {
	r := [][]float64{{0.6, 0.4, 0.2}, {-0.4, 0.7, 0.3}, {0.7, 0.7, 0.7}}[number-1]
	p := model.Zip(names(3), append([]float64{-9, 0.7, 1, -9.5, 0.5, math.Sqrt(0.8), -8.5, 0.3, math.Sqrt(0.5)}, r...))
	if number == 3 {
		p["phi3"] = 0.5
	}
	return p
}

// paperGaps draws Poisson(3) gaps without zeros, scaled into (0, 1].
func paperGaps(n int, rng *rand.Rand) []float64 {
	gaps := make([]float64, n)
	for t := range gaps {
		for gaps[t] == 0 {
			gaps[t] = distuv.Poisson{Lambda: 3, Src: rng}.Rand()
		}
	}
	floats.Scale(1/floats.Max(gaps), gaps)
	return gaps
}

func simulated(t testing.TB, spec Spec, given model.Params, n int, seed uint64) Input {
	t.Helper()
	rng := numeric.Stream(seed)
	gaps := paperGaps(n, rng)
	return Input{Data{fixture.Must(Simulate(spec, given, n, gaps, rng)).Y, gaps}, spec, given}
}

// particleFilter is a plain bootstrap filter for complete data without zeros.
// It returns the log-likelihood and each asset's filtered volatility.
func particleFilter(t testing.TB, in Input, count int) (logLik float64, filtered Columns) {
	t.Helper()
	assets, rng := len(in.Y), numeric.Stream(7)
	p := fixture.Must(readParams(in.Params, assets, false))
	r := mat.NewDense(assets, assets, p.correlation.Values)
	var precision mat.Dense
	if err := precision.Inverse(r); err != nil {
		t.Fatal(err)
	}
	filtered = newColumns(assets, in.rows())
	h, next, e := newColumns(assets, count), newColumns(assets, count), newColumns(assets, count)
	for row := range in.rows() {
		weights := make([]float64, count)
		for i, a := range p.assets {
			f, sd := 0.0, a.StationarySD()
			if row > 0 {
				f, sd = a.Step(sv.Gap(in.Gaps, row))
			}
			for k := range count {
				h[i][k] = a.Mu + f*(h[i][k]-a.Mu) + sd*rng.NormFloat64()
				e[i][k] = in.Y[i][row] * math.Exp(-h[i][k]/2)
				weights[k] -= (h[i][k] + precision.At(i, i)*e[i][k]*e[i][k]) / 2
				for j := range i {
					weights[k] -= precision.At(i, j) * e[i][k] * e[j][k]
				}
			}
		}
		total := floats.LogSumExp(weights)
		logLik += total - math.Log(float64(count)) - float64(assets)*numeric.LogSqrt2Pi - math.Log(mat.Det(r))/2
		reached, drawn := -0.999*rng.Float64(), 0
		for k, logWeight := range weights {
			weight := math.Exp(logWeight - total)
			for i := range assets {
				filtered[i][row] += weight * math.Exp(h[i][k])
			}
			for reached += weight * float64(count); reached > float64(drawn) && drawn < count; drawn++ {
				for i := range assets {
					next[i][drawn] = h[i][k]
				}
			}
		}
		h, next = next, h
		for i := range assets {
			filtered[i][row] = math.Sqrt(filtered[i][row])
		}
	}
	return logLik, filtered
}
