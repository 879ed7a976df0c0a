package firstorder

import (
	"gonum.org/v1/gonum/floats"

	"dsgo/internal/num/linalg"
)

// An Adjoint takes the derivatives of some number by the last solution's rules to those by the Jacobian's entries.
//
// With the rules Π and their states' rows S, the model says A Π S + B Π + [C D] = 0. By the implicit function theorem
// the derivatives by A, B and [C D] are -Λ (Π S)', -Λ Π' and -Λ, where Λ solves one Sylvester equation. That holds
// whichever method found the solution.
type Adjoint struct {
	solver  *Solver
	rules   *linalg.Matrix // the derivatives by the rules; after them, a unit column for each variable with a lead
	led     []int          // the variables with a lead
	ledRow  []int          // each variable's place among them
	place   []int          // each equation's row after pivoting
	current *linalg.System
	stein   *linalg.Stein
	arena   linalg.Arena
}

// NewAdjoint returns a workspace for differentiating the solver's solutions.
func (s *Solver) NewAdjoint() *Adjoint {
	a := &Adjoint{solver: s, ledRow: make([]int, s.size), place: make([]int, s.size), current: linalg.NewSystem(s.size, 1)}
	for v, led := range s.system.HasLead {
		if led {
			a.ledRow[v], a.led = len(a.led), append(a.led, v)
		}
	}
	a.rules = linalg.New(s.size, linalg.Pad(s.columns)+len(a.led))
	a.stein = linalg.NewStein(max(len(a.led), s.coreStates, s.exoStates))
	return a
}

// Reset clears the derivatives by the rules.
func (a *Adjoint) Reset() { a.rules.Zero() }

// Rule is where the caller adds the derivatives by a variable's Rule.
func (a *Adjoint) Rule(variable int) []float64 {
	return a.rules.Row(a.solver.row[variable])[:a.solver.columns]
}

// ByEntries writes the derivatives by the Jacobian's entries, and reports whether it could. It uses up those by the rules.
func (a *Adjoint) ByEntries(out []float64) bool {
	s, work := a.solver, &a.arena
	work.Release(linalg.Mark{})
	if !a.factorCurrent() {
		return false
	}
	atLed := linalg.Pad(s.columns)
	for i, v := range a.led {
		a.rules.Set(s.row[v], atLed+i, 1)
	}
	a.current.SolveTransposed(a.rules)
	throughLeads := work.Zeros(len(a.led), a.rules.Cols)
	for k, e := range s.system.Entries {
		if e.Lag > 0 {
			floats.AddScaled(throughLeads.Row(a.ledRow[e.Column]), -s.values[k], a.rules.Row(a.place[e.Equation]))
		}
	}
	states := work.Zeros(s.firstShock, s.columns)
	states.RowRange(0, s.coreStates).Copy(s.policy.RowRange(s.firstState, s.firstState+s.coreStates))
	states.RowRange(s.firstDriver, s.firstShock).Copy(s.policy.RowRange(s.core, s.core+s.exoStates))
	correction, ok := a.solveSylvester(throughLeads, work.Transpose(states))
	if !ok {
		return false
	}
	onStates := a.rules.View(0, 0, s.size, linalg.Pad(s.firstShock))
	onStates.AddMul(onStates, a.rules.View(0, atLed, s.size, len(a.led)), correction)

	ledRules := work.New(len(a.led), s.firstShock)
	for i, v := range a.led {
		copy(ledRules.Row(i), s.Rule(v))
	}
	expected := work.Mul(ledRules, states)
	for k, e := range s.system.Entries {
		multiplier := a.rules.Row(a.place[e.Equation])[:s.columns]
		switch {
		case e.Shock:
			out[k] = multiplier[s.ShockColumn(e.Column)]
		case e.Lag < 0:
			out[k] = multiplier[s.column[e.Column]]
		case e.Lag == 0:
			out[k] = floats.Dot(multiplier, s.Rule(e.Column))
		default:
			out[k] = floats.Dot(multiplier, expected.Row(a.ledRow[e.Column]))
		}
		out[k] *= -s.scales[e.Equation]
	}
	return true
}

// factorCurrent factors the equations' coefficients on the current variables, once the leads are replaced by their rules.
func (a *Adjoint) factorCurrent() bool {
	s := a.solver
	a.current.Zero()
	for k, e := range s.system.Entries {
		switch row := a.current.M.Row(s.equation[e.Equation]); {
		case e.Shock || e.Lag < 0:
		case e.Lag == 0:
			row[s.row[e.Column]] += s.values[k]
		default:
			rule := s.Rule(e.Column)
			floats.AddScaled(row[s.firstState:][:s.coreStates], s.values[k], rule[:s.coreStates])
			floats.AddScaled(row[s.core:][:s.exoStates], s.values[k], rule[s.firstDriver:s.firstShock])
		}
	}
	for i, row := range s.equation {
		a.current.R.Set(row, 0, float64(i))
	}
	if !a.current.Factor() {
		return false
	}
	for row := range s.size {
		a.place[int(a.current.R.At(row, 0))] = row
	}
	return true
}

// solveSylvester solves X = W S' + Φ X T', where [W Φ] is given and T is the states' transition. The exogenous
// states' columns of X come first, since no other state moves those states. X has zeros up to a whole quad of columns.
func (a *Adjoint) solveSylvester(given, statesT *linalg.Matrix) (x *linalg.Matrix, ok bool) {
	s, work, led := a.solver, &a.arena, len(a.led)
	feedback := given.View(0, linalg.Pad(s.columns), led, led)
	x = work.Zeros(led, linalg.Pad(s.firstShock))
	x.View(0, 0, led, s.firstShock).Mul(given.View(0, 0, led, s.columns), statesT)
	core, exo := x.View(0, 0, led, s.coreStates), x.View(0, s.firstDriver, led, s.exoStates)
	ok = led == 0 || a.stein.Solve(exo, feedback, statesT.View(s.firstDriver, s.firstDriver, s.exoStates, s.exoStates))
	core.AddMul(core, feedback, work.Mul(exo, statesT.View(s.firstDriver, 0, s.exoStates, s.coreStates)))
	ok = ok && (led == 0 || a.stein.Solve(core, feedback, statesT.View(0, 0, s.coreStates, s.coreStates)))
	for i := range led {
		clear(x.Row(i)[s.coreStates:s.firstDriver])
		clear(x.Row(i)[s.firstShock:])
	}
	return x, ok
}
