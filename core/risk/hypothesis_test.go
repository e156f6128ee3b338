package risk

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/volscope/volscope/core/internal/fixture"
	"github.com/volscope/volscope/core/numeric"
)

// assess judges a constant VaR of -1 that is passed on the given days.
func assess(level float64, n int, days ...int) Coverage {
	y, pit := make([]float64, n), numeric.Filled(n, 0.5)
	for _, day := range days {
		y[day], pit[day] = -3, level/2
	}
	return Assess(level, y, pit, numeric.Filled(n, -1), numeric.Filled(n, -2))
}

func spaced(count int) []int {
	days := make([]int, count)
	for i := range days {
		days[i] = 20 * i
	}
	return days
}

func TestKupiecMatchesPublishedValues(t *testing.T) {
	fixture.Near(t, "16 in 816", assess(0.01, 816, spaced(16)...).Kupiec.PValue, 0.015, 5e-4)
	fixture.Near(t, "13 in 816", assess(0.01, 816, spaced(13)...).Kupiec.PValue, 0.117, 5e-4)
}

func TestNoExceptionAndNothingElseGiveFiniteTests(t *testing.T) {
	none := assess(0.01, 250)
	fixture.Near(t, "Kupiec", none.Kupiec.Stat, -500*math.Log(0.99), 1e-12)
	for _, c := range []Coverage{none, assess(0.01, 3, 0, 1, 2), assess(0.01, 1)} {
		for _, test := range []Test{c.Kupiec, c.Independence, c.ConditionalCoverage, c.ESTest} {
			if !numeric.Finite(test.Stat + test.PValue) {
				t.Errorf("%d exceptions: %v", c.Exceptions, test)
			}
		}
	}
}

func TestASmallCaseWorkedOut(t *testing.T) {
	c := assess(0.1, 10, 3, 4, 5) // moves: five 0-0, one 0-1, one 1-0, two 1-1
	chain := 5*math.Log(5.0/6) + math.Log(1.0/6) + math.Log(1.0/3) + 2*math.Log(2.0/3)
	fixture.Near(t, "independence", c.Independence.Stat, 2*(chain-6*math.Log(6.0/9)-3*math.Log(3.0/9)), 1e-12)
	fixture.Near(t, "quantile loss", c.QuantileLoss, (7*0.1+3*2*0.9)/10, 1e-12)
	fixture.Near(t, "ES ratio", c.ESRatio, 1.5, 1e-12)
}

func TestBaselZones(t *testing.T) {
	for exceptions, want := range map[int]string{0: "green", 4: "green", 5: "yellow", 9: "yellow", 10: "red"} {
		if got := assess(0.01, 250, spaced(exceptions)...).Basel.Zone; got != want {
			t.Errorf("%d exceptions in 250: %s, want %s", exceptions, got, want)
		}
	}
	if got := assess(0.01, 1000, spaced(30)...); got.Basel.Exceptions != 0 || got.TrafficLight.Zone != "red" {
		t.Errorf("early exceptions: %v over the last year, %v over all", got.Basel, got.TrafficLight)
	}
}

// The expected values are R's: Box.test, ks.test (exact) and fBasics' jarqueberaTest.
func TestAgreesWithR(t *testing.T) {
	y := fixture.CSV(t, fixture.Reference(t, "sv-sim.csv")).Floats("y")
	d := fixture.Must(Describe(append([]float64{math.NaN()}, y...), 0))
	fixture.Near(t, "n", float64(d.N), 500, 0)
	fixture.Near(t, "sd", d.SD, 1.350341990, 1e-8)
	fixture.Near(t, "median", d.Median, 0.0969965, 1e-8)
	fixture.Near(t, "Jarque-Bera", d.Tests[0].Stat, 412.7147464, 1e-6)
	fixture.Near(t, "Ljung-Box", d.Tests[1].PValue, 0.2649546334, 1e-8)
	fixture.Near(t, "Ljung-Box on squares", d.Tests[2].Stat, 30.20858523, 1e-7)
	fixture.Near(t, "area", floats.Sum(d.Histogram.Density)*(d.Histogram.X[1]-d.Histogram.X[0]), 1, 1e-12)

	for i := range y {
		y[i] = numeric.NormalCDF(y[i])
	}
	ks := fixture.Must(Diagnose(y, 0)).Tests[2]
	fixture.Near(t, "Kolmogorov-Smirnov", ks.Stat, 0.05020479793, 1e-9)
	fixture.Near(t, "its p-value", ks.PValue, 0.1554210, 1e-3)
}

func TestAndersonDarlingCriticalValues(t *testing.T) {
	for statistic, want := range map[float64]float64{1.933: 0.10, 2.492: 0.05, 3.878: 0.01} {
		fixture.Near(t, "tail", andersonDarlingTail(statistic), want, 1e-4)
	}
}

func TestEveryTestRejectsARightModelOneTimeInTwenty(t *testing.T) {
	const runs, n, level = 600, 1000, 0.1
	rng, rejections := numeric.Stream(1), map[string]float64{}
	quantiles := numeric.Filled(n, level)
	for range runs {
		pit, other := make([]float64, n), make([]float64, n)
		for i := range pit {
			pit[i], other[i] = rng.Float64(), rng.Float64()
		}
		c := Assess(level, pit, pit, quantiles, quantiles)
		for _, test := range append(fixture.Must(Diagnose(pit, 0)).Tests,
			NamedTest{Name: "Kupiec", Test: c.Kupiec}, NamedTest{Name: "independence", Test: c.Independence},
			NamedTest{Name: "conditional", Test: c.ConditionalCoverage}, NamedTest{Name: "ES", Test: c.ESTest},
			NamedTest{Name: "Diebold-Mariano", Test: DieboldMariano(pit, other)}) {
			rejections[test.Name] += math.Floor(1.05-test.PValue) / runs
		}
	}
	for name, rate := range rejections {
		fixture.Near(t, name, rate, 0.05, 0.03)
	}
}

func TestQQEnvelopeIsExactInTheTails(t *testing.T) {
	const n = 5000
	pit := floats.Span(make([]float64, n), 0.5/n, 1-0.5/n)
	qq := fixture.Must(Diagnose(pit, 0)).QQ
	fixture.Near(t, "lower end for the minimum", numeric.NormalCDF(qq.Lower[0]), 1-math.Pow(0.975, 1.0/n), 1e-12)
	last := len(qq.Observed) - 1
	fixture.Near(t, "the maximum", qq.Observed[last], numeric.NormalQuantile(pit[n-1]), 0)
	if last > 500 {
		t.Errorf("%d points were kept", last+1)
	}
}
