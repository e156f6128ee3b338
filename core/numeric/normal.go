package numeric

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// LogSqrt2Pi is the logarithm of the normal density's normalising constant.
const LogSqrt2Pi = 0.918938533204672741780329736406

// Z95 is the half-width of a 95% normal interval, in standard deviations.
const Z95 = 1.959963984540054

// NormalPDF is the standard normal density.
func NormalPDF(z float64) float64 { return math.Exp(-z*z/2 - LogSqrt2Pi) }

// NormalCDF is the standard normal distribution function, accurate in the lower tail.
func NormalCDF(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

// NormalQuantile inverts NormalCDF. Probabilities that rounded to 0 or 1 are
// moved just inside, so the result is finite; NaN stays NaN.
func NormalQuantile(p float64) float64 {
	if math.IsNaN(p) {
		return p
	}
	return mathext.NormalQuantile(min(max(p, 1e-300), 1-0x1p-53))
}
