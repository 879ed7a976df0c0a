package moments

import "dsgo/internal/num/linalg"

// A Responder computes impulse responses for one model and one goroutine, and allocates nothing after New.
type Responder struct {
	system                      System
	transposed, squared, fourth *linalg.Matrix // the transition's transpose, and its powers
	lagged, byState, paths      *linalg.Matrix
	impulse, impact             []float64
}

// NewResponder returns a responder over so many periods, for systems of the size of s.
func NewResponder(s System, periods int) *Responder {
	n, p := len(s.States), s.Loading.Rows
	return &Responder{transposed: linalg.New(n, n), squared: linalg.New(n, n), fourth: linalg.New(n, n),
		lagged: linalg.New(periods, n), byState: linalg.New(n, periods),
		paths: linalg.New(p, periods), impulse: make([]float64, s.Impulses.Rows), impact: make([]float64, p)}
}

// Set takes the system that Responses describes.
func (r *Responder) Set(s System) {
	r.system = s
	r.transposed.Transpose(s.Transition)
	r.squared.Mul(r.transposed, r.transposed)
	r.fourth.Mul(r.squared, r.squared)
}

// Responses gives the paths after a multiple of a shock's impulse, as variable by period, until the next call.
func (r *Responder) Responses(shock int, multiple float64) *linalg.Matrix {
	s, n := r.system, r.lagged.Cols
	for i := range r.impulse {
		r.impulse[i] = multiple * s.Impulses.At(i, shock)
	}
	// Row t of lagged is the states that period t inherits.
	if r.lagged.Rows > 1 {
		s.Impact.MulVec(r.lagged.Row(1), r.impulse)
	}
	// A product of four rows costs little more than one of a single row.
	for t, step := 2, 1; t < r.lagged.Rows; t, step = t+step, min(2*step, 4) {
		rows, power := min(step, r.lagged.Rows-t), [...]*linalg.Matrix{1: r.transposed, 2: r.squared, 4: r.fourth}[step]
		r.lagged.View(t, 0, rows, n).Mul(r.lagged.View(t-step, 0, rows, n), power)
	}
	r.byState.Transpose(r.lagged)
	r.paths.Mul(s.Loading, r.byState)
	s.Direct.MulVec(r.impact, r.impulse)
	for v, x := range r.impact {
		r.paths.Set(v, 0, x)
	}
	return r.paths
}
