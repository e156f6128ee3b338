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

// NormalBetween is the standard normal probability of low..high, accurate in both tails.
func NormalBetween(low, high float64) float64 {
	if low > 0 {
		low, high = -high, -low
	}
	return NormalCDF(high) - NormalCDF(low)
}

// The lower tail is tabulated as cubic Hermite pieces, out to tailReach.
const tailReach, cellsPerUnit = 9, 128

var tailCells = func() (cells [tailReach * cellsPerUnit][4]float64) {
	const width = 1.0 / cellsPerUnit
	for i := range cells {
		near, far := float64(i)*width, float64(i+1)*width
		rise, first, last := NormalCDF(-far)-NormalCDF(-near), -width*NormalPDF(near), -width*NormalPDF(far)
		cells[i] = [4]float64{NormalCDF(-near), first, 3*rise - 2*first - last, first + last - 2*rise}
	}
	return cells
}()

// NormalCDFs sets dst = NormalCDF(z) for inner loops, where math.Erfc took most
// of the time. It is good to 1e-11, and to 1e-7 of the value in the lower tail.
func NormalCDFs(dst, z []float64) {
	for i, x := range z[:len(dst)] {
		position := math.Abs(x) * cellsPerUnit
		if inside := position < tailReach*cellsPerUnit; !inside {
			dst[i] = NormalCDF(x)
			continue
		}
		k := int(position)
		c, d := &tailCells[k], position-float64(k)
		tail := c[0] + d*(c[1]+d*(c[2]+d*c[3]))
		if x > 0 {
			tail = 1 - tail
		}
		dst[i] = tail
	}
}

// NormalQuantile inverts NormalCDF. Probabilities that rounded to 0 or 1 are
// moved just inside, so the result is finite; NaN stays NaN.
func NormalQuantile(p float64) float64 {
	if math.IsNaN(p) {
		return p
	}
	return mathext.NormalQuantile(Clamp(p, 1e-300, 1-0x1p-53))
}
