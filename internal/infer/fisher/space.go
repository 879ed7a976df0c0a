package fisher

import (
	"errors"

	"gonum.org/v1/gonum/mat"

	"dsgo/internal/num/expr"
	"dsgo/internal/num/linalg"
	"dsgo/internal/solver/statespace"
	"dsgo/model"
	"dsgo/model/modfile"
	"dsgo/solve"
)

// ErrCovariance is the kind of failure at correlations that no covariance matrix has.
var ErrCovariance = errors.New("no covariance matrix has these correlations")

// A Space is one goroutine's map from parameters to the state space of the observables.
type Space struct {
	setup         *modfile.Estimation
	calibration   *model.Calibration
	guess         []float64
	solver        *solve.Solver
	trends        *expr.Machine
	full, reduced *statespace.Space
}

// NewSpaces returns a maker of spaces, which goroutines may share.
func NewSpaces(m *model.Model, setup *modfile.Estimation) func() *Space {
	var trends *expr.Program
	if setup.Trends != nil {
		trends = m.Compiled().Graph.Compile(setup.Trends...)
	}
	c := setup.Calibration.Clone()
	start := make([]float64, len(setup.Parameters))
	for i, e := range setup.Parameters {
		start[i] = e.Start
	}
	setup.Apply(c, start)
	if solved := c.Clone(); !c.UncheckedSteadyState && solve.SteadyState(m, solved) == nil {
		c.Variables = solved.Variables
	}
	return func() *Space {
		s := &Space{setup: setup, calibration: c.Clone(), guess: c.Variables, solver: solve.NewSolver(m)}
		stages := s.solver.Stages()
		stages.Steady.Refine = !m.Linear
		s.full = statespace.Full(m, stages.Perturb, setup.Observables, statespace.Stationary)
		s.reduced = statespace.Reduced(m, stages.Perturb, setup.Observables, statespace.Stationary)
		if trends != nil {
			s.trends = trends.NewMachine()
		}
		return s
	}
}

// Solve solves the model at theta. Its error is a bare kind of package solve, or ErrCovariance.
func (s *Space) Solve(theta []float64) error {
	copy(s.calibration.Variables, s.guess)
	if err := s.solveNearby(theta); err != nil {
		return err
	}
	for _, covariance := range []*mat.SymDense{s.calibration.ShockCovariance, s.calibration.MeasurementCovariance} {
		n := covariance.SymmetricDim()
		if !filled(n, n, covariance.At).LowerRoot() {
			return ErrCovariance
		}
	}
	return nil
}

// solveNearby allows any correlations, since a derivative may step past their limits.
func (s *Space) solveNearby(theta []float64) error {
	s.setup.Apply(s.calibration, theta)
	return s.solver.Solve(s.calibration)
}

func (s *Space) explain(err error) error {
	if errors.Is(err, ErrCovariance) {
		return &model.Error{Pos: s.setup.Pos, Message: err.Error(), Kind: err}
	}
	return s.solver.Explain()
}

// read copies the last solution.
func (s *Space) read(from *statespace.Space) (*system, error) {
	at := s.solver.Stages().At
	if err := from.Fill(s.calibration, at.Current); err != nil {
		return nil, err
	}
	n, q := from.Size()
	sys := newSystem(n, q, len(s.setup.Observables))
	for _, part := range []struct {
		to   *linalg.Matrix
		from *mat.Dense
	}{{sys.a, from.A}, {sys.b, from.B}, {sys.c, from.C}, {sys.d, from.D}} {
		for i := range part.to.Rows {
			copy(part.to.Row(i), part.from.RawRowView(i))
		}
	}
	fill(sys.q, from.Q.At)
	if from.H != nil {
		fill(sys.h, from.H.At)
	}
	if s.trends != nil {
		s.trends.Run(at, sys.trend)
	}
	if !s.setup.Prefilter {
		copy(sys.mean, from.Mean)
	}
	return sys, nil
}
