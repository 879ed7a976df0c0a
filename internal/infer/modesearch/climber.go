package modesearch

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/num"
)

const (
	// tolerance is the rise in log density, expected or made, that counts as none.
	tolerance = 1e-7
	// edgeTolerance is the same beside an edge, where steps cost more and gain less.
	edgeTolerance = 1e-5
	// maxProbes caps the measurements of an edge, each of which costs up to 15 slopes.
	maxProbes = 40
	// reshaping is the rise, for each coordinate, after which the curvature learnt is out of date.
	reshaping = 10
	// surveyEvery is the number of steps between measurements of the widths.
	surveyEvery = 25
)

// climber is one quasi-Newton (BFGS) ascent. gonum's optimisers cannot be
// stepped together, and their line searches stop at an infinite value.
type climber struct {
	x     []float64
	f     float64
	slope []float64
	// width is how far each coordinate can move alone before the log density
	// bends by a half. Steps are measured in it, so units do not matter.
	width   []float64
	inverse []float64 // minus the inverse Hessian as learnt so far, row by row

	step, lastSlope, direction, scratch []float64

	since    float64 // f when the curvature was last forgotten
	expected float64 // the slope along the last direction

	near          []float64 // see nearness
	walls         []wall
	bumps, probes int  // steps in a row that met -Inf; measurements of near
	probe         bool // measure near with the next slopes

	heights       []float64 // f before each step
	steps, starts int
	survey        bool // the next slopes are central and measure the widths too
	restart       bool // forget the curvature learnt
	fresh         bool // no step has been taken since it was forgotten
	edge, done    bool
}

func newClimber(x []float64, f float64) *climber {
	n := len(x)
	c := &climber{x: slices.Clone(x), f: f, inverse: make([]float64, n*n), starts: 1, survey: true, restart: true}
	for _, v := range []*[]float64{&c.slope, &c.width, &c.step, &c.lastSlope, &c.direction, &c.scratch, &c.near} {
		*v = make([]float64, n)
	}
	for i := range c.width {
		c.width[i] = 0.1
	}
	return c
}

// measure finds the slope along coordinate i.
func (c *climber) measure(w *worker, i int) {
	if c.probe {
		c.near[i] = nearness(w, c.x, i, c.width[i])
	}
	if c.survey {
		s := section(w, c.x, c.f, i, c.width[i], 1e-4)
		c.width[i] = s.width
		if s.inside {
			c.slope[i] = (s.up - s.down) / (2 * s.step)
			return
		}
	}
	// One side is enough: the known bend removes most of its error.
	h := 1e-4 * c.width[i]
	c.slope[i] = 0
	for _, h := range [2]float64{h, -h} {
		if f := w.moved(c.x, i, h); num.Finite(f) {
			c.slope[i] = (f-c.f)/h + h/(2*c.width[i]*c.width[i])
			return
		}
	}
}

// climb takes one step from freshly measured slopes.
func (c *climber) climb(w *worker) {
	if c.restart {
		c.forget()
	} else {
		c.learn()
	}
	copy(c.lastSlope, c.slope)
	c.heights = append(c.heights, c.f)
	c.steps++
	c.survey = c.steps%surveyEvery == 0
	probed := c.probe
	c.probe = false
	if probed {
		c.probes++
		c.buildWalls(false)
	}
	rise, blocked := c.stride(w)
	if probed && blocked && rise < edgeTolerance {
		c.buildWalls(true)
		rise, blocked = c.stride(w)
	}
	c.edge = c.edge || blocked
	if c.bumps++; !blocked {
		c.bumps = 0
	}
	stalled := rise < tolerance || c.edge && rise < edgeTolerance
	switch {
	case c.steps > 400+20*len(c.x), c.probes > maxProbes, !c.edge && c.expected <= tolerance:
		c.done = true
	case c.f-c.since > reshaping*float64(len(c.x)):
		c.restart, c.survey = true, true
	case !stalled:
		c.fresh, c.probe = false, c.bumps >= 3
	case c.edge && !probed:
		c.probe = true
	case !c.fresh, c.sweep(w) > 10*edgeTolerance:
		c.restart, c.survey = true, true
	default:
		c.done = true
	}
}

