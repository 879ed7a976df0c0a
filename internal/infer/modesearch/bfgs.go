package modesearch

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/num"
)

const (
	// fullTolerance is the rise in log density, expected or made, that counts as none when a mode is to be reported.
	fullTolerance = 1e-7
	// maxProbes caps the measurements of a boundary, each of which costs up to 15 values for each coordinate.
	maxProbes = 40
	// reshaping is the rise, for each coordinate, after which the curvature learnt is out of date.
	reshaping = 10
	// widthsEvery is the number of steps between measurements of the widths, which finite differences need.
	widthsEvery = 25
)

// ascent is one run of BFGS. gonum's line searches stop at an infinite value, and know nothing of boundaries.
type ascent struct {
	x        []float64
	f        float64
	gradient []float64
	// width is how far each coordinate can move alone before the curvature takes
	// a half from the log density. Steps are measured in it, so units do not matter.
	width      []float64
	measuredAt float64   // f where the widths were measured
	inverse    []float64 // minus the inverse Hessian as learnt so far, row by row

	tolerance float64
	guide     *normal // if not nil, its curvature is the first guess at heights near its own
	held      int     // a coordinate that must not move, or -1

	step, lastGradient, direction, scratch []float64

	since    float64 // f when the curvature was last forgotten
	expected float64 // the derivative along the last direction

	near            []float64 // see inverseDistance
	boundaries      []boundary
	blocked, probes int  // steps in a row that met -Inf; measurements of near
	probe           bool // measure near with the next gradient

	heights    []float64 // f before each step
	restart    bool      // forget the curvature learnt
	fresh      bool      // no step has been taken since it was forgotten
	edge, done bool
}

func newAscent(x []float64, f, tolerance float64) *ascent {
	n := len(x)
	c := &ascent{x: slices.Clone(x), f: f, inverse: make([]float64, n*n), tolerance: tolerance, held: -1, restart: true}
	c.measuredAt = math.Inf(-1)
	for _, v := range []*[]float64{&c.gradient, &c.step, &c.lastGradient, &c.direction, &c.scratch, &c.near} {
		*v = make([]float64, n)
	}
	c.width = slices.Repeat([]float64{0.1}, n)
	return c
}

// run takes steps until no way up is left, or until stop says so.
func (c *ascent) run(w *worker, stop func() bool) {
	for c.done = false; !c.done && w.ctx.Err() == nil && (stop == nil || !stop()); {
		c.measure(w)
		c.advance(w)
	}
}

// guided reports whether the guide's curvature is likely to hold here.
func (c *ascent) guided() bool {
	return c.guide != nil && c.f > c.guide.LogDensity-reshaping*float64(len(c.x))
}

// measure finds the gradient, and the widths and the boundary where they are due.
func (c *ascent) measure(w *worker) {
	switch {
	case c.restart && c.guided() && !c.fresh:
		copy(c.width, c.guide.width)
		c.measuredAt = c.guide.LogDensity
	case c.restart && c.tolerance > fullTolerance && math.Abs(c.f-c.measuredAt) < float64(len(c.x)):
		// So small a change of height leaves the widths about right.
	case c.restart, w.sloped == nil && len(c.heights)%widthsEvery == 0:
		for i := range c.x {
			c.width[i] = measureSection(w, c.x, c.f, i, c.width[i], 1e-4).width
		}
		c.measuredAt = c.f
	}
	for i := 0; c.probe && i < len(c.x); i++ {
		c.near[i] = inverseDistance(w, c.x, i, c.width[i], c.tolerance > fullTolerance)
	}
	w.gradient(c.gradient, c.x, c.f, c.width)
}

// advance takes one step from a freshly measured gradient.
func (c *ascent) advance(w *worker) {
	if c.restart {
		c.forget()
	} else {
		c.update()
	}
	copy(c.lastGradient, c.gradient)
	c.heights = append(c.heights, c.f)
	probed := c.probe
	c.probe = false
	if probed {
		c.probes++
		c.buildBoundaries(false)
	}
	// Beside a boundary, steps cost more and gain less.
	edgeTolerance := min(100*c.tolerance, 0.3)
	rise, blocked := c.move(w)
	if probed && blocked && rise < edgeTolerance {
		c.buildBoundaries(true)
		rise, blocked = c.move(w)
	}
	c.edge = c.edge || blocked
	if c.blocked++; !blocked {
		c.blocked = 0
	}
	stalled := rise < c.tolerance/100 || c.edge && rise < edgeTolerance
	switch {
	case len(c.heights) > 400+20*len(c.x), c.probes > maxProbes, !c.edge && c.expected <= c.tolerance:
		c.done = true
	case c.f-c.since > reshaping*float64(len(c.x)):
		c.restart, c.fresh = true, false
	case !stalled:
		c.fresh, c.probe = false, c.blocked >= 3
	case c.edge && !probed:
		c.probe = true
	case !c.fresh, c.sweep(w) > 10*edgeTolerance:
		c.restart, c.guide = true, nil
	default:
		c.done = true
	}
}

