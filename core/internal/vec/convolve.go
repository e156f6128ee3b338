package vec

// Reach is how far Convolve looks to either side.
const Reach = 7

// Convolve sets dst[j] to scale[j] times the sum over d = -Reach..Reach of
// taps[|d|] * x[Reach+j+d]. The length of dst is a multiple of Block, and dst
// must not overlap x.
func Convolve(dst, x, scale []float64, taps *[Reach + 1]float64) {
	x, scale = x[:len(dst)+2*Reach], scale[:len(dst)]
	t0, t1, t2, t3 := splat(taps[0]), splat(taps[1]), splat(taps[2]), splat(taps[3])
	t4, t5, t6, t7 := splat(taps[4]), splat(taps[5]), splat(taps[6]), splat(taps[7])
	for j := 0; j+Block <= len(dst); j += Block {
		// A load costs more than a product here, so each one serves all four sums.
		odd, last, even, rest := pairs(x, j), pairs(x, j+16), pairs(x, j+1), pairs(x, j+17)
		v := load(&odd[0])
		a := v.Mul(t7)
		v = load(&odd[1])
		a, b := a.Add(v.Mul(t5)), v.Mul(t7)
		v = load(&odd[2])
		a, b, c := a.Add(v.Mul(t3)), b.Add(v.Mul(t5)), v.Mul(t7)
		v = load(&odd[3])
		a, b, c, d := a.Add(v.Mul(t1)), b.Add(v.Mul(t3)), c.Add(v.Mul(t5)), v.Mul(t7)
		v = load(&odd[4])
		a, b, c, d = a.Add(v.Mul(t1)), b.Add(v.Mul(t1)), c.Add(v.Mul(t3)), d.Add(v.Mul(t5))
		v = load(&odd[5])
		a, b, c, d = a.Add(v.Mul(t3)), b.Add(v.Mul(t1)), c.Add(v.Mul(t1)), d.Add(v.Mul(t3))
		v = load(&odd[6])
		a, b, c, d = a.Add(v.Mul(t5)), b.Add(v.Mul(t3)), c.Add(v.Mul(t1)), d.Add(v.Mul(t1))
		v = load(&odd[7])
		a, b, c, d = a.Add(v.Mul(t7)), b.Add(v.Mul(t5)), c.Add(v.Mul(t3)), d.Add(v.Mul(t1))
		v = load(&last[0])
		b, c, d = b.Add(v.Mul(t7)), c.Add(v.Mul(t5)), d.Add(v.Mul(t3))
		v = load(&last[1])
		c, d = c.Add(v.Mul(t7)), d.Add(v.Mul(t5)).Add(load(&last[2]).Mul(t7))

		v = load(&even[1])
		a, b = a.Add(load(&even[0]).Mul(t6)).Add(v.Mul(t4)), b.Add(v.Mul(t6))
		v = load(&even[2])
		a, b, c = a.Add(v.Mul(t2)), b.Add(v.Mul(t4)), c.Add(v.Mul(t6))
		v = load(&even[3])
		a, b, c, d = a.Add(v.Mul(t0)), b.Add(v.Mul(t2)), c.Add(v.Mul(t4)), d.Add(v.Mul(t6))
		v = load(&even[4])
		a, b, c, d = a.Add(v.Mul(t2)), b.Add(v.Mul(t0)), c.Add(v.Mul(t2)), d.Add(v.Mul(t4))
		v = load(&even[5])
		a, b, c, d = a.Add(v.Mul(t4)), b.Add(v.Mul(t2)), c.Add(v.Mul(t0)), d.Add(v.Mul(t2))
		v = load(&even[6])
		a, b, c, d = a.Add(v.Mul(t6)), b.Add(v.Mul(t4)), c.Add(v.Mul(t2)), d.Add(v.Mul(t0))
		v = load(&even[7])
		b, c, d = b.Add(v.Mul(t6)), c.Add(v.Mul(t4)), d.Add(v.Mul(t2))
		v = load(&rest[0])
		c, d = c.Add(v.Mul(t6)), d.Add(v.Mul(t4)).Add(load(&rest[1]).Mul(t6))

		out, s := pairs(dst, j), pairs(scale, j)
		a.Mul(load(&s[0])).StoreArray(&out[0])
		b.Mul(load(&s[1])).StoreArray(&out[1])
		c.Mul(load(&s[2])).StoreArray(&out[2])
		d.Mul(load(&s[3])).StoreArray(&out[3])
	}
}
