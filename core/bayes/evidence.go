package bayes

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/volscope/volscope/core/internal/vec"
	"github.com/volscope/volscope/core/numeric"
	"github.com/volscope/volscope/core/posterior"
)

// keptMass is the part of the normal weight that truncation keeps. Without its
// tails the weight cannot be large where the posterior is small.
const keptMass = 0.9

// evidence is Gelfand and Dey's estimate of the log marginal likelihood, with
// its Monte Carlo error: 1/evidence is the posterior mean of a density g over
// likelihood times prior. Each half of the draws uses a g fitted to the other
// half, since one fitted to the same draws would bias the estimate downward.
func evidence(states []state, chains int, guess ellipse) (logEvidence, se float64) {
	d, n := len(guess.Centre), len(states)
	points, terms, scratch := make([][]float64, n), make([]float64, n), make([]float64, d)
	for j, s := range states {
		points[j] = s.Point
	}
	reach, count := distuv.ChiSquared{K: float64(d)}.Quantile(keptMass), worth(points, chains)/2
	for _, half := range [][2]int{{0, n / 2}, {n / 2, n}} {
		weights := numeric.Filled(n, 1)
		clear(weights[half[0]:half[1]])
		g := fitEllipse(points, weights, count, guess, float64(d*(d+3)))
		for j := half[0]; j < half[1]; j++ {
			terms[j] = math.Inf(-1)
			if distance := g.distance(points[j], scratch); distance < reach {
				terms[j] = g.logNormal(distance) - states[j].LogPosterior
			}
		}
	}
	top := floats.Max(terms)
	vec.Affine(terms, terms, 1, -top)
	vec.Exp(terms, terms)
	mean, sd := stat.MeanStdDev(terms, nil)
	return -top - math.Log(mean/keptMass), sd / mean / math.Sqrt(posterior.ESS(terms, chains))
}
