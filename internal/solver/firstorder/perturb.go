// Package firstorder solves a linearised model for its one stable solution.
//
// The model is A y(t+1) + B y(t) + C y(t-1) + D e(t) = 0 in expectation. Doubling solves it
// and proves both Blanchard-Kahn conditions; where that is not conclusive, an ordered QZ decides.
package firstorder

import (
	"errors"
	"math"

	"dsgo/internal/num/expr"
	"dsgo/internal/num/linalg"
	"dsgo/model"
)

// The ways in which Solve fails. Explain tells more.
var (
	ErrExplosive     = errors.New("no stable solution")
	ErrIndeterminate = errors.New("many stable solutions")
	ErrRank          = errors.New("the Blanchard-Kahn rank condition fails")
	ErrSingular      = errors.New("the equations do not determine every variable")
	ErrDerivative    = errors.New("a derivative is not finite at the steady state")
)

// DefaultLimit is Dynare's qz_criterium, under which a unit root is stable.
const DefaultLimit = 1.000001

// A Solver is one goroutine's workspace. Solve allocates nothing, and what it finds depends on
// its arguments alone.
type Solver struct {
	// Limit is the modulus below which a root is stable.
	Limit float64
	// OnlyQZ skips the doubling.
	OnlyQZ bool

	*layout
	model     *model.Model
	system    *expr.System
	jacobian  *expr.Machine
	values    []float64 // of system.Entries, each equation scaled so that its largest is one
	scales    []float64 // what each equation was multiplied by
	spans     []span    // each equation's entries
	sizeMasks []uint64  // sizeBits for a variable's entry, and none for a shock's

	policy   *linalg.Matrix // y(t) from the states at t-1 and the shocks at t
	doubling *doubling
	schur    *schur
	probe    *probe

	discretion *discretion // decides alone, under discretionary policy
}

type span struct{ first, end int }

const sizeBits = 1<<63 - 1

// NewSolver returns a solver for m.
func NewSolver(m *model.Model) *Solver {
	sys := m.Compiled()
	l := newLayout(sys, len(m.Shocks))
	s := &Solver{
		Limit: DefaultLimit, layout: l, model: m, system: sys, jacobian: sys.Jacobian.NewMachine(),
		values: make([]float64, len(sys.Entries)), spans: make([]span, l.size), scales: make([]float64, l.size),
		sizeMasks: make([]uint64, len(sys.Entries)), policy: linalg.New(l.size, l.columns),
	}
	for k, e := range sys.Entries {
		if k == 0 || sys.Entries[k-1].Equation != e.Equation {
			s.spans[e.Equation].first = k
		}
		if s.spans[e.Equation].end = k + 1; !e.Shock {
			s.sizeMasks[k] = sizeBits
		}
	}
	s.doubling, s.schur, s.probe = newDoubling(s), newSchur(s), newProbe(s)
	if sys.UnderDiscretion() {
		s.discretion = newDiscretion(s)
	}
	return s
}

// Solve linearises the model at a steady state, auxiliary variables included, and solves it.
func (s *Solver) Solve(at *expr.Inputs) error {
	if err := s.Linearise(at); err != nil {
		return err
	}
	return s.SolveLinear()
}

// Linearise is the first half of Solve.
func (s *Solver) Linearise(at *expr.Inputs) error {
	s.jacobian.Run(at, s.values)
	if d := s.discretion; d != nil {
		d.hessian.Run(at, d.outputs)
		clear(s.values[s.spans[d.planner.Constraints].first:s.spans[d.planner.Private-1].end])
	}
	for i, span := range s.spans {
		values, ofVariables := s.values[span.first:span.end], s.sizeMasks[span.first:span.end]
		var most, ofAll uint64 // Without their sign, floats compare as integers do, and NaN is the largest.
		for k, v := range values {
			bits := math.Float64bits(v)
			most, ofAll = max(most, bits&ofVariables[k]), max(ofAll, bits&sizeBits)
		}
		if ofAll > math.Float64bits(math.MaxFloat64) {
			return ErrDerivative
		}
		largest := math.Float64frombits(most)
		if s.scales[i] = 1; largest != 1 && largest > 1e-300 {
			scale := 1 / largest
			s.scales[i] = scale
			for k := range values {
				values[k] *= scale
			}
		}
	}
	return nil
}

// SolveLinear is the second half of Solve.
func (s *Solver) SolveLinear() error {
	if s.discretion != nil {
		return s.discretion.solve()
	} else if !s.OnlyQZ {
		if decided, err := s.doubling.solve(); decided {
			return err
		}
	}
	return s.schur.solve()
}

// States lists the variables that have a lag. Those that follow an exogenous process come last.
func (s *Solver) States() []int { return s.states }

// Rule returns a variable's coefficients, which StateColumn and ShockColumn index.
// They last until the next Solve.
func (s *Solver) Rule(variable int) []float64 { return s.policy.Row(s.row[variable]) }

// StateColumn is the place in a Rule of a state's lag.
func (s *Solver) StateColumn(variable int) int { return s.column[variable] }

// ShockColumn is the place in a Rule of a shock. Shocks follow each other in order.
func (s *Solver) ShockColumn(shock int) int { return s.firstShock + shock }
