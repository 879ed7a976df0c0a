package flow

import "math"

// A spline straightens one coordinate's skew and tails. Its slope is given at
// Knots evenly spaced points around 0, is linear between them and constant beyond.
const (
	Knots   = 9
	spacing = 1.25
	middle  = Knots / 2
)

// spline holds the slopes and, derived from them, the values at the knots. It is 0 at 0.
type spline struct {
	slope, value [Knots]float64
}

func newSpline(logSlopes []float64) (w spline) {
	for k := range w.slope {
		w.slope[k] = math.Exp(logSlopes[k])
	}
	for k := 1; k <= middle; k++ {
		w.value[middle+k] = w.value[middle+k-1] + spacing*(w.slope[middle+k-1]+w.slope[middle+k])/2
		w.value[middle-k] = w.value[middle-k+1] - spacing*(w.slope[middle-k+1]+w.slope[middle-k])/2
	}
	return w
}

// locate returns the interval of v, how far along it v lies (0 to 1), and how far v is beyond the end knots.
func locate(v float64) (k int, t, beyond float64) {
	position := v*(1/spacing) + middle
	switch {
	case position >= Knots-1:
		return Knots - 2, 1, v - middle*spacing
	case position > 0:
		k = int(position)
		return k, position - float64(k), 0
	}
	return 0, 0, v + middle*spacing
}

func (w *spline) at(v float64) (u, slope float64) {
	k, t, beyond := locate(v)
	slope = w.slope[k] + t*(w.slope[k+1]-w.slope[k])
	return w.value[k] + spacing/2*t*(w.slope[k]+slope) + beyond*slope, slope
}

func (w *spline) invert(u float64) float64 {
	if u <= w.value[0] {
		return -middle*spacing + (u-w.value[0])/w.slope[0]
	}
	k := 0
	for k < Knots-1 && u >= w.value[k+1] {
		k++
	}
	rest, from := u-w.value[k], float64(k-middle)*spacing
	if k == Knots-1 {
		return from + rest/w.slope[k]
	}
	there := math.Sqrt(w.slope[k]*w.slope[k] + 2*rest*(w.slope[k+1]-w.slope[k])/spacing)
	return from + 2*rest/(w.slope[k]+there)
}

// curvature is the second derivative at v, which lies in interval k.
func (w *spline) curvature(k int, v float64) float64 {
	if math.Abs(v) >= middle*spacing {
		return 0
	}
	return (w.slope[k+1] - w.slope[k]) * (1 / spacing)
}

// accumulate adds to g the derivatives of byValue*value + bySlope*slope at v, and returns v's interval.
func (g *spline) accumulate(v, byValue, bySlope float64) int {
	k, t, beyond := locate(v)
	bySlope += byValue * (beyond + spacing/2*t)
	g.value[k] += byValue
	g.slope[k] += bySlope*(1-t) + byValue*spacing/2*t
	g.slope[k+1] += bySlope * t
	return k
}

// byLogSlopes turns the derivatives gathered by accumulate into those by the log slopes of w.
func (g spline) byLogSlopes(dst []float64, w *spline) {
	for k := middle; k >= 1; k-- {
		for _, side := range [2]int{-1, 1} {
			outer, inner := middle+side*k, middle+side*(k-1)
			share := float64(side) * spacing / 2 * g.value[outer]
			g.value[inner] += g.value[outer]
			g.slope[outer] += share
			g.slope[inner] += share
		}
	}
	for k := range w.slope {
		dst[k] = g.slope[k] * w.slope[k]
	}
}
