package modesearch

import (
	"math"

	"dsgo/internal/num"
)

// cut is the density on both sides of a point along one coordinate.
type cut struct {
	step, up, down float64
	width          float64
	inside         bool // both sides are finite
}

// section looks for a step along coordinate i over which the log density,
// f at x, bends by about the given amount. width is a first guess.
func section(w *worker, x []float64, f float64, i int, width, bend float64) cut {
	widest := 100 * max(1, math.Abs(x[i]))
	var s cut
	for range 8 {
		s = cut{step: math.Sqrt(bend) * width, width: width}
		s.up, s.down = w.moved(x, i, s.step), w.moved(x, i, -s.step)
		s.inside = num.Finite(s.up) && num.Finite(s.down)
		var seen float64
		switch {
		case s.inside:
			seen = 2*f - s.up - s.down
		case num.Finite(s.up):
			seen = 2*s.up - f - w.moved(x, i, 2*s.step)
		case num.Finite(s.down):
			seen = 2*s.down - f - w.moved(x, i, -2*s.step)
		default:
			seen = math.Inf(1)
		}
		ratio := min(max(math.Sqrt(bend/math.Abs(seen)), 0.02), 50)
		s.width = min(width*ratio, widest)
		if s.width > width/3 && s.width < width*3 {
			break
		}
		width = s.width
	}
	return s
}
