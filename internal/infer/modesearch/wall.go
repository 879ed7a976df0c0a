package modesearch

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/num"
)

// wall is a flat model of the edge of a region where the density is -Inf:
// a step s stays inside while normal·s < gap.
type wall struct {
	normal []float64
	gap    float64
}

// nearness returns one over the signed distance to the edge along coordinate
// i, or 0 if there is no edge within a width. Over all i, these are the normal
// of a wall whose gap is 1.
func nearness(w *worker, x []float64, i int, width float64) float64 {
	up, down := num.Finite(w.moved(x, i, width)), num.Finite(w.moved(x, i, -width))
	if up && down {
		return 0
	}
	distance := func(h float64) float64 {
		inside, outside := 1e-9, 1.0
		for range 13 {
			if t := math.Sqrt(inside * outside); num.Finite(w.moved(x, i, t*h)) {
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

// buildWalls turns the measured nearnesses into one wall or, in a corner, one for each coordinate.
func (c *climber) buildWalls(corner bool) {
	c.walls = c.walls[:0]
	for i, v := range c.near {
		if v == 0 {
			continue
		}
		if corner || len(c.walls) == 0 {
			c.walls = append(c.walls, wall{normal: make([]float64, len(c.x)), gap: 1})
		}
		c.walls[len(c.walls)-1].normal[i] = v
	}
}

// slide turns the direction along the walls, and reports whether any was in its way.
func (c *climber) slide() bool {
	if len(c.walls) == 0 {
		return false
	}
	// The quadratic model's top inside the walls, by Hildreth's method.
	pushes, sizes := make([][]float64, len(c.walls)), make([]float64, len(c.walls))
	for k, w := range c.walls {
		pushes[k] = make([]float64, len(c.x))
		c.times(pushes[k], w.normal)
		sizes[k] = floats.Dot(pushes[k], w.normal)
	}
	forces := make([]float64, len(c.walls))
	for range 1 + 100*(len(c.walls)-1) {
		for k, w := range c.walls {
			change := max(-forces[k], (floats.Dot(w.normal, c.direction)-0.9*w.gap)/sizes[k])
			forces[k] += change
			floats.AddScaled(c.direction, -change, pushes[k])
		}
	}
	if !(floats.Sum(forces) > 0) {
		c.walls = c.walls[:0]
		return false
	}
	// The true edge curves, so give up a part of the rise to lean away from it.
	if rise := floats.Dot(c.slope, c.direction); len(c.walls) == 1 && rise > 0 {
		lean := min(0.3*rise/floats.Dot(c.slope, pushes[0]), 0.3*math.Sqrt(rise/sizes[0]))
		floats.AddScaled(c.direction, -lean, pushes[0])
	}
	return true
}
