package numeric

// Pick copies the values at the given positions.
func Pick[T any](values []T, positions []int) []T {
	picked := make([]T, len(positions))
	for k, i := range positions {
		picked[k] = values[i]
	}
	return picked
}
