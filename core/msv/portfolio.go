package msv

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/volscope/volscope/core/dist"
	"github.com/volscope/volscope/core/fault"
	"github.com/volscope/volscope/core/internal/vec"
	"github.com/volscope/volscope/core/numeric"
)

// portfolio holds a weight for each asset. Its return is the weighted sum of theirs.
type portfolio []float64

// newPortfolio checks weights, which are equal by default.
func newPortfolio(weights []float64, assets int) (portfolio, error) {
	switch size := floats.Norm(weights, 1); {
	case weights == nil:
		return numeric.Filled(assets, 1/float64(assets)), nil
	case len(weights) != assets:
		return nil, fault.Option("weights has %d entries, but there are %d assets; give one for each", len(weights), assets)
	case math.IsNaN(size) || size < 1e-30 || size > 1e30:
		return nil, fault.Option("weights is %v, but must hold finite numbers that are not all zero", weights)
	}
	return weights, nil
}

// of returns the portfolio's return, which is missing if that of an asset it holds is.
func (w portfolio) of(y []float64) (sum float64) {
	for i, weight := range w {
		if weight != 0 {
			sum += weight * y[i]
		}
	}
	return sum
}

// addVariances adds the portfolio's variance at each point to sums. The
// log-variances h are stored asset after asset, and are overwritten.
func (w portfolio) addVariances(sums, h []float64, r matrix) {
	n, mixed := len(sums), make([]float64, len(sums))
	vec.Affine(h, h, 0.5, 0)
	vec.Exp(h, h)
	for i, weight := range w {
		row := slices.Clone(r.row(i))
		vec.Product(row, row, w, weight, 0)
		vec.Mix(mixed, h, n, row)
		vec.Mul(mixed, mixed, h[i*n:])
		vec.AddScaled(sums, mixed, 1)
	}
}

// spread sets h to the log-variances that a belief gives to standard normal points, both stored asset after asset.
func (b belief) spread(h, normal []float64) {
	n, factors := len(h)/len(b.mean), b.covariance.cholesky()
	for i, mean := range b.mean {
		part := h[i*n:][:n]
		vec.Mix(part, normal, n, factors.row(i)[:i+1])
		vec.Affine(part, part, 1, mean)
	}
}

// predictive returns the law of the portfolio's return under a belief.
func (f *filter) predictive(w portfolio, b belief) *dist.Mixture {
	b.spread(f.shifts, f.points.normal)
	vec.Fill(f.scratch, 0)
	w.addVariances(f.scratch, f.shifts, f.correlation)
	return normalMixture(f.scratch)
}

// normalMixture is the even mixture of zero-mean normals with these variances,
// which it overwrites. To make quantiles cheap, each is shared between its two
// neighbours on an even grid of log-variances.
func normalMixture(variances []float64) *dist.Mixture {
	const spacing, mostNodes = 0.1, 100
	logs := variances
	vec.Log(logs, variances)
	low, width := floats.Min(logs), floats.Max(logs)-floats.Min(logs)+1e-9
	intervals := min(math.Ceil(width/spacing), mostNodes)
	c := newColumns(3, int(intervals)+1)
	m := &dist.Mixture{Law: dist.Normal(), Weights: c[0], Locations: c[1], Scales: c[2]}
	for _, value := range logs {
		position := (value - low) / width * intervals
		k := int(position)
		m.Weights[k] += float64(k+1) - position
		m.Weights[k+1] += position - float64(k)
	}
	vec.Affine(m.Weights, m.Weights, 1/float64(len(logs)), 0)
	floats.LogSpan(m.Scales, math.Exp(low/2), math.Exp((low+width)/2))
	return m
}
