package msv

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/volscope/volscope/core/fault"
	"github.com/volscope/volscope/core/internal/vec"
	"github.com/volscope/volscope/core/model"
	"github.com/volscope/volscope/core/numeric"
	"github.com/volscope/volscope/core/sv"
)

// The priors of Dutta, Ravishanker and Basu.
const (
	muVariance     = 10.0
	phiVariance    = 0.5 // of a normal about 0, cut to (0, 1)
	precisionShape = 2.5 // 1/sigma^2 is gamma
	precisionRate  = 0.025
	lkjShape       = 1.2
)

// priors places those laws on the data's scales.
type priors struct {
	Centres []float64 // the mean of each mu
	Unit    float64   // the gap to which phi and sigma refer
}

// choosePriors by default centres mu on the log mean square and refers to the
// median gap, so that no unit matters. "ksc" takes the units as they are given.
func choosePriors(choice any, data Data) (*priors, error) {
	name, isName := choice.(string)
	if choice != nil && !isName {
		return nil, fault.Option(`the multivariate model takes priors by name only; use "default" or "ksc"`)
	}
	name, err := fault.Choose("priors", name, "default", "ksc")
	p := &priors{make([]float64, len(data.Y)), 1}
	if name == "default" {
		p.Unit = model.TypicalGap(data.Gaps)
		for i, column := range data.Y {
			y := numeric.Present(column)
			p.Centres[i] = math.Log(vec.Dot(y, y) / float64(len(y)))
		}
	}
	return p, err
}

// level is the log density of asset i's mu.
func (p *priors) level(i int, mu float64) float64 {
	return -(mu-p.Centres[i])*(mu-p.Centres[i])/(2*muVariance) - math.Log(2*math.Pi*muVariance)/2
}

// asset returns the log density of asset i's theta, and its gradient.
func (p *priors) asset(i int, at theta) (float64, theta) {
	decay := math.Exp(at[1])
	phiSquared, renewed := math.Exp(-2*decay), -math.Expm1(-2*decay)
	ratio := precisionRate / (math.Exp(at[2]) * renewed) // over sigma^2
	logGamma, _ := math.Lgamma(precisionShape)
	phiMass := math.Sqrt(2*math.Pi*phiVariance) * (numeric.NormalCDF(1/math.Sqrt(phiVariance)) - 0.5)

	ofPhi := -phiSquared/(2*phiVariance) - math.Log(phiMass) + at[1] - decay
	ofSigma := precisionShape*math.Log(ratio) - ratio - logGamma
	byLogSigmaSquared := ratio - precisionShape
	return p.level(i, at[0]) + ofPhi + ofSigma, theta{
		(p.Centres[i] - at[0]) / muVariance,
		1 + decay*(phiSquared/phiVariance-1+byLogSigmaSquared*2*phiSquared/renewed),
		byLogSigmaSquared,
	}
}

// logLKJ is the log density of a correlation matrix (Lewandowski, Kurowicka and Joe).
func logLKJ(r matrix) float64 {
	density := (lkjShape - 1) * r.cholesky().logDet()
	for k := 1.0; k < float64(r.Size); k++ {
		shape := lkjShape + (k-1)/2
		density -= k * ((2*shape-1)*math.Ln2 + mathext.Lbeta(shape, shape))
	}
	return density
}

// theta returns the asset's parameters on the sampler's scale, for gaps measured in this unit.
func (a asset) theta(unit float64) theta {
	// The sampler has no negative phi, and takes one as no persistence at all.
	decay := min(-unit*math.Log(max(a.Phi, 0)), 1e6)
	return theta{a.Mu, math.Log(decay), 2 * math.Log(a.StationarySD())}
}

// asset inverts asset.theta.
func (t theta) asset(unit float64) asset {
	decay := math.Exp(t[1]) / unit
	return asset{t[0], sv.Factor{Phi: math.Exp(-decay), Sigma: math.Sqrt(math.Exp(t[2]) * -math.Expm1(-2*decay))}}
}
