package sv

import (
	"fmt"
	"math"

	"github.com/volscope/volscope/core/dist"
	"github.com/volscope/volscope/core/estimate"
	"github.com/volscope/volscope/core/fault"
	"github.com/volscope/volscope/core/model"
)

// Factor is a zero-mean AR(1) process. Phi and Sigma are per unit of gap.
type Factor struct{ Phi, Sigma float64 }

// StationarySD is the factor's unconditional standard deviation.
func (f Factor) StationarySD() float64 { return f.Sigma / math.Sqrt(1-f.Phi*f.Phi) }

// Step returns the persistence and the shock's standard deviation over a gap.
func (f Factor) Step(gap float64) (persistence, sd float64) {
	if gap == 1 {
		return f.Phi, f.Sigma
	}
	logPersistence := gap * math.Log(f.Phi)
	return math.Exp(logPersistence), f.StationarySD() * math.Sqrt(-math.Expm1(2*logPersistence))
}

// StepAdjoint turns derivatives by a step's persistence and by the log of its
// sd into derivatives by Phi and Sigma, and adds them to gradient.
func (f Factor) StepAdjoint(gap, byPersistence, byLogSD float64, gradient *Factor) {
	gradient.Sigma += byLogSD / f.Sigma
	if gap == 1 {
		gradient.Phi += byPersistence
		return
	}
	logPersistence := gap * math.Log(f.Phi)
	gradient.Phi += byPersistence*gap*math.Exp(logPersistence)/f.Phi +
		byLogSD*(f.Phi/(1-f.Phi*f.Phi)-gap/(f.Phi*math.Expm1(-2*logPersistence)))
}

// Params holds every parameter by role; those that the model lacks are zero.
// A gradient has the same form.
type Params struct {
	Mu                  float64
	Slow, Fast          Factor
	Rho                 float64
	Shape               []float64 // of the error law
	B0, B1, Psi, B2, B3 float64
	Beta                []float64
}

// slot ties a parameter's description to its place in Params.
type slot struct {
	estimate.Parameter
	value *float64
	// low and high are the open ends of the values that make a valid model.
	low, high float64
}

// Zero returns parameters of the model's shape, all zero.
func (m *Model) Zero() *Params {
	return &Params{Shape: make([]float64, len(m.errors.Shape)), Beta: make([]float64, m.covariates)}
}

// slots lists the parameters in their fixed order.
func (m *Model) slots(p *Params, size sizes) []slot {
	var slots []slot
	inf := math.Inf(1)
	free := func(name string, value *float64, unit float64) {
		slots = append(slots, slot{estimate.Parameter{Name: name, Scale: estimate.Linear(unit)}, value, -inf, inf})
	}
	correlation := func(name string, value *float64, limit float64) {
		slots = append(slots, slot{estimate.Parameter{Name: name, Scale: estimate.Logit{Low: -1, High: 1}, Min: -limit, Max: limit}, value, -1, 1})
	}
	factor := func(suffix string, f *Factor, limit float64) {
		correlation("phi"+suffix, &f.Phi, limit)
		if phi := &slots[len(slots)-1]; m.timed {
			// The bounds apply to the persistence over a typical gap.
			phi.Scale, phi.low = decayScale(size.gap), 0
			phi.Min, phi.Max = max(math.Pow(1e-6, 1/size.gap), 1e-300), min(math.Pow(limit, 1/size.gap), 1-1e-14)
			phi.Max = max(phi.Max, 1e-200)
		}
		least := 1e-3 / math.Sqrt(max(size.gap, 1))
		slots = append(slots, slot{estimate.Parameter{Name: "sigma" + suffix, Scale: estimate.Log{}, Min: least, Max: 5}, &f.Sigma, 0, inf})
	}
	free("mu", &p.Mu, 3)
	factor("", &p.Slow, 0.9999)
	if m.Factors == 2 {
		factor("2", &p.Fast, 0.98)
	}
	if m.Leverage != NoLeverage {
		correlation("rho", &p.Rho, 0.98)
	}
	for k, parameter := range m.errors.Shape {
		slots = append(slots, slot{parameter, &p.Shape[k], 0, inf})
	}
	if m.has(constant) {
		free("b0", &p.B0, size.y)
	}
	if m.has(lag) {
		free("b1", &p.B1, 1)
	}
	if m.has(movingMean) {
		correlation("psi", &p.Psi, 0.999)
	}
	if m.has(inVariance) {
		free("b2", &p.B2, 1/size.y)
	}
	if m.has(inVolatility) {
		free("b3", &p.B3, 1)
	}
	for j := range p.Beta {
		free(fmt.Sprint("beta", j+1), &p.Beta[j], size.coefficient(j))
	}
	return slots
}

