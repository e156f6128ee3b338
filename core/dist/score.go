package dist

import (
	"math"

	"github.com/volscope/volscope/core/model"
)

// LogScore is the log density of y under law. With a resolution d, a zero
// scores log(P(|y| < d/2)/d), so that every family is paid alike for it.
func LogScore(law model.Predictive, y, resolution float64) float64 {
	score := law.LogDensity(y)
	if y != 0 || resolution == 0 || math.IsNaN(score) {
		return score
	}
	if mass := law.CDF(resolution/2) - law.CDF(-resolution/2); mass > 1e-9 {
		return math.Log(mass / resolution)
	}
	return score // the difference is lost in rounding
}
