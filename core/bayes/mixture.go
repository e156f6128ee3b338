package bayes

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/volscope/volscope/core/internal/vec"
	"github.com/volscope/volscope/core/numeric"
)

// ellipse is the centre and spread of a normal or t law. gonum's versions of
// those allocate on every evaluation and cannot be sent to a worker.
type ellipse struct {
	Centre []float64
	// Root is the lower Cholesky factor of the spread, row by row.
	Root      []float64
	LogVolume float64
}

// newEllipse adds to the diagonal whatever makes spread positive definite.
func newEllipse(centre []float64, spread *mat.SymDense) ellipse {
	d := len(centre)
	var factors mat.Cholesky
	for jitter := 1e-12; !factors.Factorize(spread); jitter *= 10 {
		if jitter > 1 {
			spread.Zero()
		}
		for i := range d {
			spread.SetSym(i, i, spread.At(i, i)+jitter)
		}
	}
	root := mat.NewTriDense(d, mat.Lower, nil)
	factors.LTo(root)
	return ellipse{centre, root.RawTriangular().Data, factors.LogDet() / 2}
}

func (e ellipse) spread() *mat.SymDense {
	var spread mat.SymDense
	spread.SymOuterK(1, mat.NewDense(len(e.Centre), len(e.Centre), e.Root))
	return &spread
}

// distance is the squared Mahalanobis distance of point. It overwrites scratch.
func (e ellipse) distance(point, scratch []float64) float64 {
	d, sum := len(point), 0.0
	for i, x := range point {
		x -= e.Centre[i]
		for j, weight := range e.Root[i*d : i*d+i] {
			x -= weight * scratch[j]
		}
		scratch[i] = x / e.Root[i*d+i]
		sum += scratch[i] * scratch[i]
	}
	return sum
}

// logNormal is the normal log density at a squared distance.
func (e ellipse) logNormal(distance float64) float64 {
	return -distance/2 - e.LogVolume - float64(len(e.Centre))*numeric.LogSqrt2Pi
}

// scatter returns from plus a normal draw with this spread times size^2.
func (e ellipse) scatter(from []float64, size float64, rng *rand.Rand) []float64 {
	d := len(from)
	noise, point := make([]float64, d), make([]float64, d)
	for i := range point {
		noise[i] = size * rng.NormFloat64()
		point[i] = from[i] + vec.Dot(noise[:i+1], e.Root[i*d:])
	}
	return point
}

// fitEllipse takes the weighted moments of points, which are worth count
// independent ones, and shrinks them toward a guess that is worth guessCount.
func fitEllipse(points [][]float64, weights []float64, count float64, guess ellipse, guessCount float64) ellipse {
	d, share := len(guess.Centre), count/(count+guessCount)
	unit := share / (vec.Sum(weights) + 1e-300)
	centre, spread := floats.ScaleTo(make([]float64, d), 1-share, guess.Centre), guess.spread()
	for k, point := range points {
		vec.AddScaled(centre, point, unit*weights[k])
	}
	spread.ScaleSym(1-share, spread)
	sums, offset := spread.RawSymmetric().Data, make([]float64, d)
	for k, point := range points {
		vec.Combine(offset, point, centre, 1, -1, 0)
		for i, x := range offset {
			vec.AddScaled(sums[i*d+i:(i+1)*d], offset[i:], unit*weights[k]*x)
		}
	}
	return newEllipse(centre, spread)
}

// component is a t law, widened by Size, and its share of a mixture.
type component struct {
	Ellipse      ellipse
	Weight, Size float64
}

// mixture is a heavy-tailed approximation of the posterior.
type mixture []component

// A wide component takes a small share, so that chains leave the tails quickly.
const (
	wideShare = 0.09
	wideSize  = 1.7
)

// degrees of freedom grow with the dimension, which keeps the tails equally heavy.
func (m mixture) degrees() int { return 6 + len(m[0].Ellipse.Centre) }

