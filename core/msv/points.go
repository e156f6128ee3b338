package msv

import (
	"math"
	"sync"

	"github.com/volscope/volscope/core/internal/vec"
	"github.com/volscope/volscope/core/numeric"
)

// The filter and its forecasts average over a shifted lattice and its mirror
// image. Rows take turns among several shifts, so that errors do not add up.
const (
	latticeSize = 256
	pointCount  = 2 * latticeSize
	pointSets   = 61
)

// points is an evenly spread stand-in for a random sample, stored by dimension.
type points struct {
	// normal has a mean of exactly 0 and exactly the identity as its covariance.
	normal      []float64
	uniform     []float64 // on (-1, 1), for the values that zeros stand for
	halfSquares []float64 // half the squared length of each normal point
}

func column(byDimension []float64, i int) []float64 { return byDimension[i*pointCount:][:pointCount] }

// newPoints gives a point and its image the same uniform values, which cancels those values' effect on the mean.
func newPoints(dimensions, set int) *points {
	p := &points{make([]float64, dimensions*pointCount), make([]float64, dimensions*pointCount), make([]float64, pointCount)}
	steps, rng := latticeSteps(), numeric.Stream(0, set)
	coordinate := func(k, axis int, shift float64) float64 {
		x := float64(k*steps[axis]%latticeSize)/latticeSize + shift
		return x - math.Floor(x)
	}
	moments := newMatrix(dimensions)
	for i := range dimensions {
		normal, uniform := column(p.normal, i), column(p.uniform, i)
		normalShift, uniformShift := rng.Float64(), rng.Float64()
		for k := range latticeSize {
			normal[k], uniform[k] = numeric.NormalQuantile(coordinate(k, i, normalShift)), 2*coordinate(k, dimensions+i, uniformShift)-1
			normal[latticeSize+k], uniform[latticeSize+k] = -normal[k], uniform[k]
		}
		for j := range i + 1 {
			moments.setPair(i, j, vec.Dot(normal, column(p.normal, j))/pointCount)
		}
	}
	whitener, point := moments.cholesky(), make([]float64, dimensions)
	for k := range pointCount {
		for i := range point {
			point[i] = column(p.normal, i)[k]
		}
		whitener.forward(point)
		for i, value := range point {
			column(p.normal, i)[k] = value
		}
		p.halfSquares[k] = dot(point, point) / 2
	}
	return p
}

// usePoints takes the points that belong to a row.
func (f *filter) usePoints(row int) {
	set := row % pointSets
	if f.sets[set] == nil {
		f.sets[set] = newPoints(len(f.assets), set)
	}
	f.points = f.sets[set]
}

// latticeSteps generates a rank-1 lattice axis by axis, each time taking the
// step that least raises the worst-case error for smooth integrands.
var latticeSteps = sync.OnceValue(func() (steps [2 * maxAssets]int) {
	factor := func(k, step int) float64 {
		x := float64(k*step%latticeSize) / latticeSize
		return 1 + x*x - x + 1.0/6
	}
	products := numeric.Filled(latticeSize, 1)
	for axis := range steps {
		least := math.Inf(1)
		for step := 1; step < latticeSize/2; step += 2 {
			sum := 0.0
			for k, product := range products {
				sum += product * factor(k, step)
			}
			if sum < least-1e-9 { // ties must not turn on rounding
				least, steps[axis] = sum, step
			}
		}
		for k := range products {
			products[k] *= factor(k, steps[axis])
		}
	}
	return steps
})
