package nsvt

import "math"

// gauss evaluates G(z) = 2F1(-1/2, -1/2; nu/2; z) by the trapezoid rule.
// gonum's Hypergeo is NaN for some nu, and hundreds of times slower near z = 1.
type gauss struct {
	nu    float64
	nodes []gaussNode
}

type gaussNode struct {
	c2     float64 // 1/cosh^2 of the abscissa
	weight float64
	byNu   float64 // derivative of weight
}

func newGauss(nu float64) gauss {
	g, step := gauss{nu: nu}, 0.6/math.Sqrt(nu+6)
	var total, meanLog float64
	for k := 0.0; ; k++ {
		c := 1 / math.Cosh(k*step)
		logC := math.Log(c)
		weight := math.Exp((nu + 1) * logC)
		if weight < 1e-16*c {
			break
		}
		if k == 0 {
			weight /= 2
		}
		g.nodes = append(g.nodes, gaussNode{c * c, weight, logC})
		total, meanLog = total+weight, meanLog+weight*logC
	}
	for k := range g.nodes {
		node := &g.nodes[k]
		node.weight /= total
		node.byNu = node.weight * (node.byNu - meanLog/total)
	}
	return g
}

// at returns G and its derivatives by z and by nu. x is 1 - z, which the caller has without cancellation.
func (g gauss) at(z, x float64) (value, byZ, byNu float64) {
	for _, node := range g.nodes {
		s := math.Sqrt(x + z*node.c2)
		both := 1 / (s + s*s) // one division gives 1/s and 1/(1+s)
		value += node.weight * s * both
		byNu += node.byNu * s * both
		byZ += node.weight * (1 + s) * both
	}
	return 1 + z*value/g.nu, byZ / (2 * g.nu), z * (byNu - value/g.nu) / g.nu
}

// varianceFactor returns H(w) = 2F1(-1/2, 1; phi; w) as a function of w and
// x = 1 - w, by the trapezoid rule. It needs phi > 1.
func varianceFactor(phi float64) func(w, x float64) float64 {
	var weights, shares []float64
	for k := -180.0; k <= 300; k++ {
		share := 1 / (1 + math.Exp(k/4))
		weights, shares = append(weights, math.Pow(share, phi)/(1+math.Exp(-k/4))), append(shares, share)
	}
	return func(w, x float64) float64 {
		sum := 0.0
		for k, weight := range weights {
			sum += weight / math.Sqrt(x+w*shares[k])
		}
		return 1 - w*sum/8
	}
}

// logBessel returns the function log(I(order, x) / (x/2)^order), where I is the
// modified Bessel function, which gonum lacks. Its error is under 3e-11.
func logBessel(order float64) func(x float64) float64 {
	const debyeFrom = 100
	logFirst := -lgamma(order + 1)
	return func(x float64) float64 {
		if r := math.Sqrt(order*order + x*x); r >= debyeFrom {
			s := order * order / (r * r)
			u1 := (3 - 5*s) / 24
			u2 := (81 + s*(-462+s*385)) / 1152
			u3 := (30375 + s*(-369603+s*(765765-s*425425))) / 414720
			u4 := (4465125 + s*(-94121676+s*(349922430+s*(-446185740+s*185910725)))) / 39813120
			correction := 1 + (u1+(u2+(u3+u4/r)/r)/r)/r
			return r - order*math.Log((order+r)/2) + math.Log(correction/math.Sqrt(2*math.Pi*r))
		}
		sum, quarter := 1.0, x*x/4
		for k, term := 1.0, 1.0; term > 1e-16*sum; k++ {
			term *= quarter / (k * (order + k))
			sum += term
		}
		return logFirst + math.Log(sum)
	}
}

func lgamma(x float64) float64 {
	value, _ := math.Lgamma(x)
	return value
}
