// Package statespace writes a model's first-order solution as a state space for its observables.
package statespace

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"dsgo/internal/num/expr"
	"dsgo/internal/num/linalg"
	"dsgo/internal/num/linalg/sparse"
	"dsgo/internal/solver/firstorder"
	"dsgo/kalman"
	"dsgo/model"
)

// A Start is one of Dynare's ways to start the filter, by its lik_init number.
type Start int

// The starts.
const (
	Stationary Start = 1 + iota
	Wide             // the first prediction has variance 10 in every state and observable
	Diffuse          // infinite variance along unit roots, and the stationary one elsewhere
	Riccati          // the covariance to which the filter converges
	PartlyWide       // Wide for the states and observables that a unit root moves, and stationary for the others
)

// A Space is one goroutine's state space. States are deviations from steady state in levels;
// under loglinear the series are in logs.
type Space struct {
	kalman.System
	States      []int // the variable that each state is
	Observables []int

	// Initial is each state's mean before the first period, for Fill to read. It is nil for the steady state.
	Initial []float64

	solver  *firstorder.Solver
	columns []int         // of the states in the solver's rules
	ranges  []columnRange // the same, where they follow each other
	unused  []int         // the columns of the states left out
	firstAR int           // the states from here on follow an AR(1) of their own
	shocks  int
	start   Start
	errors  *mat.SymDense
	diffuse *diffuseStart

	// For Suffices, where unit roots are allowed.
	transition *linalg.Matrix
	stein      *linalg.Stein
}

type columnRange struct{ state, first, end int }

// Full returns a space with every state of the model.
func Full(m *model.Model, solver *firstorder.Solver, observables []int, start Start) *Space {
	return newSpace(m, solver, observables, start, slices.Repeat([]bool{true}, m.Compiled().Size()))
}

// Reduced returns a space without the states that no observable's equations lead to, or nil if
// there are none to leave out.
func Reduced(m *model.Model, solver *firstorder.Solver, observables []int, start Start) *Space {
	needed := reachable(m.Compiled(), observables)
	if !slices.ContainsFunc(solver.States(), func(v int) bool { return !needed[v] }) {
		return nil
	}
	if start != Diffuse {
		return newSpace(m, solver, observables, start, needed)
	}
	// A diffuse start is scaled over all states, so fewer will do only if they have no unit root.
	s := newSpace(m, solver, observables, Stationary, needed)
	s.transition, s.stein = linalg.New(len(s.States), len(s.States)), linalg.NewStein(len(s.States))
	return s
}

func newSpace(m *model.Model, solver *firstorder.Solver, observables []int, start Start, keep []bool) *Space {
	s := &Space{Observables: observables, solver: solver, shocks: len(m.Shocks), start: start}
	alone := autoregressive(m.Compiled())
	var last []int
	for _, v := range solver.States() {
		switch {
		case !keep[v]:
			s.unused = append(s.unused, solver.StateColumn(v))
		case alone[v]:
			last = append(last, v)
		default:
			s.States = append(s.States, v)
		}
	}
	s.firstAR, s.States = len(s.States), append(s.States, last...)
	for j, v := range s.States {
		column := solver.StateColumn(v)
		if s.columns = append(s.columns, column); j == 0 || column != s.columns[j-1]+1 {
			s.ranges = append(s.ranges, columnRange{state: j, first: column})
		}
		s.ranges[len(s.ranges)-1].end = column + 1
	}
	n, q := s.Size()
	p := len(observables)
	s.A, s.B, s.C, s.D = mat.NewDense(n, n, nil), mat.NewDense(n, q, nil), mat.NewDense(p, n, nil), mat.NewDense(p, q, nil)
	s.Q, s.errors = mat.NewSymDense(q, nil), mat.NewSymDense(p, nil)
	s.Mean, s.Trend = make([]float64, p), make([]float64, p)
	switch start {
	case Wide:
		s.Start = &kalman.Start{Covariance: mat.NewSymDense(p+n, nil), Predicted: true}
	case Diffuse, Riccati:
		s.diffuse = newDiffuseStart(s)
	case PartlyWide:
		s.diffuse = newDiffuseStart(s)
		s.Start = &kalman.Start{Covariance: mat.NewSymDense(p+n, nil), Predicted: true}
	}
	return s
}

