package garch

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/volscope/volscope/core/dist"
	"github.com/volscope/volscope/core/fault"
	"github.com/volscope/volscope/core/model"
	"github.com/volscope/volscope/core/numeric"
)

// burnIn is the number of rows that a simulation discards to forget its start.
const burnIn = 1000

// prepare checks data and params. Only the first train rows decide whether the
// params suit the gaps, so that a later gap cannot undo an earlier forecast.
func (m *Model) prepare(data model.Data, params model.Params, train int) (*coefficients, error) {
	if err := data.Check(); err != nil {
		return nil, err
	}
	return m.read(params, data.Slice(0, train).Design())
}

// filter runs the recursion, and refuses one that overflows.
func (m *Model) filter(data model.Data, params model.Params, train int) (*coefficients, filtered, error) {
	c, err := m.prepare(data, params, train)
	if err != nil {
		return nil, filtered{}, err
	}
	f := c.run(data, train)
	if !numeric.Finite(f.variances[len(data.Y)-1]) {
		return nil, f, errOverflow
	}
	return c, f, nil
}

var errOverflow = fault.New(fault.Numerical, "the variance overflows with these parameters; alpha + beta should be below 1, and the returns of ordinary size")

// LogLik returns the log-likelihood, with halts treated as missing.
func (m *Model) LogLik(data model.Data, params model.Params) (float64, error) {
	c, err := m.prepare(data, params, len(data.Y))
	if err != nil {
		return 0, err
	}
	data, _ = data.WithoutHalts()
	logLik := c.logLik(data, m.spec.Resolution, make([]float64, len(data.Y)))
	if !numeric.Finite(logLik) {
		return 0, errOverflow
	}
	return logLik, nil
}

// Filter returns four equal paths, because earlier rows fix the variance.
func (m *Model) Filter(data model.Data, params model.Params) (*model.Paths, error) {
	data, warnings := data.WithoutHalts()
	c, f, err := m.filter(data, params, len(data.Y))
	if err != nil {
		return nil, err
	}
	law, unit := c.errors()
	volatility, pit := f.variances, numeric.Missing(len(data.Y))
	for t, v := range f.variances {
		volatility[t] = math.Sqrt(v)
		if u := f.residuals[t]; t >= f.first && !math.IsNaN(u) {
			pit[t] = law.CDF(u / (unit * volatility[t]))
		}
	}
	paths := &model.Paths{
		Predicted: volatility, Filtered: slices.Clone(volatility), Smoothed: slices.Clone(volatility), Viterbi: slices.Clone(volatility),
		PIT: pit, LongRun: math.NaN(), HalfLife: math.NaN(), Warnings: warnings,
	}
	switch {
	case data.Gaps != nil:
		paths.LongRun, paths.HalfLife = math.Sqrt(c.omega), c.halfLifeOver(data.Gaps)
	case !m.ewma && c.persistence() < 1:
		paths.LongRun, paths.HalfLife = math.Sqrt(c.omega/(1-c.persistence())), -math.Ln2/math.Log(c.persistence())
	}
	return paths, nil
}

// halfLifeOver is the time, in units of gap, in which a shock halves at the
// average rate that these gaps give.
func (c *coefficients) halfLifeOver(gaps []float64) float64 {
	var elapsed, decay float64
	larger, smaller := max(c.alpha, c.beta), min(c.alpha, c.beta)
	if larger == 0 {
		return 0
	}
	for _, gap := range gaps[1:] {
		elapsed += gap
		decay -= gap*math.Log(larger) + math.Log1p(math.Pow(smaller/larger, gap))
	}
	return math.Ln2 * elapsed / decay
}

// Predict gives the law of each row from the given one on. With no training
// rows, the start of the recursion comes from all rows, as in LogLik.
func (m *Model) Predict(data model.Data, params model.Params, from int, visit func(t int, law model.Predictive)) error {
	train := min(from, len(data.Y))
	if from <= 0 {
		train = len(data.Y)
	}
	c, f, err := m.filter(data, params, train)
	if err != nil {
		return err
	}
	errors, unit := c.errors()
	law := dist.Shifted(errors, 0, 1)
	for t := max(from, 0); t < len(data.Y); t++ {
		law.Locations[0], law.Scales[0] = c.mean(data.X, t), unit*math.Sqrt(f.variances[t])
		visit(t, law)
	}
	return nil
}

// Simulate draws a series. With gaps it starts at the long-run variance.
func (m *Model) Simulate(design model.Design, params model.Params, rng *rand.Rand) (model.Path, error) {
	if m.ewma {
		return model.Path{}, fault.Option("the family ewma has no long-run level to simulate from; use garch")
	}
	if err := design.Check(); err != nil {
		return model.Path{}, err
	}
	c, err := m.read(params, design)
	if err != nil {
		return model.Path{}, err
	}
	s := m.newSimulator(c, design, rng)
	if design.Gaps != nil {
		return s.draw(c.omega), nil
	}
	if c.persistence() >= 1 {
		return model.Path{}, fault.Option("alpha + gamma/2 + beta is %.4g, but must be below 1 for the variance to have a long-run level", c.persistence())
	}
	v := c.omega / (1 - c.persistence())
	for range burnIn {
		v = s.next(0, v, s.shock(v))
	}
	return s.draw(v), nil
}

// Continue draws continuations from the variance that the last row implies.
func (m *Model) Continue(data model.Data, params model.Params, future model.Design, count int, rng *rand.Rand, visit func(model.Path)) error {
	c, f, err := m.filter(data, params, len(data.Y))
	if err != nil {
		return err
	}
	if err := future.Check(); err != nil {
		return err
	}
	if len(future.X) != len(data.X) || (future.Gaps == nil) != (data.Gaps == nil) {
		return fault.Option("the future must have gaps and covariates exactly where the data has them")
	}
	s, last := m.newSimulator(c, future, rng), len(data.Y)-1
	v := s.next(0, f.variances[last], f.residuals[last])
	for range count {
		visit(s.draw(v))
	}
	return nil
}

// simulator draws paths over one design, each into the same memory.
type simulator struct {
	recursion
	law              dist.Law
	unit, resolution float64
	rng              *rand.Rand
	x                [][]float64
	path             model.Path
}

func (m *Model) newSimulator(c *coefficients, design model.Design, rng *rand.Rand) *simulator {
	law, unit := c.errors()
	path := model.Path{Y: make([]float64, design.N), H: make([]float64, design.N), Volatility: make([]float64, design.N)}
	return &simulator{newRecursion(c, design.Gaps), law, unit, m.spec.Resolution, rng, design.X, path}
}

func (s *simulator) shock(v float64) float64 { return s.unit * math.Sqrt(v) * s.law.Rand(s.rng) }

// draw starts from v, the variance of the first row.
func (s *simulator) draw(v float64) model.Path {
	var u float64
	for t := range s.path.Y {
		if t > 0 {
			v = s.next(t, v, u)
		}
		u = s.shock(v)
		y := s.mean(s.x, t) + u
		if math.Abs(y) < s.resolution/2 {
			y = 0
		}
		s.path.Y[t], s.path.H[t], s.path.Volatility[t] = y, math.Log(v), math.Sqrt(v)
	}
	return s.path
}
