package dist

// cubic is a polynomial in the distance from the left knot of a cell.
type cubic [4]float64

func (c *cubic) at(d float64) float64    { return c[0] + d*(c[1]+d*(c[2]+d*c[3])) }
func (c *cubic) slope(d float64) float64 { return c[1] + d*(2*c[2]+3*d*c[3]) }

// area integrates from 0 to d.
func (c *cubic) area(d float64) float64 { return d * (c[0] + d*(c[1]/2+d*(c[2]/3+d*c[3]/4))) }

// moment integrates u times the cubic from 0 to d.
func (c *cubic) moment(d float64) float64 { return d * d * (c[0]/2 + d*(c[1]/3+d*(c[2]/4+d*c[3]/5))) }

// addProduct adds (a + b*d) times p, whose degree must be under 3.
func (c *cubic) addProduct(p cubic, a, b float64) {
	for i := range c {
		c[i] += a * p[i]
		if i > 0 {
			c[i] += b * p[i-1]
		}
	}
}

// basis holds cubic B-splines that each integrate to 1. Spline k spans cells
// k..k+3, and cell i lies between knots i and i+1.
type basis struct {
	knots []float64
	// pieces[k][j] is spline k on cell k+j, and before[k][j] its mass left of that cell.
	pieces [][4]cubic
	before [][4]float64
}

func newBasis(knots []float64) *basis {
	count := len(knots) - 4
	b := &basis{knots: knots, pieces: make([][4]cubic, count), before: make([][4]float64, count)}
	for k := range count {
		mass := 0.0
		for j := range 4 {
			piece := &b.pieces[k][j]
			*piece = b.coxDeBoor(k, 3, k+j)
			for i := range piece {
				piece[i] *= 4 / (knots[k+4] - knots[k])
			}
			b.before[k][j] = mass
			mass += piece.area(knots[k+j+1] - knots[k+j])
		}
	}
	return b
}

// coxDeBoor returns B-spline k of the given degree on one cell.
func (b *basis) coxDeBoor(k, degree, cell int) (piece cubic) {
	if degree == 0 {
		if k == cell {
			piece[0] = 1
		}
		return piece
	}
	t := b.knots
	rising, falling := t[k+degree]-t[k], t[k+degree+1]-t[k+1]
	piece.addProduct(b.coxDeBoor(k, degree-1, cell), (t[cell]-t[k])/rising, 1/rising)
	piece.addProduct(b.coxDeBoor(k+1, degree-1, cell), (t[k+degree+1]-t[cell])/falling, -1/falling)
	return piece
}

// locate finds the cell of e by walking from a cell near it, as a grid's errors
// come in order. Beyond the knots it returns the outermost cell and false.
func (b *basis) locate(e float64, near int) (cell int, inside bool) {
	for e < b.knots[near] {
		if near == 0 {
			return near, false
		}
		near--
	}
	for e >= b.knots[near+1] {
		if near == len(b.knots)-2 {
			return near, false
		}
		near++
	}
	return near, true
}

// over returns the range first..end-1 of the splines that are not zero on a cell.
func (b *basis) over(cell int) (first, end int) { return max(cell-3, 0), min(cell+1, len(b.pieces)) }

// moments returns the mean and mean square of spline k, from its five knots.
func (b *basis) moments(k int) (mean, meanSquare float64) {
	var sum, squares float64
	for _, t := range b.knots[k : k+5] {
		sum, squares = sum+t, squares+t*t
	}
	return sum / 5, (sum*sum + squares) / 30
}
