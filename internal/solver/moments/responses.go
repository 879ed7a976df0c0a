package moments

import "dsgo/internal/num/linalg"

// A Responder computes impulse responses for one model and one goroutine. It allocates only in its first calls.
type Responder struct {
	periods int
	reach   reach
	arena   linalg.Arena
	kept    linalg.Mark // what Set has put in the arena

	onStates, onVariables *linalg.Matrix // the impact of each shock's impulse, one to a row
}

// NewResponder returns a responder over so many periods.
func NewResponder(periods int) *Responder { return &Responder{periods: periods} }

// Set takes the system that Responses describes.
func (r *Responder) Set(s System) {
	arena := &r.arena
	arena.Release(linalg.Mark{})
	r.reach.set(s.Transition, s.Loading, arena)
	r.onStates, r.onVariables = arena.Transpose(arena.Mul(s.Impact, s.Impulses)), arena.Transpose(arena.Mul(s.Direct, s.Impulses))
	r.kept = arena.Mark()
}

// Responses gives the paths after a multiple of a shock's impulse, as variable by period, until the next call.
func (r *Responder) Responses(shock int, multiple float64) *linalg.Matrix {
	arena := &r.arena
	arena.Release(r.kept)
	first, power, loading := r.reach.cut(r.onStates.Row(shock), arena)
	first.Scale(multiple)
	// Row t of lagged is the states that period t inherits. A product of four rows costs little more than one of a single row.
	const mostRows = 4
	n := first.Cols
	lagged := arena.Zeros(r.periods+1, n)
	copy(lagged.Row(1), first.Row(0))
	for t, step := 2, 1; t < r.periods; {
		rows := min(step, r.periods-t)
		lagged.View(t, 0, rows, n).Mul(lagged.View(t-step, 0, rows, n), power)
		if t += step; step < mostRows {
			step, power = 2*step, arena.Mul(power, power)
		}
	}
	paths := arena.TMul(loading, arena.Transpose(lagged.Shape(r.periods, n)))
	for v, x := range r.onVariables.Row(shock) {
		paths.Set(v, 0, multiple*x)
	}
	return paths
}