// stride chooses a direction and moves along it. blocked says that it met -Inf.
func (c *climber) stride(w *worker) (rise float64, blocked bool) {
	c.times(c.direction, c.slope)
	c.edge = c.slide()
	c.expected = floats.Dot(c.direction, c.slope)
	if !(c.expected > tolerance) {
		c.expected = 0
		clear(c.step)
		return 0, false
	}
	rise, blocked = c.lineSearch(w, c.expected)
	for k := range c.walls {
		c.walls[k].gap -= floats.Dot(c.walls[k].normal, c.step)
	}
	return rise, blocked
}

// forget starts the curvature afresh from the widths.
func (c *climber) forget() {
	clear(c.inverse)
	for i, width := range c.width {
		c.inverse[i*len(c.x)+i] = width * width
	}
	c.restart, c.fresh, c.since = false, true, c.f
}

// times sets dst to the inverse curvature times v.
func (c *climber) times(dst, v []float64) {
	n := len(v)
	for i := range dst {
		dst[i] = floats.Dot(c.inverse[i*n:(i+1)*n], v)
	}
}

// learn applies the BFGS update for the last step.
func (c *climber) learn() {
	n := len(c.x)
	change := c.lastSlope
	floats.Sub(change, c.slope)
	bend := floats.Dot(c.step, change)
	c.times(c.scratch, change)
	size := floats.Dot(c.scratch, change)
	if !(bend > 1e-10*size) {
		return
	}
	// Far from the top the density bends more than near it, and BFGS is slow to unlearn that.
	if grow := min(bend/size, 4); grow > 1 {
		floats.Scale(grow, c.inverse)
		floats.Scale(grow, c.scratch)
		size *= grow
	}
	for i := range n {
		row := c.inverse[i*n : (i+1)*n]
		floats.AddScaled(row, ((1+size/bend)*c.step[i]-c.scratch[i])/bend, c.step)
		floats.AddScaled(row, -c.step[i]/bend, c.scratch)
	}
}

// lineSearch moves to about the top along the direction, whose slope is given.
// Values cost far less than slopes, so it is worth a few of them.
func (c *climber) lineSearch(w *worker, slope float64) (rise float64, blocked bool) {
	// On the real line of a bounded parameter, a long stride lands where all is flat.
	longest := math.Inf(1)
	for i, d := range c.direction {
		longest = min(longest, max(1, 3*c.width[i], 0.2*math.Abs(c.x[i]))/math.Abs(d))
	}
	best, top := 0.0, c.f
	t := min(1, longest)
	for range 25 {
		f := w.along(c.x, t, c.direction)
		improved := f > top
		if improved {
			best, top = t, f
		}
		blocked = blocked || !num.Finite(f)
		next := 0.3 * t
		if num.Finite(f) {
			next = 4 * t
			if bend := slope*t - (f - c.f); bend > 0 {
				next = min(max(slope*t*t/(2*bend), 0.1*t), next)
			}
		}
		next = min(next, longest)
		if best > 0 && (!improved || blocked || math.Abs(next-t) < 0.2*t) {
			break
		}
		t = next
	}
	floats.ScaleTo(c.step, best, c.direction)
	for i := range c.x {
		c.x[i] += best * c.direction[i]
	}
	rise, c.f = top-c.f, top
	return rise, blocked
}

// sweep tries each coordinate alone, which gets past kinks and along edges.
func (c *climber) sweep(w *worker) (rise float64) {
	before := c.f
	for i := range c.x {
		h := math.Copysign(c.width[i], c.slope[i])
		for range 5 {
			if f := w.moved(c.x, i, h); f > c.f {
				c.x[i] += h
				c.f = f
				break
			}
			h /= 5
		}
	}
	return c.f - before
}

// approach strides along each coordinate in turn, for as long as that gains
// much. Far from the top a few coordinates, such as the sizes of shocks, are
// to blame for nearly all, and a slope would drag the others to an edge.
func (c *climber) approach(w *worker) {
	const stride, rounds = 0.5, 12
	for range rounds {
		before := c.f
		for i := range c.x {
			h := math.Copysign(stride, c.step[i])
			for _, h := range [2]float64{h, -h} {
				if f := w.moved(c.x, i, h); f > c.f {
					c.x[i] += h
					c.f, c.step[i] = f, h
					break
				}
			}
		}
		if c.f-before < float64(max(len(c.x), 10)) {
			return
		}
	}
}
