package modesearch

import (
	"context"
	"slices"

	"dsgo/internal/num"
)

// Follow finds where the modes of a similar density have moved, and seeks no others. Each must have a covariance, and passes
// its Hits on. It reports false if one that matters is lost, or has moved so far that there may well be new ones.
func Follow(ctx context.Context, earlier []Found, space Space, threads int) (e *Exploration, near bool, err error) {
	x := &explorer{Exploration: &Exploration{Done: true}, Space: space, workers: newPool(ctx, space.NewDensity, len(space.Origin), threads)}
	x.measureScales()
	ends := make([]*ascent, len(earlier))
	x.workers.each(len(ends), func(w *worker, i int) {
		f := earlier[i]
		c := newAscent(f.At, w.at(f.At), roughTolerance)
		f.LogDensity = c.f
		if c.guide = f.normal(); num.Finite(c.f) && c.guide != nil {
			c.run(w, nil)
			ends[i] = c
		}
	})
	// Data that double move a normal posterior by a squared distance of about half its dimension.
	farthest, shares := 25+4*float64(len(space.Origin)), (&Exploration{Found: earlier}).Shares()
	near = true
	for i, c := range ends {
		if c == nil || !c.done || c.guide.distance2(c.x) > farthest {
			near = near && shares[i] < leastUnconfirmed
		}
		for search, hits := range earlier[i].Hits {
			if c != nil && hits > 0 {
				x.record(c, search)
			}
		}
	}
	x.add(x.workers.takeEffort())
	return x.Exploration, near && slices.ContainsFunc(x.Found, func(f Found) bool { return f.Covariance != nil }), ctx.Err()
}
