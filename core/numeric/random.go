// Package numeric holds seeded random streams and the small numerical
// routines that several models need.
package numeric

import "math/rand/v2"

// Stream returns the random stream named by a seed and a path of labels, such
// as a replicate's number. Different paths give independent streams, so work
// can be split in any way without changing its result.
func Stream(seed uint64, path ...int) *rand.Rand {
	state := mix(seed)
	for _, label := range path {
		state = mix(mix(state) + uint64(label))
	}
	return rand.New(rand.NewPCG(state, mix(state)))
}

// mix is the SplitMix64 step: it spreads nearby seeds over all 64 bits.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
