//go:build wasm && goexperiment.simd

package vec

import "simd/archsimd"

// SIMD reports whether the kernels run on vector instructions.
const SIMD = true

// pair is two float64 lanes.
type pair = archsimd.Float64x2

func splat(x float64) pair       { return archsimd.BroadcastFloat64x2(x) }
func load(from *[2]float64) pair { return archsimd.LoadFloat64x2Array(from) }
func lanes(a, b float64) pair    { return splat(a).SetElem(1, b) }
func total(p pair) float64       { return p.GetElem(0) + p.GetElem(1) }

// The functions of bits treat each lane as a uint64.
func shiftBitsLeft(p pair, by uint64) pair  { return p.ToBits().ShiftAllLeft(by).BitsToFloat64() }
func shiftBitsRight(p pair, by uint64) pair { return p.ToBits().ShiftAllRight(by).BitsToFloat64() }
func addBits(p, q pair) pair                { return p.ToBits().Add(q.ToBits()).BitsToFloat64() }
func andBits(p, q pair) pair                { return p.ToBits().And(q.ToBits()).BitsToFloat64() }
func xorBits(p, q pair) pair                { return p.ToBits().Xor(q.ToBits()).BitsToFloat64() }

// ifAbove is p in the lanes where x is above limit, and q in the others.
func ifAbove(x, limit, p, q pair) pair { return p.IfElse(x.Greater(limit), q) }

// keepAbove zeroes the lanes of p in which x is not above limit.
func keepAbove(p, x, limit pair) pair { return p.Masked(x.Greater(limit)) }
