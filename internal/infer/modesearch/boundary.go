package modesearch

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// boundary is a flat model of the edge of a region where the density is -Inf:
// a step s stays inside while normal·s < gap.
type boundary struct {
	normal []float64
	gap    float64
}

// inverseDistance returns one over the signed distance to the edge along coordinate
// i, or 0 if there is no edge within a width. Over all i, these are the normal
// of a boundary whose gap is 1.
func inverseDistance(w *worker, x []float64, i int, width float64, rough bool) float64 {
	up, down := w.admitsMoved(x, i, width), w.admitsMoved(x, i, -width)
	if up && down {
		return 0
	}
	distance := func(h float64) float64 {
		inside, outside, bisections := 1e-9, 1.0, 13
		if rough {
			inside, bisections = 1e-5, 8
		}
		for range bisections {
			if t := math.Sqrt(inside * outside); w.admitsMoved(x, i, t*h) {
				inside = t
			} else {
				outside = t
			}
		}
		return inside * h
	}
	switch {
	case down:
		return 1 / distance(width)
	case up:
		return 1 / distance(-width)
	}
	return 1/distance(width) + 1/distance(-width)
}

// buildBoundaries turns the measured inverse distances into one boundary or, in a corner, one for each coordinate.
func (c *ascent) buildBoundaries(corner bool) {
	c.boundaries = c.boundaries[:0]
	for i, v := range c.near {
		if v == 0 {
			continue
		}
		if corner || len(c.boundaries) == 0 {
			c.boundaries = append(c.boundaries, boundary{normal: make([]float64, len(c.x)), gap: 1})
		}
		c.boundaries[len(c.boundaries)-1].normal[i] = v
	}
}

// project turns the direction along the boundaries, and reports whether any was in its way.
func (c *ascent) project() bool {
	if len(c.boundaries) == 0 {
		return false
	}
	// The quadratic model's top inside the boundaries, by Hildreth's method.
	pushes, sizes := make([][]float64, len(c.boundaries)), make([]float64, len(c.boundaries))
	for k, w := range c.boundaries {
		pushes[k] = make([]float64, len(c.x))
		c.times(pushes[k], w.normal)
		sizes[k] = floats.Dot(pushes[k], w.normal)
	}
	forces := make([]float64, len(c.boundaries))
	for range 1 + 100*(len(c.boundaries)-1) {
		for k, w := range c.boundaries {
			change := max(-forces[k], (floats.Dot(w.normal, c.direction)-0.9*w.gap)/sizes[k])
			forces[k] += change
			floats.AddScaled(c.direction, -change, pushes[k])
		}
	}
	if !(floats.Sum(forces) > 0) {
		c.boundaries = c.boundaries[:0]
		return false
	}
	// The true edge curves, so give up a part of the rise to lean away from it.
	if rise := floats.Dot(c.gradient, c.direction); len(c.boundaries) == 1 && rise > 0 {
		lean := min(0.3*rise/floats.Dot(c.gradient, pushes[0]), 0.3*math.Sqrt(rise/sizes[0]))
		floats.AddScaled(c.direction, -lean, pushes[0])
	}
	return true
}