// Size gives the system's numbers of states and shocks. As gonum has no empty matrices, a model
// that lacks either gets one that is always zero.
func (s *Space) Size() (states, shocks int) { return max(1, len(s.States)), max(1, s.shocks) }

// reachable marks the variables that the given ones depend on, by the pattern of the equations.
func reachable(sys *expr.System, from []int) []bool {
	pattern := sys.Pattern()
	needed := make([]bool, sys.Size())
	for _, v := range from {
		needed[v] = true
	}
	for _, block := range slices.Backward(sparse.Blocks(pattern, sys.Size())) {
		if slices.ContainsFunc(block.Columns, func(v int) bool { return needed[v] }) {
			for _, i := range block.Rows {
				for _, v := range pattern[i] {
					needed[v] = true
				}
			}
		}
	}
	return needed
}

// autoregressive marks the variables that have an equation in nothing but their own past and shocks.
func autoregressive(sys *expr.System) []bool {
	const none, several = -1, -2
	only := slices.Repeat([]int{none}, sys.Size())
	for _, e := range sys.Entries {
		switch v := &only[e.Equation]; {
		case e.Shock:
		case e.Lag <= 0 && (*v == none || *v == e.Column):
			*v = e.Column
		default:
			*v = several
		}
	}
	alone := make([]bool, sys.Size())
	for _, v := range only {
		if v >= 0 {
			alone[v] = true
		}
	}
	return alone
}

// Suffices reports whether the states left out indeed move none of those kept. They can, when
// the need to keep them stable is what pins down the others, as debt does prices under active fiscal policy.
func (s *Space) Suffices() bool {
	for _, variables := range [...][]int{s.Observables, s.States[:s.firstAR]} {
		for _, v := range variables {
			rule, outside := s.solver.Rule(v), 0.0
			for _, j := range s.unused {
				outside += math.Abs(rule[j])
			}
			if outside != 0 && !slices.ContainsFunc(rule, func(x float64) bool { return outside < 1e-13*math.Abs(x) }) {
				return false
			}
		}
	}
	if s.stein == nil {
		return true
	}
	for i, v := range s.States {
		for j, column := range s.columns {
			s.transition.Set(i, j, s.solver.Rule(v)[column])
		}
	}
	return s.stein.Radius(s.transition, unitRoot) == linalg.Below
}

// Fill sets the system from the solver's last solution, with the steady state as the mean and
// the trend as it was. It allocates nothing.
func (s *Space) Fill(c *model.Calibration, steadyState []float64) error {
	units := Units{c.Loglinear, steadyState}
	for i, v := range s.States {
		s.copyRule(s.A.RawRowView(i), s.B.RawRowView(i), v, 1)
		if row := s.A.RawRowView(i); i >= s.firstAR {
			// Exact zeros, in place of rounding, let the filter see the structure.
			clear(row[:i])
			clear(row[i+1:])
		}
	}
	s.H = nil
	given, errors := c.MeasurementCovariance.RawSymmetric(), s.errors.RawSymmetric()
	for i, v := range s.Observables {
		s.copyRule(s.C.RawRowView(i), s.D.RawRowView(i), v, 1/units.Scale(v))
		s.Mean[i] = units.Rest(v)
		for j, other := range s.Observables[:i+1] {
			x := given.Data[min(v, other)*given.Stride+max(v, other)]
			if errors.Data[j*errors.Stride+i] = x; x != 0 {
				s.H = s.errors
			}
		}
	}
	s.Q.CopySym(c.ShockCovariance)
	return s.fillStart(units)
}

func (s *Space) copyRule(onStates, onShocks []float64, variable int, scale float64) {
	rule := s.solver.Rule(variable)
	for _, r := range s.ranges {
		copy(onStates[r.state:], rule[r.first:r.end])
	}
	if copy(onShocks, rule[s.solver.ShockColumn(0):][:s.shocks]); scale != 1 {
		floats.Scale(scale, onStates)
		floats.Scale(scale, onShocks)
	}
}
