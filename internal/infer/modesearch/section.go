package modesearch

import (
	"math"

	"dsgo/internal/num"
)

// section is the density on both sides of a point along one coordinate.
type section struct {
	step, up, down float64
	width          float64
	inside         bool // both sides are finite
}

// measureSection looks for a step along coordinate i over which the curvature takes about the
// given amount from the log density, which is f at x. width is a first guess.
func measureSection(w *worker, x []float64, f float64, i int, width, curvature float64) section {
	widest := 100 * max(1, math.Abs(x[i]))
	var s section
	for range 8 {
		s = section{step: math.Sqrt(curvature) * width, width: width}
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
		ratio := min(max(math.Sqrt(curvature/math.Abs(seen)), 0.02), 50)
		s.width = min(width*ratio, widest)
		if s.width > width/3 && s.width < width*3 {
			break
		}
		width = s.width
	}
	return s
}
