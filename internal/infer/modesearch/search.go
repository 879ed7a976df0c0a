package modesearch

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"dsgo/internal/num"
)

// ErrNoStart means that the density is -Inf at every starting point.
var ErrNoStart = errors.New("the density is zero at every starting point")

// Problem is a density and the points to start from.
type Problem struct {
	// NewDensity is called at most once for each thread.
	NewDensity func() Density
	// Starts at which the density is -Inf are passed over.
	Starts [][]float64
	// Covariances, if not nil, holds a guess at minus the inverse Hessian for each of the first starts, which are near modes.
	Covariances []*mat.SymDense
}

// Mode is a point from which no way up was found.
type Mode struct {
	At         []float64
	LogDensity float64
	// Starts lists the starting points that led here.
	Starts []int
	// Edge is set when the density still rises here, towards a region where it is -Inf.
	Edge bool
}

// Search runs BFGS from every start and returns the distinct modes, best first,
// and the number of evaluations. With threads 0 it uses every core.
func Search(ctx context.Context, p Problem, threads int) ([]Mode, int64, error) {
	if len(p.Starts) == 0 {
		return nil, 0, ErrNoStart
	}
	size := len(p.Starts[0])
	workers := newPool(ctx, p.NewDensity, size, threads)
	ends := make([]*ascent, len(p.Starts))
	workers.each(len(ends), func(w *worker, i int) {
		c := newAscent(p.Starts[i], w.at(p.Starts[i]), roughTolerance)
		if ends[i] = c; !num.Finite(c.f) {
			return
		}
		if i < len(p.Covariances) {
			c.guide = newNormal(p.Starts[i], c.f, p.Covariances[i])
		} else {
			c.approach(w, slices.Repeat([]float64{1}, size))
		}
		c.run(w, nil)
	})
	order := make([]int, len(ends))
	for i := range order {
		order[i] = i
	}
	highestFirst := func(a, b int) int { return cmp.Compare(ends[b].f, ends[a].f) }
	slices.SortStableFunc(order, highestFirst)
	order = slices.DeleteFunc(order, func(i int) bool { return !num.Finite(ends[i].f) })
	// The last digits cost much beside a boundary, and matter only in the best.
	workers.each(len(order), func(w *worker, rank int) {
		if c := ends[order[rank]]; rank == 0 || !c.edge {
			c.tolerance, c.probes = fullTolerance, 0
			c.run(w, nil)
		}
	})
	slices.SortStableFunc(order, highestFirst)
	var modes []Mode
	for _, start := range order {
		c := ends[start]
		i := slices.IndexFunc(modes, func(m Mode) bool { return !hasValley(workers.worker(0), c.x, c.f, m.At, 0.02) })
		if i < 0 {
			i, modes = len(modes), append(modes, Mode{At: c.x, LogDensity: c.f, Edge: c.edge})
		}
		modes[i].Starts = append(modes[i].Starts, start)
	}
	evaluations := workers.takeEffort().Evaluations
	if err := ctx.Err(); err != nil {
		return nil, evaluations, err
	}
	if len(modes) == 0 {
		return nil, evaluations, ErrNoStart
	}
	return modes, evaluations, nil
}

// A jumper is a density that may be smooth only in pieces. Its jumps part no modes, and are no curvature.
type jumper interface {
	Jump() float64    // their size in log points; zero if there are none
	Hold(x []float64) // extends the piece that holds x to all later points
}

// hasValley reports whether, on the straight way from one point to another, the
// density dips by more than depth below f, the lower of its values at the two.
func hasValley(w *worker, from []float64, f float64, to []float64, depth float64) bool {
	if d, ok := w.density.(jumper); ok {
		depth += d.Jump()
	}
	direction := floats.SubTo(make([]float64, len(from)), to, from)
	for _, t := range []float64{0.5, 0.25, 0.75, 0.1, 0.9, 0.375, 0.03} {
		if w.along(from, t, direction) < f-depth-1e-9*math.Abs(f) {
			return true
		}
	}
	return false
}