// decayScale is the working scale of phi under gaps: minus the log of the decay
// rate over a gap of this length, which does not depend on the unit of time.
type decayScale float64

func (s decayScale) Working(phi float64) float64 { return -math.Log(-float64(s) * math.Log(phi)) }
func (s decayScale) Value(x float64) float64     { return math.Exp(-math.Exp(-x) / float64(s)) }
func (s decayScale) Slope(x float64) float64     { return s.Value(x) * math.Exp(-x) / float64(s) }

// Parameters describes the parameters for estimation on data, in the order of Pack.
func (m *Model) Parameters(data model.Data) []estimate.Parameter {
	return described(m.slots(m.Zero(), sizesOf(data)))
}

func described(slots []slot) []estimate.Parameter {
	parameters := make([]estimate.Parameter, len(slots))
	for i, s := range slots {
		parameters[i] = s.Parameter
	}
	return parameters
}

// Names lists the parameters in the order of Pack.
func (m *Model) Names() []string { return estimate.Names(described(m.slots(m.Zero(), unitSizes))) }

// Pack lists the values of p.
func (m *Model) Pack(p *Params) []float64 {
	var values []float64
	for _, s := range m.slots(p, unitSizes) {
		values = append(values, *s.value)
	}
	return values
}

// Unpack inverts Pack, and refuses values that make no valid model.
func (m *Model) Unpack(values []float64) (*Params, error) {
	p := m.Zero()
	for i, s := range m.slots(p, unitSizes) {
		if *s.value = values[i]; s.low < values[i] && values[i] < s.high {
			continue
		}
		if s.high > 1 {
			return nil, fault.Option("params.%s is %v, but must be finite and above %v", s.Name, values[i], s.low)
		}
		return nil, fault.Option("params.%s is %v, but must lie strictly between %v and %v", s.Name, values[i], s.low, s.high)
	}
	return p, nil
}

// Read checks parameters given by name.
func (m *Model) Read(params model.Params) (*Params, error) {
	values, err := model.Values(params, m.Names())
	if err != nil {
		return nil, err
	}
	p, err := m.Unpack(values)
	switch {
	case err != nil:
		return nil, err
	case m.Factors == 2 && p.Fast.Phi > p.Slow.Phi:
		return nil, fault.Option("params.phi2 is %v, but must not exceed phi (%v): the first factor is the slow one", p.Fast.Phi, p.Slow.Phi)
	case math.Abs(p.Mu) > 300 || p.LogVarianceSD() > 50:
		return nil, fault.Option("mu is %v and the log-variance has a standard deviation of %.3g, which overflows; mu must be within 300 of zero and that deviation at most 50", p.Mu, p.LogVarianceSD())
	}
	return p, nil
}

// Law returns the law of the errors.
func (m *Model) Law(p *Params) dist.Law { return m.errors.New(p.Shape) }

// LogVarianceSD is the unconditional standard deviation of h.
func (p *Params) LogVarianceSD() float64 {
	return math.Hypot(p.Slow.StationarySD(), p.Fast.StationarySD())
}

// MeanVariance is the unconditional mean of exp(h).
func (p *Params) MeanVariance() float64 {
	sd := p.LogVarianceSD()
	return math.Exp(p.Mu + sd*sd/2)
}

// HalfLife is the time in which a shock to the slow factor halves in size.
func (p *Params) HalfLife() float64 { return -math.Ln2 / math.Log(math.Abs(p.Slow.Phi)) }
