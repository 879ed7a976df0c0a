package likelihood

import (
	"dsgo/internal/num/expr"
	"dsgo/internal/solver/firstorder"
)

// FirstOrder gives the last solution's decision rules, and the steady state and the parameters at which they were found.
func (s *Solver) FirstOrder() (*firstorder.Solver, *expr.Inputs) {
	return s.solver.Stages().Perturb, s.at
}
