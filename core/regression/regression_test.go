package regression_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/volscope/volscope/core/internal/fixture"
	"github.com/volscope/volscope/core/numeric"
	"github.com/volscope/volscope/core/regression"
)

func fit(t *testing.T, penalty regression.Penalty, x [][]float64, y []float64, lambda float64) []float64 {
	t.Helper()
	beta, err := penalty.Fit(x, y, lambda)
	if err != nil {
		t.Fatal(err)
	}
	return beta
}

// correlated returns six factors that share most of their variance, and a response to the first.
func correlated(seed uint64, n int, signal float64) (x [][]float64, y []float64) {
	rng := numeric.Stream(seed)
	x = make([][]float64, 6)
	for t := range n {
		common := rng.NormFloat64()
		for j := range x {
			x[j] = append(x[j], common+0.2*rng.NormFloat64())
		}
		y = append(y, signal*x[0][t]+rng.NormFloat64())
	}
	return x, y
}

func TestPenaltiesMatchReference(t *testing.T) {
	type result struct {
		Lambda float64
		Beta   [3]float64
	}
	var file struct {
		Set struct{ Ridge, Lasso result } `json:"data_set"`
	}
	fixture.JSON(t, fixture.Reference(t, "nsvt.json"), &file)
	table := fixture.CSV(t, fixture.Reference(t, "nsvt-sim.csv"))
	x := [][]float64{table.Floats("x1"), table.Floats("x2"), table.Floats("x3")}
	for penalty, want := range map[regression.Penalty]result{regression.Ridge: file.Set.Ridge, regression.Lasso: file.Set.Lasso} {
		for j, beta := range fit(t, penalty, x, table.Floats("y"), want.Lambda) {
			fixture.Near(t, "beta", beta, want.Beta[j], 1e-9)
		}
	}
}

func TestFitsMeetTheirOptimalityConditions(t *testing.T) {
	const n, lambda = 80, 0.01
	for seed := range uint64(10) {
		x, y := correlated(seed, n, 1)
		slope := func(beta []float64, j int) float64 { return floats.Dot(x[j], regression.Residuals(x, y, beta)) / n }
		ridge, lasso := fit(t, regression.Ridge, x, y, lambda), fit(t, regression.Lasso, x, y, lambda)
		plain, err := regression.Weighted(x, y, numeric.Filled(n, 3))
		if err != nil {
			t.Fatal(err)
		}
		for j := range x {
			fixture.Near(t, "least squares", slope(plain, j), 0, 1e-12)
			fixture.Near(t, "ridge", slope(ridge, j), lambda*ridge[j], 1e-10)
			if lasso[j] == 0 {
				fixture.Near(t, "LASSO at zero", slope(lasso, j), 0, lambda)
			} else {
				fixture.Near(t, "LASSO", slope(lasso, j), math.Copysign(lambda, lasso[j]), 1e-10)
			}
		}
	}
}

func TestCrossValidationPicksALocalMinimumOfBlockedError(t *testing.T) {
	const n, block = 100, 25
	x, y := correlated(1, n, 1)
	without := func(values []float64, from int) []float64 { return append(values[:from:from], values[from+block:]...) }
	for _, penalty := range []regression.Penalty{regression.Ridge, regression.Lasso} {
		loss := func(lambda float64) (sum float64) {
			for from := 0; from < n; from += block {
				var rest [][]float64
				for _, column := range x {
					rest = append(rest, without(column, from))
				}
				e := regression.Residuals(x, y, fit(t, penalty, rest, without(y, from), lambda))[from : from+block]
				sum += floats.Dot(e, e)
			}
			return sum
		}
		best, ratio := penalty.CrossValidate(x, y, n/block), math.Pow(10, 0.2)
		if loss(best) > min(loss(best*ratio), loss(best/ratio)) {
			t.Errorf("penalty %d: a neighbour of lambda = %v predicts better", penalty, best)
		}
	}
}

func TestDependentColumnsAreNamed(t *testing.T) {
	x, _ := correlated(2, 50, 0)
	names := strings.Fields("a b c d e f")
	if err := regression.CheckIndependent(x, names); err != nil {
		t.Fatal(err)
	}
	floats.AddScaledTo(x[4], x[1], 1e3, x[3])
	if err := regression.CheckIndependent(x, names); err == nil || !strings.Contains(err.Error(), "e is a linear combination of b, d,") {
		t.Errorf("got %v", err)
	}
}
