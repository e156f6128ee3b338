package msv

import (
	"math"

	"github.com/volscope/volscope/core/internal/vec"
)

// theta holds an asset's parameters on the sampler's scale: mu, the log of the
// decay rate -log(phi), and the log of the stationary variance of h.
type theta [3]float64

// sites is a quadratic stand-in for the log-likelihood of each row:
// Slope*(h - Centre) - Curvature*(h - Centre)^2/2. A negative curvature counts as 0.
type sites struct{ Centre, Slope, Curvature []float64 }

// emission is one asset's likelihood given the other assets' errors. Its own
// error y*exp(-h/2) is then normal with this mean and precision.
type emission struct {
	y, mean   []float64
	present   []float64 // 1, or 0 for a missing row, where y is 0
	precision float64
}

// transport writes a whole path as h(theta, z), such that z would be standard
// normal, and independent of theta, if the sites were the true likelihood. The
// posterior of (theta, z) is exact whatever the sites; good ones make it nearly
// spherical, so that the path and its parameters can move far together.
//
// With x = h - mu, a backward filter gives the information (j, k) that rows t
// and later hold on x_t. For a step of persistence f and variance q,
//
//	x_t = w*(f*x_{t-1} + q*k) + sqrt(q*w)*z_t,   w = 1/(1 + q*j)
//
// which stays well conditioned however short a gap is.
type transport struct {
	emission
	sites
	gaps []float64 // the first is endless, which makes that step the stationary law
	at   theta

	f, j, k, w, spread []float64 // set by factorize
	h, e               []float64 // set by trace
	byX, scratch       []float64
}

// endless is a gap after which nothing is remembered.
const endless = 1e100

// leastRenewal keeps the variance of a step above zero when its gap is lost in rounding.
const leastRenewal = 1e-12

func newTransport(gaps []float64) *transport {
	c := newColumns(11, len(gaps))
	return &transport{
		gaps: gaps, emission: emission{mean: c[0], present: c[1]},
		f: c[2], j: c[3], k: c[4], w: c[5], spread: c[6], h: c[7], e: c[8], byX: c[9], scratch: c[10],
	}
}

// renewal is q over the stationary variance, for a step of persistence f.
func renewal(f float64) float64 { return 1 + leastRenewal - f*f }

// positive is max(x, 0) without a branch or a call.
func positive(x float64) float64 { return (x + math.Abs(x)) * 0.5 }

func (m *transport) setPersistence(at theta) {
	vec.Affine(m.f, m.gaps, -math.Exp(at[1]), 0)
	vec.Exp(m.f, m.f)
}

// level returns the information that a path holds on mu, and that times the estimate it gives.
func (m *transport) level(at theta, h []float64) (information, weighted float64) {
	m.setPersistence(at)
	previous := 0.0
	for t, f := range m.f {
		weight := (1 - f) / renewal(f)
		information, weighted, previous = information+weight*(1-f), weighted+weight*(h[t]-f*previous), h[t]
	}
	return information * math.Exp(-at[2]), weighted * math.Exp(-at[2])
}

// factorize runs the backward filter.
func (m *transport) factorize(at theta) {
	m.at = at
	m.setPersistence(at)
	n, mu, variance := len(m.f), at[0], math.Exp(at[2])
	centre, slope, curvature := m.Centre[:n], m.Slope[:n], m.Curvature[:n]
	fs, js, ks, ws, spread := m.f[:n], m.j[:n], m.k[:n], m.w[:n], m.spread[:n]
	var j, k float64
	for t := n - 1; t >= 0; t-- {
		f, d := fs[t], positive(curvature[t])
		j, k = j+d, k+slope[t]+d*(centre[t]-mu)
		q := variance * renewal(f)
		w := 1 / (1 + q*j)
		js[t], ks[t], ws[t], spread[t] = j, k, w, math.Sqrt(q*w)
		j, k = f*f*j*w, f*k*w
	}
}

// trace sets the path h and its errors e from z.
func (m *transport) trace(z []float64) {
	n := len(z)
	f, k, w, spread, h, e := m.f[:n], m.k[:n], m.w[:n], m.spread[:n], m.h[:n], m.e[:n]
	x, mu := 0.0, m.at[0]
	for t, noise := range z {
		s := spread[t]
		x = w[t]*f[t]*x + s*(s*k[t]+noise)
		h[t], e[t] = mu+x, -0.5*(mu+x)
	}
	vec.Exp(e, e)
	vec.Mul(e, e, m.y)
}

