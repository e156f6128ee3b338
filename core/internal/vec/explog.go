package vec

import "math"

// quad is the number of elements that Exp and Log handle per iteration.
const quad = 4

// Exp sets dst = exp(x), with a relative error of about 1e-15*(1 + |x|).
// It gives 0 for x <= -708 and for NaN. x must not exceed 709.
func Exp(dst, x []float64) {
	// Adding this rounds to a whole number k and leaves k in the lowest bits.
	const rounder = 0x1.8p52
	x = x[:len(dst)]
	whole := len(dst) &^ (quad - 1)
	shift, log2E, ln2, least := splat(rounder), splat(math.Log2E), splat(math.Ln2), splat(-708)
	even0, even2, even4, odd1, odd3 := splat(30240), splat(3360), splat(30), splat(15120), splat(420)
	for i := 0; i < whole; i += quad {
		d, p := pairs(dst, i), pairs(x, i)
		xa, xb := load(&p[0]), load(&p[1])
		// exp(x) = 2^k exp(r), and exp(r) = (even + odd)/(even - odd), its [5/5] Padé form.
		ka, kb := xa.Mul(log2E).Add(shift), xb.Mul(log2E).Add(shift)
		ra, rb := xa.Sub(ka.Sub(shift).Mul(ln2)), xb.Sub(kb.Sub(shift).Mul(ln2))
		sa, sb := ra.Mul(ra), rb.Mul(rb)
		ea, eb := sa.Mul(even4).Add(even2).Mul(sa).Add(even0), sb.Mul(even4).Add(even2).Mul(sb).Add(even0)
		oa, ob := sa.Add(odd3).Mul(sa).Add(odd1).Mul(ra), sb.Add(odd3).Mul(sb).Add(odd1).Mul(rb)
		keepAbove(addBits(ea.Add(oa).Div(ea.Sub(oa)), shiftBitsLeft(ka, 52)), xa, least).StoreArray(&d[0])
		keepAbove(addBits(eb.Add(ob).Div(eb.Sub(ob)), shiftBitsLeft(kb, 52)), xb, least).StoreArray(&d[1])
	}
	for i := whole; i < len(dst); i++ {
		if x[i] > -708 {
			dst[i] = math.Exp(x[i])
		} else {
			dst[i] = 0
		}
	}
}

// Log sets dst = log(x), with an absolute error under 2e-14 plus rounding.
// x must be finite and at least 1e-307.
func Log(dst, x []float64) {
	// Bit patterns, written as the floats that have them.
	const (
		toSqrtHalf   = 0x0.95f619980c433p-1022 // the bits of 1 less those of sqrt(1/2)
		mantissaMask = 0x0.fffffffffffffp-1022
	)
	x = x[:len(dst)]
	whole := len(dst) &^ (quad - 1)
	offset, mask, sqrtHalf := splat(toSqrtHalf), splat(mantissaMask), splat(1/math.Sqrt2)
	wholeNumbers, bias, one := splat(0x1p52), splat(0x1p52+1023), splat(1)
	for i := 0; i < whole; i += quad {
		d, p := pairs(dst, i), pairs(x, i)
		// x = 2^k m with m in [sqrt(1/2), sqrt(2)), and log(m) = 2 atanh((m-1)/(m+1)).
		ua, ub := addBits(load(&p[0]), offset), addBits(load(&p[1]), offset)
		ka, kb := addBits(shiftBitsRight(ua, 52), wholeNumbers).Sub(bias), addBits(shiftBitsRight(ub, 52), wholeNumbers).Sub(bias)
		ma, mb := addBits(andBits(ua, mask), sqrtHalf), addBits(andBits(ub, mask), sqrtHalf)
		sa, sb := ma.Sub(one).Div(ma.Add(one)), mb.Sub(one).Div(mb.Add(one))
		qa, qb := sa.Mul(sa), sb.Mul(sb)
		ta, tb := qa.Mul(splat(2.0/15)).Add(splat(2.0/13)), qb.Mul(splat(2.0/15)).Add(splat(2.0/13))
		ta, tb = ta.Mul(qa).Add(splat(2.0/11)), tb.Mul(qb).Add(splat(2.0/11))
		ta, tb = ta.Mul(qa).Add(splat(2.0/9)), tb.Mul(qb).Add(splat(2.0/9))
		ta, tb = ta.Mul(qa).Add(splat(2.0/7)), tb.Mul(qb).Add(splat(2.0/7))
		ta, tb = ta.Mul(qa).Add(splat(2.0/5)), tb.Mul(qb).Add(splat(2.0/5))
		ta, tb = ta.Mul(qa).Add(splat(2.0/3)), tb.Mul(qb).Add(splat(2.0/3))
		ta, tb = ta.Mul(qa).Add(splat(2)), tb.Mul(qb).Add(splat(2))
		ta.Mul(sa).Add(ka.Mul(splat(math.Ln2))).StoreArray(&d[0])
		tb.Mul(sb).Add(kb.Mul(splat(math.Ln2))).StoreArray(&d[1])
	}
	for i := whole; i < len(dst); i++ {
		dst[i] = math.Log(x[i])
	}
}
