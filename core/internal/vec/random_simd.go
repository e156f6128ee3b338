//go:build wasm && goexperiment.simd

package vec

func xorBits(p, q pair) pair { return p.ToBits().Xor(q.ToBits()).BitsToFloat64() }
