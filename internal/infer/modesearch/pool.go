// Package modesearch finds the modes of a log density and its curvature there.
//
// [Search] runs BFGS from given starts. [Explore] looks for every mode that matters, by two independent searches.
// The density may be -Inf in places, and need not have a gradient. Work is spread over threads, and no result
// depends on their number.
package modesearch

import (
	"context"
	"math"
	"runtime"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/num"
	"dsgo/internal/num/parallel"
	"dsgo/internal/sampler/transition"
)

// Density is a log density, -Inf or NaN where it is not defined. Its value must depend on x alone, and one goroutine
// at a time uses it. If it is a transition.Differentiable, its gradient is used where that is cheaper than differences.
type Density = transition.Density

// Effort counts the calls of a density, and their cost in calls without a gradient.
type Effort struct {
	Evaluations int64
	Cost        float64
}

func (e *Effort) add(other Effort) {
	e.Evaluations, e.Cost = e.Evaluations+other.Evaluations, e.Cost+other.Cost
}

// worker is one thread's density and scratch point.
type worker struct {
	ctx     context.Context
	density Density
	sloped  transition.Differentiable // nil if gradients are taken by differences
	x       []float64
	Effort
}

func newWorker(ctx context.Context, density Density, size int) *worker {
	w := &worker{ctx: ctx, density: density, x: make([]float64, size)}
	if sloped, ok := density.(transition.Differentiable); ok && sloped.GradientCost() <= float64(size+3) {
		w.sloped = sloped
	}
	return w
}

// at returns a finite value or -Inf. After cancellation it is always -Inf, which ends every loop quickly.
func (w *worker) at(x []float64) float64 {
	if w.ctx.Err() != nil {
		return math.Inf(-1)
	}
	w.add(Effort{1, 1})
	f := w.density.LogDensity(x)
	if !num.Finite(f) {
		return math.Inf(-1)
	}
	return f
}

// admitter is a density that can tell, in a quarter of the time, whether it is finite.
type admitter interface {
	Admits(x []float64) bool
}

// admits reports whether the density is finite at x.
func (w *worker) admits(x []float64) bool {
	quick, ok := w.density.(admitter)
	if !ok || w.ctx.Err() != nil {
		return num.Finite(w.at(x))
	}
	w.add(Effort{1, 0.25})
	return quick.Admits(x)
}

// admitsMoved is admits at x with h added to coordinate i.
func (w *worker) admitsMoved(x []float64, i int, h float64) bool {
	copy(w.x, x)
	w.x[i] += h
	return w.admits(w.x)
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

// exactGradient reports whether the density gave a finite gradient at x.
func (w *worker) exactGradient(dst, x []float64) bool {
	if w.sloped == nil || w.ctx.Err() != nil {
		return false
	}
	// Whole costs add up to the same sum in any order.
	w.add(Effort{1, math.Ceil(w.sloped.GradientCost())})
	return num.Finite(w.sloped.Gradient(dst, x)) && num.Finite(floats.Sum(dst))
}

// gradient sets dst to the gradient at x, where the log density is f and the coordinates have the given widths.
func (w *worker) gradient(dst, x []float64, f float64, widths []float64) {
	if w.exactGradient(dst, x) {
		return
	}
	// One side is enough: the known curvature removes most of its error.
	for i, width := range widths {
		dst[i] = 0
		for _, h := range [2]float64{1e-4 * width, -1e-4 * width} {
			if g := w.moved(x, i, h); num.Finite(g) {
				dst[i] = (g-f)/h + h/(2*width*width)
				break
			}
		}
	}
}

// A pool makes its workers as they are needed, since each density holds a model's workspace.
type pool struct {
	ctx           context.Context
	newDensity    func() Density
	size, threads int
	workers       []*worker
}

func newPool(ctx context.Context, newDensity func() Density, size, threads int) *pool {
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	return &pool{ctx: ctx, newDensity: newDensity, size: size, threads: threads}
}

func (p *pool) worker(i int) *worker {
	if i == len(p.workers) {
		p.workers = append(p.workers, newWorker(p.ctx, p.newDensity(), p.size))
	}
	return p.workers[i]
}

// each runs tasks 0 to count-1 on whichever worker is free. It runs all of them even after cancellation.
func (p *pool) each(count int, task func(w *worker, i int)) {
	used := 0
	_ = parallel.Each(context.Background(), count, p.threads, func() func(int) {
		w := p.worker(used)
		used++
		return func(i int) { task(w, i) }
	})
}

// takeEffort returns the workers' effort since the last call.
func (p *pool) takeEffort() (sum Effort) {
	for _, w := range p.workers {
		sum.add(w.Effort)
		w.Effort = Effort{}
	}
	return sum
}
