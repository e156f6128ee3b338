package fault

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestFromKeepsTheCodeAndTheContext(t *testing.T) {
	original := Data("row %d is empty", 3)
	for _, c := range []struct {
		err     error
		code    Code
		message string
	}{
		{fmt.Errorf("column a: %w", original), InvalidData, "column a: row 3 is empty"},
		{original, InvalidData, "row 3 is empty"},
		{fmt.Errorf("fit: %w", context.Canceled), Cancelled, "the work was cancelled"},
		{errors.New("100% odd"), Internal, "100% odd"},
	} {
		if got := From(c.err); got.Code != c.code || got.Message != c.message {
			t.Errorf("From(%v) = %+v, want %s: %s", c.err, *got, c.code, c.message)
		}
	}
}

func TestChoose(t *testing.T) {
	for given, want := range map[string]string{"": "log", "simple": "simple"} {
		if got, err := Choose("kind", given, "log", "simple"); got != want || err != nil {
			t.Errorf("Choose(%q) = %q, %v; want %q", given, got, err, want)
		}
	}
	_, err := Choose("kind", "Log", "log", "simple")
	if got := From(err); got.Code != InvalidOption || got.Option != "kind" || !slices.Equal(got.Choices, []string{"log", "simple"}) {
		t.Errorf("got %+v, want the option and its choices", *got)
	}
}

func TestCount(t *testing.T) {
	for _, c := range []struct {
		value, fallback, want int
		code                  Code
	}{{0, 5, 5, ""}, {2, 5, 2, ""}, {9, 5, 9, ""}, {1, 5, 0, InvalidOption}, {0, 0, 0, InvalidOption}, {10, 5, 0, Limit}} {
		got, err := Count("draws", c.value, c.fallback, 2, 9)
		var code Code
		if err != nil {
			code = From(err).Code
		}
		if got != c.want || code != c.code {
			t.Errorf("Count(%d, %d) = %d, %v; want %d and code %q", c.value, c.fallback, got, err, c.want, c.code)
		}
	}
}

func TestRecoverTurnsAPanicIntoAnError(t *testing.T) {
	err := func() (err error) {
		defer Recover(&err)
		panic("boom")
	}()
	if got := From(err); got.Code != Internal || !strings.Contains(got.Message, "boom") {
		t.Errorf("got %+v, want an internal error that names the cause", *got)
	}
}
