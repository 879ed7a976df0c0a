package interp

import (
	"math"

	"dsgo/internal/modlang/diag"
	"dsgo/internal/num/expr"
)

// checkGrowth warns of equations from which the declared trends do not cancel, at the parameters in force.
func (r *runner) checkGrowth() {
	g := r.Model.Compiled().Graph
	for _, eq := range r.Rescaled {
		ratio := func(seed float64) float64 {
			leaf := func(t expr.Term) float64 {
				if t.Op == expr.Param {
					return r.values.Parameters[t.Index]
				}
				return 0.7 + 0.1*math.Sin(seed*float64(1+t.Index+31*t.Lag+7*int(t.Op)))
			}
			return g.Evaluate(eq.Two, leaf) / g.Evaluate(eq.One, leaf)
		}
		if a, b := ratio(1), ratio(2); math.Abs(a-b) > 1e-6*math.Abs(a) {
			r.Note(diag.New(eq.Pos, "the trends do not cancel from this equation, so it has no balanced growth path",
				"check the deflators of its variables; as it stands, it is solved with each trend at 1"))
		}
	}
}
