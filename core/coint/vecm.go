package coint

import (
	"cmp"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/volscope/volscope/core/fault"
)

// VECM is the error-correction model
//
//	Δy[t] = Σ Alpha[r] Beta[r]'y[t-1] + Σ ShortRun[j] Δy[t-1-j] + Deterministic·(1, t) + ε[t].
//
// A matrix is a list of rows, one for each series' equation. Time counts from
// 0 at the first row of the regression.
type VECM struct {
	Rank          int
	Alpha, Beta   [][]float64 // one vector for each relation, scaled as in RankTest
	ShortRun      [][][]float64
	Deterministic [][]float64   // the unrestricted terms
	VAR           [][][]float64 // the same model in levels: y[t] = Σ VAR[j] y[t-1-j] + ...
	Roots         []Root        // of the VAR's companion matrix, largest first
}

// Root is an eigenvalue. One of modulus 1 is a common trend; a larger one is explosive.
type Root struct{ Real, Imaginary, Modulus float64 }

func (s system) vecm(qr factor, relations []canonicalPair) (VECM, error) {
	m := VECM{Rank: len(relations), ShortRun: make([][][]float64, s.lags), VAR: make([][][]float64, s.lags+1)}
	for _, relation := range relations {
		m.Alpha, m.Beta = append(m.Alpha, relation.alpha), append(m.Beta, relation.beta)
	}
	for i := range s.series {
		longRun := make([]float64, s.changes-s.levels)
		for _, relation := range relations {
			floats.AddScaled(longRun, relation.alpha[i], relation.beta)
		}
		// The other coefficients regress what the relations leave of the change.
		b := make([]float64, s.levels)
		for j := range b {
			b[j] = qr.at(j, s.changes+i) - floats.Dot(qr.r[j*s.size:][s.levels:s.changes], longRun)
		}
		m.addEquation(i, longRun[:s.series], qr.solve(0, b), s.free().terms())
	}
	var err error
	m.Roots, err = companionRoots(m.VAR)
	return m, err
}

// addEquation appends row i of every matrix; b holds the free terms' coefficients, then the short-run ones.
func (m *VECM) addEquation(i int, longRun, b []float64, free int) {
	m.Deterministic = append(m.Deterministic, b[:free])
	levels := slices.Clone(longRun)
	levels[i]++
	for lag := range m.ShortRun {
		shortRun := b[free+lag*len(levels):][:len(levels)]
		m.ShortRun[lag] = append(m.ShortRun[lag], shortRun)
		floats.Add(levels, shortRun)
		m.VAR[lag] = append(m.VAR[lag], levels)
		levels = floats.ScaleTo(make([]float64, len(levels)), -1, shortRun)
	}
	m.VAR[len(m.ShortRun)] = append(m.VAR[len(m.ShortRun)], levels)
}

func companionRoots(matrices [][][]float64) ([]Root, error) {
	count := len(matrices[0])
	size := count * len(matrices)
	companion := mat.NewDense(size, size, nil)
	for lag, matrix := range matrices {
		for i, row := range matrix {
			copy(companion.RawRowView(i)[lag*count:], row)
		}
	}
	for i := count; i < size; i++ {
		companion.Set(i, i-count, 1)
	}
	var eigen mat.Eigen
	if !eigen.Factorize(companion, mat.EigenNone) {
		return nil, fault.New(fault.Numerical, "the roots of the implied VAR did not converge; use fewer lags")
	}
	var roots []Root
	for _, z := range eigen.Values(nil) {
		roots = append(roots, Root{real(z), imag(z), cmplx.Abs(z)})
	}
	slices.SortStableFunc(roots, func(a, b Root) int { return cmp.Compare(b.Modulus, a.Modulus) })
	return roots, nil
}
