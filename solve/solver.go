package solve

import (
	"errors"
	"fmt"

	"dsgo/internal/num/expr"
	"dsgo/internal/solver/firstorder"
	"dsgo/internal/solver/steady"
	"dsgo/model"
)

// The kinds of failure, for errors.Is.
var (
	ErrExplosive     = firstorder.ErrExplosive     // more roots are unstable than variables look forward
	ErrIndeterminate = firstorder.ErrIndeterminate // fewer are
	ErrRank          = firstorder.ErrRank          // as many are, but not the right ones
	ErrSingular      = firstorder.ErrSingular
	ErrDerivative    = firstorder.ErrDerivative
	ErrLoglinear     = errors.New("loglinear needs a positive steady state")
)

// FirstOrder solves m at the values in c, which it does not change. A failure is a
// *model.Error that names the place and the cause.
func FirstOrder(m *model.Model, c *model.Calibration) (*Solution, error) {
	s := NewSolver(m)
	s.steady.Thorough = true
	if s.Solve(c) != nil {
		return nil, s.Explain()
	}
	return s.Solution(), nil
}

// A Solver is one goroutine's workspace for solving a model at many calibrations.
type Solver struct {
	model   *model.Model
	steady  *steady.Solver
	perturb *firstorder.Solver

	calibration                   *model.Calibration
	parameters, variables, shocks []float64
	at                            expr.Inputs
	err                           error
}

// NewSolver returns a solver for m.
func NewSolver(m *model.Model) *Solver {
	s := &Solver{
		model: m, steady: steady.NewSolver(m), perturb: firstorder.NewSolver(m),
		parameters: make([]float64, len(m.Parameters)), variables: make([]float64, m.Compiled().Size()), shocks: make([]float64, len(m.Shocks)),
	}
	s.at = expr.AtRest(s.parameters, s.variables, s.shocks)
	return s
}

// Solve finds the steady state and the first-order solution. It allocates nothing, so its
// error is a bare kind: Explain has the full message. The result depends on c alone.
func (s *Solver) Solve(c *model.Calibration) error {
	if s.err = s.Stages().SteadyState(c); s.err == nil {
		s.err = s.perturb.Solve(&s.at)
	}
	return s.err
}

// Explain describes the failure of the last Solve, or returns nil.
func (s *Solver) Explain() error {
	switch {
	case s.err == nil:
		return nil
	case errors.Is(s.err, ErrNoSteadyState):
		return s.steady.Explain()
	case errors.Is(s.err, ErrLoglinear):
		i := s.firstNotPositive()
		v := s.model.Variables[i]
		return &model.Error{Pos: v.Pos, Kind: ErrLoglinear,
			Message: fmt.Sprintf("%v, but that of %s is %.6g", ErrLoglinear, v.Name, s.variables[i]),
			Details: []string{"leave out the option loglinear, and take logs in the model of the variables that need them"}}
	}
	return s.perturb.Explain(s.err)
}

func (s *Solver) firstNotPositive() int {
	for i := range s.model.Variables {
		if !(s.variables[i] > 0) {
			return i
		}
	}
	return -1
}

// Stages opens the solver to dsgo's own packages. Its type is internal and may change.
func (s *Solver) Stages() stages {
	return stages{s.steady, s.perturb, &s.at, s}
}

type stages struct {
	Steady  *steady.Solver
	Perturb *firstorder.Solver
	At      *expr.Inputs // the steady state, and the parameters that go with it
	solver  *Solver
}

// SteadyState is the first stage of Solve.
func (st stages) SteadyState(c *model.Calibration) error {
	s := st.solver
	s.calibration = c
	copy(s.parameters, c.Parameters)
	copy(s.variables, c.Variables)
	copy(s.shocks, c.Shocks)
	if s.perturb.Limit = c.StabilityLimit; c.StabilityLimit == 0 {
		s.perturb.Limit = firstorder.DefaultLimit
	}
	s.steady.Unchecked, s.steady.Asked = c.UncheckedSteadyState, c.SteadyTolerance
	if err := s.steady.Solve(s.parameters, s.shocks, s.variables); err != nil {
		return err
	}
	if c.Loglinear && s.firstNotPositive() >= 0 {
		return ErrLoglinear
	}
	return nil
}
