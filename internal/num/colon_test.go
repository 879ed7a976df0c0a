package num

import "testing"

func TestColonLength(t *testing.T) {
	for months := range 600 {
		end := 1990 + float64(months)/12
		if up, down := ColonLength(1990, 1.0/12, end), ColonLength(end, -1.0/12, 1990); up != float64(months+1) || down != up {
			t.Fatalf("%d months on: got %v up and %v down", months, up, down)
		}
	}
	for _, c := range [][4]float64{{0, 0.1, 0.3, 4}, {0, 1, 2.999999, 3}, {1, 1, 0, 0}, {1, -1, 5, 0}} {
		if got := ColonLength(c[0], c[1], c[2]); got != c[3] {
			t.Errorf("%v:%v:%v has %v elements, want %v", c[0], c[1], c[2], got, c[3])
		}
	}
}
