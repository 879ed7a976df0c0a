package moments

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/num/linalg"
)

// shifts are taken in turn. Each damps the roots near it, and together they cover those that models usually have.
var shifts = [...]float64{0.3, 0.75, 0.92, 0.985}

// RoughContributions is Contributions to within a share of each variable's variance, and several times as fast.
//
// A sum of squared responses is the same in any orthonormal basis of sequences. In that of Takenaka and Malmquist, which
// is the low-rank ADI iteration, a persistent response needs dozens of terms in place of thousands, for all shocks at once.
// The terms stop when they add up to the known variances. If they are slow to, Contributions takes over.
func (w *Workspace) RoughContributions(tolerance float64) *linalg.Matrix {
	const mostRounds = 30
	f, arena := w.stable, &w.arena
	n, p, q := f.a.Rows, f.c.Rows, f.b.Cols
	arena.Release(linalg.Mark{})
	if w.solver == nil {
		w.solver = linalg.NewSystem(w.full.a.Rows, w.full.a.Rows)
	}
	// With R the inverse of I - aA, a step takes the impulses b to the term sqrt(1 - a²) c R b, and then to (A - aI) R b.
	var terms, steps [len(shifts)]*linalg.Matrix
	for k, a := range shifts {
		w.solver.Shape(n, n)
		w.solver.Zero()
		w.solver.M.AddScaled(-a, f.a)
		w.solver.M.AddDiagonal(1)
		if w.solver.R.AddDiagonal(1); n == 0 || !w.solver.Solve() {
			return w.Contributions()
		}
		terms[k], steps[k] = arena.Mul(f.c, w.solver.R), arena.Mul(f.a, w.solver.R)
		steps[k].AddScaled(-a, w.solver.R)
	}
	spread, variances := arena.Mul(f.c, w.stateCovariance), arena.New(1, p).Row(0)
	for i := range p {
		variances[i] = floats.Dot(spread.Row(i), f.c.Row(i)) + floats.Dot(f.d.Row(i), f.d.Row(i))
	}
	w.contributions.Zero()
	addSquares(w.contributions, f.d, 1)
	impulses, next, term := arena.Clone(f.b), arena.New(n, q), arena.New(p, q)
	for range mostRounds {
		for k, a := range shifts {
			term.Mul(terms[k], impulses)
			addSquares(w.contributions, term, 1-a*a)
			next.Mul(steps[k], impulses)
			impulses, next = next, impulses
		}
		complete := true
		for i := 0; complete && i < p; i++ {
			complete = math.Abs(variances[i]-floats.Sum(w.contributions.Row(i))) <= tolerance*variances[i]+ZeroVariance || !w.stationary[i]
		}
		if complete {
			w.maskUnitRoots(w.contributions, false)
			return w.contributions
		}
	}
	return w.Contributions()
}
