package estimate

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// boxedNewtonStep maximises gradient'd - d'(curvature)d/2 over low <= d <= high
// by an active-set method. The box must contain 0.
func boxedNewtonStep(curvature *mat.SymDense, gradient, low, high []float64) []float64 {
	n := len(gradient)
	step, held := make([]float64, n), make([]bool, n)
	slope := func(i int) float64 {
		sum := gradient[i]
		for j, d := range step {
			sum -= curvature.At(i, j) * d
		}
		return sum
	}
	pushesOut := func(i int) bool {
		return step[i] <= low[i] && slope(i) <= 0 || step[i] >= high[i] && slope(i) >= 0
	}
	for i := range held {
		held[i] = pushesOut(i)
	}
	for range 4 * n {
		var free []int
		var slopes []float64
		for i := range held {
			if !held[i] {
				free, slopes = append(free, i), append(slopes, slope(i))
			}
		}
		if blocked := advance(step, solveOn(curvature, free, slopes), free, low, high); blocked >= 0 {
			held[blocked] = true
			continue
		}
		released := false
		for i := 0; i < n && !released; i++ {
			if held[i] && !pushesOut(i) {
				held[i], released = false, true
			}
		}
		if !released {
			break
		}
	}
	return step
}

// advance adds as much of move to the free entries of step as the box allows,
// and returns the entry that met its side, or -1.
func advance(step, move []float64, free []int, low, high []float64) (blocked int) {
	length, blocked, side := 1.0, -1, 0.0
	for k, i := range free {
		limit := high[i]
		if move[k] < 0 {
			limit = low[i]
		}
		if room := (limit - step[i]) / move[k]; move[k] != 0 && room < length {
			length, blocked, side = max(room, 0), i, limit
		}
	}
	for k, i := range free {
		step[i] += length * move[k]
	}
	if blocked >= 0 {
		step[blocked] = side
	}
	return blocked
}

// solveOn solves the system restricted to the given axes.
func solveOn(a *mat.SymDense, axes []int, right []float64) []float64 {
	if len(axes) == 0 {
		return nil
	}
	part := restrict(a, axes)
	var solution mat.VecDense
	var factors mat.Cholesky
	if !factors.Factorize(part) || factors.SolveVecTo(&solution, mat.NewVecDense(len(right), right)) != nil {
		// Rounding has made it singular.
		inverse := withEigenvalues(part, func(value float64) float64 { return 1 / (math.Abs(value) + ridge) })
		solution.MulVec(inverse, mat.NewVecDense(len(right), right))
	}
	return solution.RawVector().Data
}

func restrict(a *mat.SymDense, axes []int) *mat.SymDense {
	var part mat.SymDense
	part.SubsetSym(a, axes)
	return &part
}

// withEigenvalues returns a with each eigenvalue replaced by change's result.
// A matrix that is not finite counts as zero.
func withEigenvalues(a *mat.SymDense, change func(float64) float64) *mat.SymDense {
	n := a.SymmetricDim()
	var eigen mat.EigenSym
	if sum := floats.Sum(a.RawSymmetric().Data); sum-sum != 0 || !eigen.Factorize(a, true) {
		eigen.Factorize(mat.NewSymDense(n, nil), true)
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	result := mat.NewSymDense(n, nil)
	for k, value := range eigen.Values(nil) {
		result.SymRankOne(result, change(value), vectors.ColView(k))
	}
	return result
}