func (m mixture) draw(rng *rand.Rand) []float64 {
	k := 0
	for u := rng.Float64(); k < len(m)-1 && u > m[k].Weight; k++ {
		u -= m[k].Weight
	}
	chiSquare := 0.0
	for range m.degrees() {
		z := rng.NormFloat64()
		chiSquare += z * z
	}
	return m[k].Ellipse.scatter(m[k].Ellipse.Centre, m[k].Size*math.Sqrt(float64(m.degrees())/chiSquare), rng)
}

// logDensity omits a constant.
func (m mixture) logDensity(point []float64) float64 {
	nu, d := float64(m.degrees()), float64(len(point))
	terms, scratch := make([]float64, len(m)), make([]float64, len(point))
	for k, c := range m {
		distance := c.Ellipse.distance(point, scratch) / (c.Size * c.Size)
		terms[k] = math.Log(c.Weight) - c.Ellipse.LogVolume - d*math.Log(c.Size) - (nu+d)/2*math.Log1p(distance/nu)
	}
	return floats.LogSumExp(terms)
}

// fitMixture describes points, which are worth count independent ones and have
// the moments of whole, by as many components as they can support. It adds a wide
// one, and one at each of the other modes.
func fitMixture(points [][]float64, count float64, whole ellipse, others []mode) mixture {
	const mostParts, iterations = 4, 6
	d := len(whole.Centre)
	m := mixture{{whole, 1, 1}}
	if parts := min(int(count)/(d*(d+3)), mostParts); parts > 1 {
		m = make(mixture, parts)
		shares := slice(points, parts, whole)
		for range iterations {
			for k, share := range shares {
				weight := max(stat.Mean(share, nil), 1e-3)
				m[k] = component{fitEllipse(points, share, weight*count, whole, float64(d)), weight, 1}
			}
			m.assign(points, shares)
		}
	}
	m = append(m, component{whole, wideShare, wideSize})
	for _, other := range others {
		m = append(m, component{other.ellipse, wideShare, 1})
	}
	total := 0.0
	for _, c := range m {
		total += c.Weight
	}
	for k := range m {
		m[k].Weight /= total
	}
	return m
}

// slice starts EM by dividing points along the axis on which their spread
// depends most, as that of mu does on phi.
func slice(points [][]float64, parts int, whole ellipse) (shares [][]float64) {
	d, spread := len(whole.Centre), whole.spread()
	standard := func(point []float64, i int) float64 { return (point[i] - whole.Centre[i]) / math.Sqrt(spread.At(i, i)) }
	coskewness, squares := make([]float64, d*d), make([]float64, d)
	for _, point := range points {
		whole.distance(point, squares)
		vec.Product(squares, squares, squares, 1, -1)
		for i := range d {
			vec.AddScaled(coskewness[i*d:(i+1)*d], squares, standard(point, i))
		}
	}
	for i := range squares {
		squares[i] = floats.Norm(coskewness[i*d:(i+1)*d], 2)
	}
	axis := floats.MaxIdx(squares)
	for range parts {
		shares = append(shares, make([]float64, len(points)))
	}
	for j, point := range points {
		shares[min(int(numeric.NormalCDF(standard(point, axis))*float64(parts)), parts-1)][j] = 1
	}
	return shares
}

// assign is EM's expectation step: it divides each point among normal components.
func (m mixture) assign(points, shares [][]float64) {
	scratch, totals := make([]float64, len(points[0])), make([]float64, len(points))
	for k, c := range m {
		logWeight := math.Log(c.Weight)
		for j, point := range points {
			shares[k][j] = logWeight + c.Ellipse.logNormal(c.Ellipse.distance(point, scratch))
		}
		vec.Exp(shares[k], shares[k])
		vec.Affine(shares[k], shares[k], 1, 1e-300)
		vec.AddScaled(totals, shares[k], 1)
	}
	for _, share := range shares {
		vec.Div(share, share, totals)
	}
}
