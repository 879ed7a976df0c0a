package moments

import (
	"math"
	"slices"

	"dsgo/internal/num/linalg"
)

// Contributions gives the variance that each shock causes, as variable by shock.
func (w *Workspace) Contributions() *linalg.Matrix {
	f := w.stable
	n := f.a.Rows
	for j := range f.bT.Rows {
		w.column.Shape(f.c.Rows, n).Zero()
		// The sum converges, as it did in Set with the same transition.
		if impulse := f.bT.View(j, 0, 1, n); impulse.SumSquares() > 0 && w.solveStates(w.square, impulse) {
			w.column.Mul(f.c, w.square)
		}
		for i := range w.variables {
			through := linalg.Dot(w.column.View(i, 0, 1, n), f.c.View(i, 0, 1, n))
			w.contributions.Set(i, j, f.d.At(i, j)*f.d.At(i, j)+max(0, through))
		}
	}
	w.maskUnitRoots(w.contributions, false)
	return w.contributions
}

// ForecastErrors gives, for each horizon, the variance of the forecast error that each shock
// causes, as variable by shock. Horizon 1 is the impact.
func (w *Workspace) ForecastErrors(horizons []int) []*linalg.Matrix {
	f := &w.full
	if w.errors = grow(w.errors, len(horizons), f.d.Rows, f.d.Cols); len(horizons) == 0 {
		return nil
	}
	stateResponse, next := w.stateResponse, w.nextStateResponse
	stateResponse.Copy(f.b)
	w.response.Copy(f.d)
	w.sum.Zero()
	for h, last := 0, slices.Max(horizons); h <= last; h++ {
		// Once the responses have died out, all later horizons are alike.
		settled := stateResponse.SumSquares()+w.response.SumSquares() < 1e-200
		for k, horizon := range horizons {
			if horizon == h || settled && horizon > h {
				w.errors[k].Copy(w.sum)
			}
		}
		if settled {
			break
		}
		addSquares(w.sum, w.response, 1)
		w.response.Mul(f.c, stateResponse)
		next.Mul(f.a, stateResponse)
		stateResponse, next = next, stateResponse
	}
	return w.errors[:len(horizons)]
}

func addSquares(sum, m *linalg.Matrix, weight float64) {
	for i := range m.Rows {
		values := m.Row(i)
		row := sum.Row(i)[:len(values)]
		for j, x := range values {
			row[j] += weight * x * x
		}
	}
}

// Shares turns each row of contributions into fractions of its sum, and returns the same matrix.
// A variable that does not move gets NaN.
func Shares(contributions *linalg.Matrix) *linalg.Matrix {
	for i := range contributions.Rows {
		total := 0.0
		for _, x := range contributions.Row(i) {
			total += x
		}
		if total < ZeroVariance {
			total = math.NaN()
		}
		contributions.View(i, 0, 1, contributions.Cols).Scale(1 / total)
	}
	return contributions
}

// ZeroVariance is the variance below which a variable's movement is taken for rounding error.
const ZeroVariance = 1e-20
