package numeric

import "math"

// Root finds a zero of f between a and b, where it has the values fa and fb of
// opposite signs, to within tolerance. gonum has no root finder; this is
// Chandrupatla's method: inverse quadratic steps where safe, else bisection.
func Root(f func(float64) float64, a, b, fa, fb, tolerance float64) float64 {
	// a is the newest point, b the other end of the bracket, c the one dropped.
	share := fa / (fa - fb)
	if !Finite(share) {
		share = 0.5
	}
	for range 200 {
		width := math.Abs(b - a)
		if fa == 0 || fb == 0 || width <= tolerance {
			break
		}
		margin := tolerance / (2 * width)
		x := a + min(max(share, margin), 1-margin)*(b-a)
		fx := f(x)
		c, fc := a, fa
		if (fx > 0) != (fa > 0) {
			c, fc, b, fb = b, fb, a, fa
		}
		a, fa = x, fx
		share = 0.5
		if xi, phi := (a-b)/(c-b), (fa-fb)/(fc-fb); phi*phi < xi && (1-phi)*(1-phi) < 1-xi {
			share = fa/(fb-fa)*fc/(fb-fc) + (c-a)/(b-a)*fa/(fc-fa)*fb/(fc-fb)
		}
	}
	if math.Abs(fa) < math.Abs(fb) {
		return a
	}
	return b
}

// RisingRoot finds the zero of an increasing function by walking from start,
// in steps that double, until the sign changes. It is NaN if that never happens.
func RisingRoot(f func(float64) float64, start, step, tolerance float64) float64 {
	a, fa := start, f(start)
	if fa > 0 {
		step = -step
	}
	for range 200 {
		b := a + step
		fb := f(b)
		if fa*fb <= 0 {
			return Root(f, a, b, fa, fb, tolerance)
		}
		a, fa, step = b, fb, 2*step
	}
	return math.NaN()
}