// move chooses a direction and goes along it. blocked says that it met -Inf.
func (c *ascent) move(w *worker) (rise float64, blocked bool) {
	c.times(c.direction, c.gradient)
	c.edge = c.project()
	c.expected = floats.Dot(c.direction, c.gradient)
	if !(c.expected > c.tolerance) {
		c.expected = 0
		clear(c.step)
		return 0, false
	}
	rise, blocked = c.lineSearch(w, c.expected)
	for k := range c.boundaries {
		c.boundaries[k].gap -= floats.Dot(c.boundaries[k].normal, c.step)
	}
	return rise, blocked
}

// forget starts the curvature afresh, from the guide or from the widths.
func (c *ascent) forget() {
	n := len(c.x)
	clear(c.inverse)
	for i, width := range c.width {
		c.inverse[i*n+i] = width * width
		for j := 0; j < n && c.guided(); j++ {
			c.inverse[i*n+j] = c.guide.Covariance.At(i, j)
		}
	}
	c.restart, c.fresh, c.since = false, !c.guided(), c.f
}

// times sets dst to the inverse curvature times v, with the held coordinate kept where it is.
func (c *ascent) times(dst, v []float64) {
	c.fullTimes(dst, v)
	if n := len(v); c.held >= 0 {
		column := c.inverse[c.held*n:][:n]
		floats.AddScaled(dst, -dst[c.held]/column[c.held], column)
		dst[c.held] = 0
	}
}

func (c *ascent) fullTimes(dst, v []float64) {
	n := len(v)
	for i := range dst {
		dst[i] = floats.Dot(c.inverse[i*n:(i+1)*n], v)
	}
}

// update applies the BFGS update for the last step.
func (c *ascent) update() {
	n := len(c.x)
	change := c.lastGradient
	floats.Sub(change, c.gradient)
	curvature := floats.Dot(c.step, change)
	c.fullTimes(c.scratch, change)
	size := floats.Dot(c.scratch, change)
	if !(curvature > 1e-10*size) {
		return
	}
	// Far from the mode the curvature is higher than near it, and BFGS is slow to unlearn that.
	if grow := min(curvature/size, 4); grow > 1 {
		floats.Scale(grow, c.inverse)
		floats.Scale(grow, c.scratch)
		size *= grow
	}
	for i := range n {
		row := c.inverse[i*n : (i+1)*n]
		floats.AddScaled(row, ((1+size/curvature)*c.step[i]-c.scratch[i])/curvature, c.step)
		floats.AddScaled(row, -c.step[i]/curvature, c.scratch)
	}
}

// lineSearch moves to about the highest point along the direction, whose derivative is given.
// Values cost less than gradients, so it is worth a few of them.
func (c *ascent) lineSearch(w *worker, slope float64) (rise float64, blocked bool) {
	// On the real line of a bounded parameter, a long step lands where all is flat.
	longest := math.Inf(1)
	for i, d := range c.direction {
		longest = min(longest, max(1, 3*c.width[i], 0.2*math.Abs(c.x[i]))/math.Abs(d))
	}
	enough := 0.2
	if w.sloped != nil {
		enough = 0.6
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
			if shortfall := slope*t - (f - c.f); shortfall > 0 {
				next = min(max(slope*t*t/(2*shortfall), 0.1*t), next)
			}
		}
		next = min(next, longest)
		if best > 0 && (!improved || blocked || math.Abs(next-t) < enough*min(next, t)) {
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

// sweep tries each coordinate alone, which gets past kinks and along boundaries.
func (c *ascent) sweep(w *worker) (rise float64) {
	before, tries := c.f, 5
	if c.tolerance > fullTolerance {
		tries = 2 // shorter steps gain less than a rough ascent cares for
	}
	for i := range c.x {
		h := math.Copysign(c.width[i], c.gradient[i])
		for try := 0; try < tries && i != c.held; try++ {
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
