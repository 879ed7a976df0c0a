package identification

import (
	"math"
	"testing"
)

func TestStretchesOfAProfile(t *testing.T) {
	x := []float64{0, 1, 2, 3, 4}
	for want, y := range map[string][]float64{
		"from 0.5 to 2.25":                              {-2, 0, 0, -4, -9},
		"from 0 to 0.5 and from 3 to 4":                 {0, -2, math.NaN(), 0, 0},
		"throughout, so the data rule out none of them": {0, 0, -1, 0, 0},
	} {
		if got := stretches(x, y, -1); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
