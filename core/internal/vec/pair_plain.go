//go:build !(wasm && goexperiment.simd)

package vec

import "math"

// SIMD reports whether the kernels run on vector instructions.
const SIMD = false

// pair is two float64 lanes, with the methods of the vector type it stands in for.
type pair struct{ a, b float64 }

func splat(x float64) pair       { return pair{x, x} }
func load(from *[2]float64) pair { return pair{from[0], from[1]} }
func lanes(a, b float64) pair    { return pair{a, b} }
func total(p pair) float64       { return p.a + p.b }

func (p pair) Add(q pair) pair           { return pair{p.a + q.a, p.b + q.b} }
func (p pair) Sub(q pair) pair           { return pair{p.a - q.a, p.b - q.b} }
func (p pair) Mul(q pair) pair           { return pair{p.a * q.a, p.b * q.b} }
func (p pair) Div(q pair) pair           { return pair{p.a / q.a, p.b / q.b} }
func (p pair) Max(q pair) pair           { return pair{max(p.a, q.a), max(p.b, q.b)} }
func (p pair) Min(q pair) pair           { return pair{min(p.a, q.a), min(p.b, q.b)} }
func (p pair) Sqrt() pair                { return pair{math.Sqrt(p.a), math.Sqrt(p.b)} }
func (p pair) StoreArray(to *[2]float64) { to[0], to[1] = p.a, p.b }

func shiftBitsLeft(p pair, by uint64) pair {
	return pair{math.Float64frombits(math.Float64bits(p.a) << by), math.Float64frombits(math.Float64bits(p.b) << by)}
}

func shiftBitsRight(p pair, by uint64) pair {
	return pair{math.Float64frombits(math.Float64bits(p.a) >> by), math.Float64frombits(math.Float64bits(p.b) >> by)}
}

func addBits(p, q pair) pair {
	return pair{
		math.Float64frombits(math.Float64bits(p.a) + math.Float64bits(q.a)),
		math.Float64frombits(math.Float64bits(p.b) + math.Float64bits(q.b)),
	}
}

func andBits(p, q pair) pair {
	return pair{
		math.Float64frombits(math.Float64bits(p.a) & math.Float64bits(q.a)),
		math.Float64frombits(math.Float64bits(p.b) & math.Float64bits(q.b)),
	}
}

func xorBits(p, q pair) pair {
	return pair{
		math.Float64frombits(math.Float64bits(p.a) ^ math.Float64bits(q.a)),
		math.Float64frombits(math.Float64bits(p.b) ^ math.Float64bits(q.b)),
	}
}

func ifAbove(x, limit, p, q pair) pair {
	if x.a > limit.a {
		q.a = p.a
	}
	if x.b > limit.b {
		q.b = p.b
	}
	return q
}

func keepAbove(p, x, limit pair) pair { return ifAbove(x, limit, p, pair{}) }
