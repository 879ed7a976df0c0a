package modesearch

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// approach brings a start that is far from any mode near one, by Rprop (Riedmiller and Braun, 1993): each coordinate
// follows the sign of its derivative, in steps of its own. Far away a few coordinates, such as the sizes of shocks,
// are to blame for nearly all, and the gradient itself would drag the others to a boundary.
func (c *ascent) approach(w *worker, scales []float64) {
	const rounds, patience = 40, 3
	n := len(c.x)
	steps, last := make([]float64, n), make([]float64, n)
	for i := range steps {
		steps[i] = 0.15 * scales[i]
	}
	heights := []float64{c.f}
	for range rounds {
		w.gradient(c.gradient, c.x, c.f, c.width)
		for i, g := range c.gradient {
			if g*last[i] < 0 {
				steps[i], g = steps[i]/2, 0
			} else if g*last[i] > 0 {
				steps[i] = min(1.3*steps[i], 0.5*scales[i])
			}
			if last[i], c.direction[i] = g, math.Copysign(steps[i], g); g == 0 {
				c.direction[i] = 0
			}
		}
		if !c.tryStep(w, 1) && !c.tryStep(w, 0.3) && !c.tryAdmittedPart(w) && !c.tryCoordinates(w) {
			return
		}
		if heights = append(heights, c.f); len(heights) > patience && c.f-heights[len(heights)-1-patience] < float64(max(n, 10)) {
			return
		}
	}
}

func (c *ascent) tryStep(w *worker, t float64) bool {
	f := w.along(c.x, t, c.direction)
	if f <= c.f {
		return false
	}
	copy(c.x, w.x)
	c.f = f
	return true
}

// tryAdmittedPart leaves out of the step the coordinates that take it across a boundary.
func (c *ascent) tryAdmittedPart(w *worker) bool {
	floats.AddTo(w.x, c.x, c.direction)
	if w.admits(w.x) {
		return false
	}
	point := slices.Clone(c.x)
	for i, h := range c.direction {
		if h != 0 && w.admitsMoved(point, i, h) {
			point[i] += h
		}
	}
	f := w.at(point)
	if f <= c.f {
		return false
	}
	c.x, c.f = point, f
	return true
}

// tryCoordinates takes those parts of the step that gain by themselves.
func (c *ascent) tryCoordinates(w *worker) bool {
	before := c.f
	for i, h := range c.direction {
		if f := w.moved(c.x, i, h); f > c.f {
			c.x[i] += h
			c.f = f
		}
	}
	return c.f > before
}
