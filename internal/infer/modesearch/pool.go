// Package modesearch finds the modes of a log density and its curvature there.
//
// The density may be -Inf in places and has no derivatives. Work is spread
// over threads, and no result depends on their number.
package modesearch

import (
	"context"
	"math"
	"runtime"
	"sync"
	"sync/atomic"

	"dsgo/internal/num"
)

// Density is a log density, -Inf or NaN where it is not defined. Its value
// must depend on x alone. One goroutine at a time uses it.
type Density interface {
	LogDensity(x []float64) float64
}

// worker is one thread's density and scratch point.
type worker struct {
	ctx         context.Context
	density     Density
	x           []float64
	evaluations int64
}

// at returns a finite value or -Inf. After cancellation it is always -Inf,
// which ends every loop quickly.
func (w *worker) at(x []float64) float64 {
	if w.ctx.Err() != nil {
		return math.Inf(-1)
	}
	w.evaluations++
	f := w.density.LogDensity(x)
	if !num.Finite(f) {
		return math.Inf(-1)
	}
	return f
}

// moved evaluates x with h added to coordinate i.
func (w *worker) moved(x []float64, i int, h float64) float64 {
	copy(w.x, x)
	w.x[i] += h
	return w.at(w.x)
}

// along evaluates x + t*direction, and leaves that point in w.x.
func (w *worker) along(x []float64, t float64, direction []float64) float64 {
	for i := range x {
		w.x[i] = x[i] + t*direction[i]
	}
	return w.at(w.x)
}

type pool []*worker

func newPool(ctx context.Context, newDensity func() Density, size, threads int) pool {
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	p := make(pool, min(threads, max(1, 4*size)))
	for i := range p {
		p[i] = &worker{ctx: ctx, density: newDensity(), x: make([]float64, size)}
	}
	return p
}

// each runs tasks 0 to count-1 on whichever worker is free.
func (p pool) each(count int, task func(w *worker, i int)) {
	var next atomic.Int64
	work := func(w *worker) {
		for i := int(next.Add(1)) - 1; i < count; i = int(next.Add(1)) - 1 {
			task(w, i)
		}
	}
	var group sync.WaitGroup
	for _, w := range p[1:max(1, min(len(p), count))] {
		group.Go(func() { work(w) })
	}
	work(p[0])
	group.Wait()
}

func (p pool) evaluations() (sum int64) {
	for _, w := range p {
		sum += w.evaluations
	}
	return sum
}
