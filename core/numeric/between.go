package numeric

// NormalBetween is the standard normal probability of low..high, accurate in both tails.
func NormalBetween(low, high float64) float64 {
	if low > 0 {
		low, high = -high, -low
	}
	return NormalCDF(high) - NormalCDF(low)
}
