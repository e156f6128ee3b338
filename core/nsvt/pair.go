package nsvt

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/volscope/volscope/core/regression"
)

// pairLaw is the joint law of two residuals.
type pairLaw struct {
	gauss
	sigma2         float64
	constant, byNu float64 // the part of the log density that no residual enters, and its slope at fixed nu*sigma2
}

func newPairLaw(p params) pairLaw {
	phi, a := p.nu/2, (p.nu+1)/2
	return pairLaw{
		gauss:    newGauss(p.nu),
		sigma2:   p.sigma2,
		constant: 2*(lgamma(a)-lgamma(phi)) - math.Log(math.Pi*p.nu*p.sigma2),
		byNu:     mathext.Digamma(a) - mathext.Digamma(phi),
	}
}

// pair is what two residuals say. Given a hidden count, their precisions are independent.
type pair struct {
	logDensity   float64
	byNu         float64 // slope of logDensity at fixed nu*sigma2
	tau          float64 // mean of the count
	zeta1, zeta2 float64 // means of the precisions
}

// pair evaluates the law for residuals whose precisions have correlation r.
func (l *pairLaw) pair(e1, e2, r float64) pair {
	phi, q := l.nu/2, 1-r
	unit := q / (l.nu * l.sigma2)
	d1, d2 := unit*e1*e1, unit*e2*e2
	v := (1 + d1) * (1 + d2)
	z, x := r/v, (q+d1+d2+d1*d2)/v
	g, byZ, byNu := l.at(z, x)
	logRatio := math.Log(q / (x * v))
	tau := z * ((phi+1)/x + byZ/g)
	precision := q * (l.nu + 1 + 2*tau) / l.nu
	return pair{
		logDensity: l.constant + (phi+1)*logRatio + math.Log(g*math.Sqrt(v)),
		byNu:       l.byNu + logRatio/2 + byNu/g,
		tau:        tau,
		zeta1:      precision / (1 + d1),
		zeta2:      precision / (1 + d2),
	}
}

// expectation is the E-step: sums over all pairs, from which follow the
// composite likelihood, its gradient and the M-step.
type expectation struct {
	params
	logLik, byNu float64
	pairs        float64
	residuals    []float64
	weights      []float64 // each row's expected precision, summed over its pairs
	lags         []lagSums
}

type lagSums struct{ pairs, tau, zeta float64 }

// expect pairs every row from order on with each of the order rows before it,
// skipping pairs with a missing value. If terms is not nil, it receives each row's part of the likelihood.
func (s *sample) expect(p params, order int, terms []float64) *expectation {
	e := regression.Residuals(s.x, s.y, p.beta)
	sums := &expectation{params: p, residuals: e, weights: make([]float64, len(e)), lags: make([]lagSums, order)}
	law, r := newPairLaw(p), 1.0
	clear(terms)
	for lag := 1; lag <= order; lag++ {
		r *= p.rho
		at := &sums.lags[lag-1]
		for t := order; t < len(e); t++ {
			if s.present[t]*s.present[t-lag] == 0 {
				continue
			}
			pair := law.pair(e[t], e[t-lag], r)
			sums.logLik += pair.logDensity
			sums.byNu += pair.byNu
			sums.weights[t] += pair.zeta1
			sums.weights[t-lag] += pair.zeta2
			at.pairs, at.tau, at.zeta = at.pairs+1, at.tau+pair.tau, at.zeta+pair.zeta1+pair.zeta2
			if terms != nil {
				terms[t] += pair.logDensity
			}
		}
		sums.pairs += at.pairs
	}
	return sums
}

// score is the slope in rho of the expected complete log-likelihood. At the
// E-step's own rho it is the slope of the composite likelihood too.
func (e *expectation) score(rho float64) float64 {
	phi, r, score := e.nu/2, 1.0, 0.0
	for i, lag := range e.lags {
		slope := float64(i+1) * r
		r *= rho
		// slope/r is written as lag/rho, which survives the underflow of r.
		score += (slope*(phi*lag.pairs+lag.tau-phi*lag.zeta/(1-r)) + float64(i+1)*lag.tau/rho) / (1 - r)
	}
	return score
}