// untrace finds the z that gives the path h.
func (m *transport) untrace(z, h []float64) {
	previous := 0.0
	for t, value := range h {
		x, s := value-m.at[0], m.spread[t]
		z[t] = (x-m.w[t]*m.f[t]*previous)/s - s*m.k[t]
		previous = x
	}
}

// logDensity is the log posterior of the traced point, less the prior of theta
// and the standard normal density of z: the sites' marginal likelihood, times
// the true likelihood over the sites.
func (m *transport) logDensity() float64 {
	vec.Log(m.scratch, m.w)
	sum, mu := vec.Sum(m.scratch), m.at[0]
	for t, h := range m.h {
		x, d, sk, miss := h-mu, positive(m.Curvature[t]), m.spread[t]*m.k[t], m.e[t]-m.mean[t]
		sum += sk*sk + x*(d*x-2*(m.Slope[t]+d*(m.Centre[t]-mu))) - m.present[t]*(h+m.precision*miss*miss)
	}
	return sum / 2
}

// pathGradient stores the derivatives of logDensity by z, and returns the part
// of that by mu which does not pass through the filter.
func (m *transport) pathGradient(byZ []float64) (byMu float64) {
	n := len(byZ)
	centre, slope, curvature, mean, present := m.Centre[:n], m.Slope[:n], m.Curvature[:n], m.mean[:n], m.present[:n]
	f, w, spread, h, errors, byX := m.f[:n], m.w[:n], m.spread[:n], m.h[:n], m.e[:n], m.byX[:n]
	later, mu, precision := 0.0, m.at[0], m.precision
	for t := n - 1; t >= 0; t-- {
		e, d := errors[t], positive(curvature[t])
		score := 0.5 * (precision*e*(e-mean[t]) - present[t])
		total := score - slope[t] + d*(h[t]-centre[t]) + later
		byMu += score + d*(h[t]-mu)
		byX[t], byZ[t], later = total, total*spread[t], w[t]*f[t]*total
	}
	return byMu
}

// thetaGradient completes the derivatives by theta, by running the filter's
// adjoint forward. It follows pathGradient.
func (m *transport) thetaGradient(z []float64, byMu float64) theta {
	n := len(z)
	fs, js, ks, ws, spread, h, byXs := m.f[:n], m.j[:n], m.k[:n], m.w[:n], m.spread[:n], m.h[:n], m.byX[:n]
	gaps, curvature, mu := m.gaps[:n], m.Curvature[:n], m.at[0]
	var byJ, byK, byDecay, byLogVariance, previous float64
	for t, noise := range z {
		f, j, k, w, s, byX := fs[t], js[t], ks[t], ws[t], spread[t], byXs[t]
		qw, fw := s*s, f*w
		shared := 0.5*qw*k*k + byX*(qw*k+0.5*s*noise)
		byLogW := 0.5 + shared + fw*(byX*previous+byJ*f*j+byK*k)
		byLogQ := shared - byLogW*qw*j
		byF := w*(byX*previous+2*byJ*f*j+byK*k) - 2*f*byLogQ/renewal(f)
		byJ, byK = byJ*f*fw-byLogW*qw, byK*fw+qw*(k+byX)
		byMu -= positive(curvature[t]) * byK
		byDecay -= byF * f * gaps[t]
		byLogVariance += byLogQ
		previous = h[t] - mu
	}
	return theta{byMu, byDecay * math.Exp(m.at[1]), byLogVariance}
}

// learn moves the sites, by this share, toward the likelihood's expansion about the traced path.
func (m *transport) learn(share float64) {
	for t, e := range m.e {
		m.Centre[t] += share * (m.h[t] - m.Centre[t])
		m.Slope[t] += share * (0.5*(m.precision*e*(e-m.mean[t])-m.present[t]) - m.Slope[t])
		m.Curvature[t] += share * (0.25*m.precision*e*(2*e-m.mean[t]) - m.Curvature[t])
	}
}

// learnAtMode sets the sites by Newton's method for the most probable path. It
// starts no lower than log y^2, so that an outlier cannot stall it.
func (m *transport) learnAtMode(at theta) {
	const iterations = 6
	for t, y := range m.y {
		m.h[t] = max(at[0], math.Log(y*y))
		m.e[t] = y * math.Exp(-m.h[t]/2)
	}
	for range iterations {
		m.learn(1)
		m.factorize(at)
		vec.Fill(m.scratch, 0)
		m.trace(m.scratch)
	}
}
