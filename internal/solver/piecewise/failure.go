package piecewise

import (
	"fmt"
	"math/bits"

	"dsgo/model"
)

type reason uint8

const (
	cycling reason = iota
	endless
	bindsAtRest
	undetermined
	undefined
	tooLarge
	unitRoot
	contradicted
)

// A Failure says why no regimes were found. It lasts until its solver's next use.
type Failure struct {
	Period int // that of the shock or the observation, from 0

	model      *model.Model
	reason     reason
	constraint int
	ahead      int // of a cycle, the first period that changes, from the shock's
	variable   int // the observable that contradicts the regime
}

func (s *Solver) fail(why reason, constraint int) error {
	s.failure.reason, s.failure.constraint = why, constraint
	return &s.failure
}

// failIn blames the first constraint that binds in a regime.
func (s *Solver) failIn(why reason, regime Regime) error {
	return s.fail(why, bits.TrailingZeros8(uint8(regime))%8)
}

// failBetween reports a cycle at the first difference of two guesses.
func (s *Solver) failBetween(a, b *Rule) error {
	for s.failure.ahead = 0; a.Regime == b.Regime && a != b; a, b = a.Next, b.Next {
		s.failure.ahead++
	}
	return s.failIn(cycling, a.Regime^b.Regime)
}

func (f *Failure) Error() string {
	return f.Explain(model.Pos{}, fmt.Sprint("period ", f.Period+1)).Error()
}

// Explain gives the cause and the remedy, with a name for the period.
func (f *Failure) Explain(pos model.Pos, period string) *model.Error {
	kept := *f
	name := "the constraint " + f.model.Compiled().Constraints[f.constraint].Name
	say := func(message string, details ...string) *model.Error {
		return &model.Error{Pos: pos, Message: message, Details: details, Kind: &kept}
	}
	switch f.reason {
	case cycling:
		when := "in that period"
		if f.ahead == 1 {
			when = "a period later"
		} else if f.ahead > 1 {
			when = fmt.Sprintf("%d periods later", f.ahead)
		}
		return say(fmt.Sprintf("the regimes cycle in %s: %s can neither bind nor be slack %s", period, name, when),
			"check that its relax condition is false while it should bind: a variable that it holds at the bound cannot tell when to leave",
			"otherwise the shock may be too large for any such path",
			"the option simul_periodic_solution or likelihood_periodic_solution takes the nearest")
	case endless:
		return say(fmt.Sprintf("the regimes never end: after the shocks of %s, %s binds for as far as dsgo looks ahead", period, name),
			"the economy must return to the steady state, where it is slack: the shock may be too large or too lasting for that",
			"check its relax condition; for a spell of hundreds of periods, raise simul_check_ahead_periods or likelihood_check_ahead_periods")
	case bindsAtRest:
		return say(name+" binds at the steady state",
			"the equations tagged relax must be those of the steady state; if it should bind there, swap bind and relax")
	case undetermined:
		return say(fmt.Sprintf("the equations have no single solution in %s if %s binds", period, name),
			"check that those tagged bind can be evaluated at the steady state, and that with them every variable is determined")
	case undefined:
		return say(fmt.Sprintf("a condition of %s is not a number on the path that is expected in %s", name, period),
			"the path is linear, and may leave the domain of a log or a power: write the condition without them")
	case unitRoot:
		return say("under occbin_constraints a model with a unit root is refused: the piecewise-linear filter has no diffuse start",
			"write the model in stationary variables, or start from the steady state with occbin_setup(likelihood_inversion_filter)")
	case tooLarge:
		return say(fmt.Sprintf("by %s the search for the regimes of %s needs more than 1 GB", period, name), "use fewer periods")
	}
	series := f.model.Variables[f.variable].Name
	return say(fmt.Sprintf("the data of %s make %s bind, and then %s cannot have the value that is observed", period, name, series),
		fmt.Sprintf("leave out the values of %s at or beyond its bound, as with --skip %s@FIRST:LAST, or give it a measurement error",
			series, series))
}
