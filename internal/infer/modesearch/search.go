package modesearch

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"dsgo/internal/num"
)

// ErrNoStart means that the density is -Inf at every starting point.
var ErrNoStart = errors.New("the density is zero at every starting point")

// Problem is a density and the points to climb from.
type Problem struct {
	// NewDensity is called once for each thread.
	NewDensity func() Density
	// Starts at which the density is -Inf are passed over.
	Starts [][]float64
}

// Mode is a point from which no way up was found.
type Mode struct {
	At         []float64
	LogDensity float64
	// Starts counts the starting points that led here.
	Starts int
	// Edge is set when the density still rises here, towards a region where it is -Inf.
	Edge bool
}

// Search climbs from every start and returns the distinct modes, best first,
// and the number of evaluations. With threads 0 it uses every core.
func Search(ctx context.Context, p Problem, threads int) ([]Mode, int64, error) {
	if len(p.Starts) == 0 {
		return nil, 0, ErrNoStart
	}
	size := len(p.Starts[0])
	workers := newPool(ctx, p.NewDensity, size, threads)
	all := make([]*climber, len(p.Starts))
	workers.each(len(all), func(w *worker, i int) {
		all[i] = newClimber(p.Starts[i], w.at(p.Starts[i]))
	})
	all = slices.DeleteFunc(all, func(c *climber) bool { return !num.Finite(c.f) })

	workers.each(len(all), func(w *worker, k int) { all[k].approach(w) })

	// The climbers go in step, so that their slopes form one batch that fills
	// every thread however few of them are left.
	active := slices.Clone(all)
	for len(active) > 0 && ctx.Err() == nil {
		workers.each(len(active)*size, func(w *worker, k int) { active[k/size].measure(w, k%size) })
		workers.each(len(active), func(w *worker, k int) { active[k].climb(w) })
		all = prune(workers[0], all)
		active = slices.DeleteFunc(slices.Clone(all), func(c *climber) bool { return c.done })
	}
	modes := distinct(workers[0], all)
	if err := ctx.Err(); err != nil {
		return nil, workers.evaluations(), err
	}
	if len(modes) == 0 {
		return nil, workers.evaluations(), ErrNoStart
	}
	return modes, workers.evaluations(), nil
}

// prune sorts the climbers, best first, and drops those whose further steps would teach nothing.
func prune(w *worker, climbers []*climber) (kept []*climber) {
	slices.SortStableFunc(climbers, func(a, b *climber) int { return cmp.Compare(b.f, a.f) })
	for _, c := range climbers {
		if c.done {
			kept = append(kept, c)
		} else if i := slices.IndexFunc(kept, func(ahead *climber) bool { return c.follows(w, ahead) }); i >= 0 {
			kept[i].starts += c.starts
		} else if !c.hopeless(climbers[0]) {
			kept = append(kept, c)
		}
	}
	return kept
}

// follows reports whether c is about to reach the top that another is nearer to.
func (c *climber) follows(w *worker, ahead *climber) bool {
	return c.expected < 0.1 && ahead.f-c.f < 0.5 && !valley(w, c.x, c.f, ahead.x)
}

// hopeless reports whether c, at its recent pace, would need hundreds of steps
// to come within sight of a top that has been reached.
func (c *climber) hopeless(best *climber) bool {
	const recent, patience, sight = 20, 200, 50
	if !best.done || c.steps < 2*recent {
		return false
	}
	pace := (c.f - c.heights[c.steps-recent]) / recent
	return c.f+patience*pace < best.f-sight
}

// distinct merges each end point, in falling order, into the best one that no valley parts it from.
func distinct(w *worker, climbers []*climber) []Mode {
	var modes []Mode
	for _, c := range climbers {
		i := slices.IndexFunc(modes, func(m Mode) bool { return !valley(w, c.x, c.f, m.At) })
		if i < 0 {
			modes = append(modes, Mode{At: c.x, LogDensity: c.f, Starts: c.starts, Edge: c.edge})
		} else {
			modes[i].Starts += c.starts
		}
	}
	return modes
}

// valley reports whether the density dips below f, its value at low, on the straight way to high.
func valley(w *worker, low []float64, f float64, high []float64) bool {
	const dip = 0.02
	direction := make([]float64, len(low))
	for i := range direction {
		direction[i] = high[i] - low[i]
	}
	for _, t := range []float64{0.5, 0.25, 0.75, 0.1, 0.375, 0.03} {
		if w.along(low, t, direction) < f-dip-1e-9*math.Abs(f) {
			return true
		}
	}
	return false
}
