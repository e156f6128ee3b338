package coint

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/volscope/volscope/core/fault"
	"github.com/volscope/volscope/core/series"
)

// walks returns independent random walks from 100, named S00, S01, ...
func walks(rng *rand.Rand, count, rows int) []series.Column {
	columns := make([]series.Column, count)
	for j := range columns {
		columns[j] = series.Column{Name: fmt.Sprintf("S%02d", j), Values: autoregression(rng, rows, 1, 100)}
	}
	return columns
}

// autoregression returns an AR(1) about its start, with standard normal shocks.
func autoregression(rng *rand.Rand, rows int, phi, start float64) []float64 {
	values, deviation := make([]float64, rows), 0.0
	for t := range values {
		deviation = phi*deviation + rng.NormFloat64()
		values[t] = start + deviation
	}
	return values
}

func refused(t *testing.T, err error, code fault.Code, words ...string) {
	t.Helper()
	var known *fault.Error
	if !errors.As(err, &known) || known.Code != code {
		t.Fatalf("got error %v, want one with code %s", err, code)
	}
	for _, word := range words {
		if !strings.Contains(err.Error(), word) {
			t.Errorf("%q does not mention %q", err, word)
		}
	}
}
