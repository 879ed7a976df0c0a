package mcmc

import (
	"math"
	"slices"
	"testing"
)

func TestShortestInterval(t *testing.T) {
	// Of 10 values Dynare leaves out 3, and tries the spans of 7 that start at the first 3.
	values := []float64{16, 0, 10, 11, 12, 13, 14, 15, 5, 17}
	before := slices.Clone(values)
	for _, c := range []struct{ mass, low, high float64 }{{0.7, 10, 16}, {0.8, 5, 16}, {0.99, 0, 17}, {0, 0, 0}} {
		if low, high := ShortestInterval(values, c.mass); low != c.low || high != c.high {
			t.Errorf("mass %g: got [%g, %g], want [%g, %g]", c.mass, low, high, c.low, c.high)
		}
	}
	if !slices.Equal(values, before) {
		t.Error("the values were changed")
	}
	if low, _ := ShortestInterval(nil, 0.9); !math.IsNaN(low) {
		t.Errorf("no values give %g", low)
	}
}

func TestShortestIntervalOfExponential(t *testing.T) {
	values := make([]float64, 100_000)
	for i := range values {
		values[i] = -math.Log((float64(i) + 0.5) / float64(len(values)))
	}
	if low, high := ShortestInterval(values, 0.9); low > 1e-4 || math.Abs(high-math.Ln10) > 1e-3 {
		t.Errorf("got [%g, %g], want [0, log 10]", low, high)
	}
}
