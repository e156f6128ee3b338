//go:build !(wasm && goexperiment.simd)

package vec

import "math"

func (p pair) Sqrt() pair { return pair{math.Sqrt(p.a), math.Sqrt(p.b)} }

func xorBits(p, q pair) pair {
	return pair{
		math.Float64frombits(math.Float64bits(p.a) ^ math.Float64bits(q.a)),
		math.Float64frombits(math.Float64bits(p.b) ^ math.Float64bits(q.b)),
	}
}
