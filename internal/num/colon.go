package num

import "math"

// ColonLength returns how many elements MATLAB's from:step:to has. The ends are rounded at their own size, which
// may be far above the range's length, so that 1990:1/12:1990+4/12 would otherwise lose its last element.
func ColonLength(from, step, to float64) float64 {
	slack := math.Min(0.5, 3*0x1p-52*math.Max(math.Abs(from), math.Abs(to))/math.Abs(step))
	return math.Max(0, math.Floor((to-from)/step+slack)+1)
}
