package interp

import (
	"dsgo/internal/modlang/diag"
	"dsgo/internal/num/expr"
	"dsgo/model"
)

// findKink gives a note on the first equation that switches between branches as the variables move, or nil.
// A perturbation of any order never sees the switch, so a bound that is written with max does not hold in its results.
func (s *Script) findKink() []*model.Error {
	system := s.Model.Compiled()
	for i, eq := range system.Equations {
		for _, n := range system.Graph.Below(eq.Dynamic) {
			switch op := system.Graph.Term(n).Op; op {
			case expr.Max, expr.Min, expr.Abs, expr.Sign, expr.Less, expr.LessEqual, expr.Greater, expr.GreaterEqual:
				if system.Graph.Holds(n, expr.Endo, expr.Exo) {
					return []*model.Error{diag.New(s.Model.Equations[i].Pos,
						"a stochastic solution follows only the branch of "+op.String()+" that holds at the steady state, as in Dynare",
						"for a bound that holds, use occbin_constraints, extended_path or perfect foresight")}
				}
			default:
			}
		}
	}
	return nil
}
