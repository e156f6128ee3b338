package garch

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/volscope/volscope/core/estimate"
	"github.com/volscope/volscope/core/fault"
	"github.com/volscope/volscope/core/model"
	"github.com/volscope/volscope/core/numeric"
)

const (
	// mostShare keeps the persistence just below 1.
	mostShare = 0.9999
	// leastGap keeps alpha = (alpha^gap)^(1/gap) from underflowing.
	leastGap = 0.02
)

// search holds coordinates in which the stationary models form a box. They
// follow the order of the parameters, with alpha + gamma in place of gamma, and
// in place of beta its share of the room that alpha and gamma leave below 1.
// Gaps are in units of the smallest, where the same constraint binds.
type search struct {
	model *Model
	data  model.Data // with the gaps rescaled
	unit  float64    // the smallest gap
	// guess holds the least-squares mean, and variance the mean square about it.
	guess    coefficients
	variance float64
	names    []string
	axes     []estimate.Parameter
}

func (m *Model) newSearch(data model.Data) (*search, error) {
	s := &search{model: m, data: data, unit: smallestGap(data.Gaps)}
	if s.unit < leastGap {
		return nil, fault.Data("the smallest gap is %.3g, so alpha and beta per unit of gap would underflow; measure the gaps in units of the smallest, after merging rows that are very close", s.unit)
	}
	if data.Gaps != nil {
		s.data.Gaps = floats.ScaleTo(make([]float64, len(data.Gaps)), 1/s.unit, data.Gaps)
	}
	slots := m.slots(&s.guess, data.Design())
	if err := s.regress(); err != nil {
		return nil, err
	}
	for _, slot := range slots[:len(slots)-len(data.X)] {
		s.names, s.axes = append(s.names, slot.name), append(s.axes, s.axis(slot.name))
	}
	for j, slot := range slots[len(slots)-len(data.X):] {
		typical := estimate.Linear(math.Sqrt(s.variance / meanSquare(data.X[j])))
		s.names, s.axes = append(s.names, slot.name), append(s.axes, estimate.Parameter{Name: slot.name, Scale: typical})
	}
	return s, nil
}

func (s *search) regress() error {
	columns := s.data.X
	constant := s.model.hasConstant(s.data.Design())
	if constant {
		columns = append([][]float64{numeric.Filled(len(s.data.Y), 1)}, columns...)
	}
	if len(columns) > 0 {
		solution, ok := numeric.LeastSquares(s.data.Y, columns)
		if !ok {
			return fault.Data("the covariates in x are collinear with each other or with the constant, or one is all zero; remove the redundant column")
		}
		if constant {
			s.guess.b0, solution = solution[0], solution[1:]
		}
		s.guess.loadings = solution
	}
	s.variance = meanSquare(s.guess.residuals(s.data))
	if s.variance < 1e-20*meanSquare(s.data.Y) {
		return fault.Data("the covariates in x explain the returns exactly, so there is no volatility to estimate; remove the column that repeats them")
	}
	return nil
}

func (s *search) axis(name string) estimate.Parameter {
	switch name {
	case "omega":
		return estimate.Parameter{Name: name, Scale: estimate.Log{}, Min: 1e-9 * s.variance, Max: 1e4 * s.variance}
	case "alpha":
		return estimate.Parameter{Name: name, Scale: estimate.Linear(0.1), Max: mostShare}
	case "gamma":
		return estimate.Parameter{Name: "alpha + gamma", Scale: estimate.Linear(0.1), Max: mostShare}
	case "beta":
		name = "beta/(1 - alpha)"
		if s.model.asymmetric {
			name = "beta/(1 - alpha - gamma/2)"
		}
		return estimate.Parameter{Name: name, Scale: estimate.Linear(0.2), Max: mostShare}
	case "nu":
		return estimate.Parameter{Name: name, Scale: estimate.Log{Above: 2}, Min: 2.05, Max: 500}
	}
	return estimate.Parameter{Name: name, Scale: estimate.Linear(math.Sqrt(s.variance))}
}

// starts holds a persistent and a short-lived variance, since outliers can give each a maximum.
func (s *search) starts() [][]float64 {
	var starts [][]float64
	for _, weights := range [][2]float64{{0.07, 0.9}, {0.25, 0.3}} {
		c := s.guess
		c.alpha, c.beta, c.nu, c.omega = weights[0], weights[1], 8, s.variance
		if s.model.spec.Arch {
			c.beta = 0
		}
		if s.data.Gaps == nil {
			c.omega *= 1 - c.persistence()
		}
		starts = append(starts, s.pack(c))
	}
	return starts
}

// scaled returns the coefficients at a point, per smallest gap.
func (s *search) scaled(point []float64) *coefficients {
	c := &coefficients{}
	for i, slot := range s.model.slots(c, s.data.Design()) {
		*slot.value = point[i]
	}
	if s.model.asymmetric {
		c.gamma -= c.alpha
	}
	c.beta *= 1 - c.alpha - c.gamma/2
	return c
}

// pack inverts scaled.
func (s *search) pack(c coefficients) []float64 {
	c.beta /= max(1-c.alpha-c.gamma/2, 1-mostShare)
	c.gamma += c.alpha
	return s.list(c)
}

// parameters returns the model's parameters at a point.
func (s *search) parameters(point []float64) []float64 {
	return s.list(s.scaled(point).per(1 / s.unit))
}

// coordinates returns the point of the model's parameters.
func (s *search) coordinates(c *coefficients) []float64 { return s.pack(c.per(s.unit)) }

// per returns the coefficients for gaps measured in the given unit.
func (c *coefficients) per(unit float64) coefficients {
	rescaled := *c
	rescaled.alpha, rescaled.beta = math.Pow(c.alpha, unit), math.Pow(c.beta, unit)
	return rescaled
}

func (s *search) list(c coefficients) []float64 {
	slots := s.model.slots(&c, s.data.Design())
	values := make([]float64, len(slots))
	for i, slot := range slots {
		values[i] = *slot.value
	}
	return values
}
