package vec

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestUniformIsXoshiro256Plus(t *testing.T) {
	r := NewRandom(rand.New(rand.NewPCG(1, 2)))
	var s [4]uint64
	for i := range s {
		s[i] = math.Float64bits(r.state[i][1])
	}
	draws := make([]float64, 4096)
	r.Uniform(draws[:Block])
	r.Uniform(draws[Block:])
	for i := 1; i < len(draws); i += 2 {
		if want := (float64((s[0]+s[3])>>12) + 0.5) / (1 << 52); draws[i] != want {
			t.Fatalf("draw %d = %v, want %v", i, draws[i], want)
		}
		s[0], s[1], s[2], s[3] = s[0]^s[3]^s[1], s[1]^s[2]^s[0], s[2]^s[0]^s[1]<<17, bits.RotateLeft64(s[3]^s[1], 45)
	}
}

func TestNormalIsBoxMuller(t *testing.T) {
	const half = 2048
	r := NewRandom(rand.New(rand.NewPCG(3, 4)))
	twin, normals, uniforms := *r, make([]float64, 2*half), make([]float64, 2*half)
	r.Normal(normals)
	twin.Uniform(uniforms)
	for i := range half {
		radius := math.Sqrt(-2 * math.Log(uniforms[i]))
		sin, cos := math.Sincos(2 * math.Pi * (uniforms[half+i] - 0.5))
		if near := math.Hypot(normals[i]-radius*cos, normals[half+i]-radius*sin) < 1e-9; !near {
			t.Fatalf("pair %d = %v, %v, want %v, %v", i, normals[i], normals[half+i], radius*cos, radius*sin)
		}
	}
}

func TestCombineAndMax(t *testing.T) {
	x := make([]float64, 8*Block)
	NewRandom(rand.New(rand.NewPCG(5, 6))).Normal(x)
	for n := 1; n < 4*Block; n++ {
		dst := make([]float64, n)
		Combine(dst, x, x[n:], 2, -3, 0.5)
		for i, got := range dst {
			if want := 2*x[i] - 3*x[n+i] + 0.5; math.Abs(got-want) > 1e-14 {
				t.Errorf("Combine[%d of %d] = %v, want %v", i, n, got, want)
			}
		}
		if got, want := Max(dst), slices.Max(dst); got != want {
			t.Errorf("Max of %d = %v, want %v", n, got, want)
		}
	}
}
