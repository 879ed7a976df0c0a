package calibrate

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"dsgo/internal/files/text"
	"dsgo/internal/modlang/diag"
	"dsgo/internal/num/leastsq"
	"dsgo/model"
)

// checkUnknowns refuses unknowns that move no target, and fewer targets than unknowns.
func (s *search) checkUnknowns() error {
	p, start := s.problem(nil), s.evaluator.start()
	// A derivative can vanish at the start alone, as that of a persistence does while its shock has no variance.
	nearby := slices.Clone(start)
	for j := range nearby {
		if nearby[j] == 0 {
			nearby[j] = min(0.1*p.Scale[j], p.Upper[j])
		}
	}
	var faults []error
	for j, u := range s.evaluator.unknowns {
		if !moves(p, start, j) && !moves(p, nearby, j) {
			idle := u.fault("it moves none of the targets", "no target depends on it, or values that the file derives from it undo its effect",
				"leave it out, or add a target that it moves")
			if s.dynamics == nil {
				idle.Details = append(idle.Details, "a parameter that leaves the steady state alone needs a moment or a response, such "+
					"as std(y) or irf(y, e, 4)")
			}
			idle.Kind, faults = ErrIdle, append(faults, idle)
		}
	}
	if targets := len(s.targets.list); faults == nil && targets < len(start) {
		return fault(fmt.Sprintf("%d parameters are free, but the targets number only %d", len(start), targets),
			"add targets, or free fewer parameters")
	}
	return errors.Join(faults...)
}

// moves reports whether unknown j changes a gap by more than rounding, in small steps or large.
func moves(p leastsq.Problem, from []float64, j int) bool {
	base, x := p.Residuals(from), slices.Clone(from)
	for _, step := range []float64{-1e-3, 1e-3, -0.1, 0.1, -0.9, 1} {
		x[j] = min(max(from[j]+step*p.Scale[j], p.Lower[j]), p.Upper[j])
		if there := p.Residuals(x); base != nil && there != nil && !floats.EqualApprox(base, there, 1e-11) {
			return true
		}
	}
	return false
}

func (s *search) result(best leastsq.Result) (*Result, error) {
	got, wanted, err := s.sides(best.X)
	gaps, p := s.gaps(best.X), s.problem(nil)
	if err != nil || gaps == nil {
		return nil, err
	}
	s.lastFailure = nil
	jacobian := p.Jacobian(best.X, gaps) // sets lastFailure if the model fails right beside the result
	r := &Result{}
	for j, u := range s.evaluator.unknowns {
		u.Value = best.X[j]
		r.Unknowns = append(r.Unknowns, u.Unknown)
	}
	for i, t := range s.targets.list {
		elasticities := mat.Row(nil, i, jacobian)
		for j, x := range best.X {
			if math.Abs(x) > 1e-9*p.Scale[j] {
				elasticities[j] *= math.Abs(x)
			}
		}
		r.Targets = append(r.Targets, Target{Name: t.text, Model: got[i], Wanted: wanted[i], Weight: t.weight, Gap: gaps[i],
			Elasticities: elasticities})
		r.Distance += t.weight * gaps[i] * gaps[i]
	}
	if s.evaluator.endsElsewhere() {
		s.note("the targets are for the steady state before endval; dsgo solve shows the one after it")
	}
	if s.exact() && !hit(gaps) {
		r.Notes = s.notes
		return r, s.outOfReach(r)
	}
	if !hit(gaps) {
		s.noteMisses(r, best.Settled)
	}
	if names := unidentified(r); names != nil {
		s.note("the targets do not pin down "+text.List(names)+": other values fit as well",
			"free fewer parameters, or add a target that tells them apart")
	}
	r.Notes = s.notes
	return r, nil
}

func (s *search) note(message string, details ...string) {
	s.notes = append(s.notes, diag.New(model.Pos{}, message, details...))
}

func (s *search) outOfReach(r *Result) error {
	var faults []error
	var last *model.Error
	for i, t := range r.Targets {
		if math.Abs(t.Gap) <= tolerance {
			continue
		}
		last = s.targets.list[i].fault(fmt.Sprintf("it is out of reach: the closest value found is %.8g, against %.8g", t.Model, t.Wanted))
		if unmoved(t) {
			last.Details = append(last.Details, "no free parameter moves it there")
		}
		last.Kind, faults = ErrOutOfReach, append(faults, last)
	}
	if len(faults) < len(r.Targets) {
		last.Details = append(last.Details, "the other targets are hit there")
	}
	last.Details = append(last.Details, s.limits(r)...)
	if names := unidentified(r); len(names) > 1 {
		last.Details = append(last.Details, text.List(names)+" do not move the targets independently")
	}
	last.Details = append(last.Details, "change the target or the bounds, or free another parameter")
	return errors.Join(faults...)
}

// noteMisses tells what kept a weighted distance from being smaller.
func (s *search) noteMisses(r *Result, settled bool) {
	for i, t := range r.Targets {
		if unmoved(t) && math.Abs(t.Gap) > tolerance {
			s.notes = append(s.notes, s.targets.list[i].fault(fmt.Sprintf("it is out of reach: no free parameter moves it from %.8g", t.Model)))
		}
	}
	for _, limit := range s.limits(r) {
		s.note(limit)
	}
	if !settled {
		s.note(fmt.Sprintf("the distance was still falling after %d steps", maxSteps), "a parameter may be running off: give it bounds")
	}
}

func unmoved(t Target) bool { return floats.Norm(t.Elasticities, math.Inf(1)) < 1e-8 }

// limits describes what stops the search: bounds, unknowns that diverge, and a failure of the model nearby.
func (s *search) limits(r *Result) (limits []string) {
	for j, u := range r.Unknowns {
		origin := ""
		if s.evaluator.unknowns[j].inherited {
			origin = ", from estimated_params"
		}
		if near := 1e-9 * math.Abs(u.Start); u.Value <= u.Lower+near {
			limits = append(limits, fmt.Sprintf("%s is at its lower bound, %g%s", u.Name, u.Lower, origin))
		} else if u.Value >= u.Upper-near {
			limits = append(limits, fmt.Sprintf("%s is at its upper bound, %g%s", u.Name, u.Upper, origin))
		} else if math.Abs(u.Value) > 1e6*max(1, math.Abs(u.Start)) {
			limits = append(limits, fmt.Sprintf("%s has run off to %.3g", u.Name, u.Value))
		}
	}
	if s.lastFailure != nil {
		cause := s.lastFailure
		if known, ok := errors.AsType[*model.Error](cause); ok {
			cause = diag.New(known.Pos, known.Message) // without its details
		}
		limits = append(limits, "just past these values the model fails: "+cause.Error())
	}
	return limits
}

// unidentified names the unknowns in the null space of the Jacobian: they can move without changing any target.
func unidentified(r *Result) (names []string) {
	jacobian := mat.NewDense(len(r.Targets), len(r.Unknowns), nil)
	for i, t := range r.Targets {
		jacobian.SetRow(i, t.Elasticities)
	}
	for j := range r.Unknowns {
		column := mat.Col(nil, j, jacobian)
		floats.Scale(1/max(floats.Norm(column, 2), 1e-2), column)
		jacobian.SetCol(j, column)
	}
	var svd mat.SVD
	if !svd.Factorize(jacobian, mat.SVDThinV) {
		return nil
	}
	var directions mat.Dense
	svd.VTo(&directions)
	values := svd.Values(nil)
	for j, u := range r.Unknowns {
		for k, value := range values {
			if value < 1e-7 && math.Abs(directions.At(j, k)) > 0.01 {
				names = append(names, u.Name)
				break
			}
		}
	}
	return names
}
