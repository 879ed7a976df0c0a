package firstorder

import (
	"math"

	"dsgo/internal/num/linalg"
)

// doubling solves the exogenous block first, and then writes the core as
//
//	s(t) = E s(t-1) + Y f(t+1) + drivers
//	f(t) = X s(t-1) + F f(t+1) + drivers
//
// in its states s and forward variables f. Joining two such steps gives one of the same form
// over twice the span, and X tends to the forward variables' rule (the structure-preserving
// doubling algorithm). What the drivers do follows from one Stein equation.
type doubling struct {
	*Solver
	exo, reduced, inner *linalg.System
	places              []place
	stein               *linalg.Stein

	exoRule, exoNext *linalg.Matrix // exogenous variables today, and as expected tomorrow, from the drivers
	step, spare      step
	mid              step
	identity         *linalg.Matrix
	lead, work       *linalg.Matrix // f(t+1) as expected, in the policy's columns
	feedback, news   *linalg.Matrix
}

type step struct{ e, y, x, f *linalg.Matrix }

// A place says where a Jacobian entry goes: cell gets sign times its value or, for an exogenous
// variable in a core equation, drivers gets that times the variable's rule.
type place struct {
	cell          *float64
	sign          float64
	drivers, rule []float64
}

func newDoubling(s *Solver) *doubling {
	exogenous, drivers, ns, nf := s.size-s.core, s.columns-s.firstDriver, s.coreStates, s.forward
	newStep := func() step {
		return step{linalg.New(ns, ns), linalg.New(ns, nf), linalg.New(nf, ns), linalg.New(nf, nf)}
	}
	d := &doubling{
		Solver: s, exo: linalg.NewSystem(exogenous, drivers),
		reduced: linalg.NewSystem(s.core, linalg.Pad(s.columns)+nf), inner: linalg.NewSystem(nf, linalg.Pad(ns)+nf),
		stein: linalg.NewStein(max(ns, nf, s.exoStates)), exoNext: linalg.New(exogenous, drivers),
		step: newStep(), spare: newStep(), mid: newStep(), identity: linalg.New(nf, nf),
		lead: linalg.New(nf, s.columns), work: linalg.New(nf, s.columns),
		feedback: linalg.New(nf, nf), news: linalg.New(nf, s.exoStates),
	}
	d.exoRule = d.exo.R
	d.identity.AddDiagonal(1)
	for _, e := range s.system.Entries {
		system, i, first, origin := d.reduced, s.equation[e.Equation], 0, 0
		if i >= s.core {
			system, i, first, origin = d.exo, i-s.core, s.core, s.firstDriver
		}
		right := system.R.Row(i)
		var p place
		switch {
		case e.Shock:
			p = place{cell: &right[s.ShockColumn(e.Column)-origin], sign: -1}
		case e.Lag < 0:
			p = place{cell: &right[s.column[e.Column]-origin], sign: -1}
		case system == d.reduced && s.row[e.Column] >= s.core:
			rule := [...]*linalg.Matrix{d.exoRule, d.exoNext}[e.Lag]
			p = place{drivers: right[s.firstDriver:s.columns], rule: rule.Row(s.row[e.Column] - s.core)}
		case e.Lag > 0:
			p = place{cell: &right[linalg.Pad(s.columns)+s.row[e.Column]-s.firstForward], sign: -1}
		default:
			p = place{cell: &system.M.Row(i)[s.row[e.Column]-first], sign: 1}
		}
		d.places = append(d.places, p)
	}
	return d
}

// solve reports whether it could decide. The second try is for models whose current-period
// Jacobian is singular.
func (d *doubling) solve() (decided bool, err error) {
	for _, offset := range [...]bool{false, true} {
		if !d.reduce(offset) {
			continue
		}
		if !d.double() {
			return false, nil
		}
		if decided, err := d.finish(); decided {
			return true, err
		}
	}
	return false, nil
}

// offsetRule is an arbitrary rule for forward variable i from state j. Measuring f from it
// changes no solution, and gives the current-period Jacobian full rank.
func offsetRule(i, j int) float64 { return math.Sin(float64(1+i)*float64(7+j*j+j)) / 4 }

// reduce solves for every variable given the lagged states, the drivers and the expected leads.
func (d *doubling) reduce(offset bool) bool {
	d.exo.Zero()
	d.reduced.Zero()
	for k := range d.places {
		if p := &d.places[k]; p.cell != nil {
			*p.cell = p.sign * d.values[k]
		}
	}
	if !d.exo.Solve() {
		return false
	}
	d.exoNext.Mul(d.exoRule.View(0, 0, d.exoRule.Rows, d.exoStates), d.exoStateRule())
	for k := range d.places {
		if p := &d.places[k]; p.cell == nil {
			value, drivers := d.values[k], p.drivers[:len(p.rule)]
			for j, v := range p.rule {
				drivers[j] -= value * v
			}
		}
	}
	d.spare.x.Zero()
	if offset {
		for i := range d.forward {
			for j := range d.coreStates {
				d.spare.x.Set(i, j, offsetRule(i, j))
			}
		}
		subtractExactly(d.reduced.M.View(0, d.firstState, d.core, d.coreStates), d.onLeads(0, d.core), d.spare.x)
	}
	if !d.reduced.Solve() {
		return false
	}
	d.step.e.Copy(d.reduced.R.View(d.firstState, 0, d.coreStates, d.coreStates))
	d.step.y.Copy(d.onLeads(d.firstState, d.coreStates))
	d.step.f.Copy(d.onLeads(d.firstForward, d.forward))
	d.step.x.SubMul(d.reduced.R.View(d.firstForward, 0, d.forward, d.coreStates), d.identity, d.spare.x)
	return true
}

// subtractExactly sets m -= a b, and unlike the kernels touches nothing beside m.
func subtractExactly(m, a, b *linalg.Matrix) {
	for i := range m.Rows {
		row := m.Row(i)
		for k, v := range a.Row(i) {
			if v != 0 {
				for j, w := range b.Row(k) {
					row[j] -= v * w
				}
			}
		}
	}
}

func (d *doubling) exoStateRule() *linalg.Matrix {
	return d.exoRule.View(0, 0, d.exoStates, d.exoRule.Cols)
}

// onLeads is the coefficients of some rows of the reduced form on f(t+1).
func (d *doubling) onLeads(first, rows int) *linalg.Matrix {
	return d.reduced.R.View(first, d.reduced.R.Cols-d.forward, rows, d.forward)
}

// double leaves the forward variables' rule in step.x, or reports that it does not settle.
func (d *doubling) double() bool {
	ns, nf := d.coreStates, d.forward
	d.inner.Shape(nf, d.firstDriver+nf)
	u, v := d.inner.R.View(0, 0, nf, ns), d.inner.R.View(0, d.firstDriver, nf, nf)
	for range 24 {
		now, next := d.step, d.spare
		// What X still lacks is F X times a power of the transition, which shrinks as E does.
		size := now.e.SumSquares() * now.f.SumSquares()
		if !(size > 1e-30) {
			return size == size
		}
		d.inner.M.SubMul(d.identity, now.x, now.y)
		u.Mul(now.x, now.e)
		v.Copy(now.f)
		if !d.inner.Solve() {
			return false
		}
		next.x.AddMul(now.x, now.f, u)
		next.f.Mul(now.f, v)
		d.mid.e.AddMul(now.e, now.y, u)
		d.mid.y.Mul(now.y, v)
		next.e.Mul(now.e, d.mid.e)
		next.y.AddMul(now.y, now.e, d.mid.y)
		d.step, d.spare = next, now
	}
	return false
}

// finish builds the policy from the forward variables' rule, and checks the roots and the residuals.
func (d *doubling) finish() (decided bool, err error) {
	ns, nf, x := d.coreStates, d.forward, d.step.x
	given := d.reduced.R.View(0, 0, d.core, d.columns)
	forwardOnLeads := d.onLeads(d.firstForward, nf)

	// f(t+1) = X s(t) and s(t) depends on f(t+1): the multiplier closes that loop.
	d.inner.Shape(nf, nf)
	d.inner.M.SubMul(d.identity, x, d.onLeads(d.firstState, ns))
	multiplier := d.inner.R
	multiplier.Copy(d.identity)
	if !d.inner.Solve() {
		return false, nil
	}
	d.work.Mul(x, given.View(d.firstState, 0, ns, d.columns))
	d.lead.Mul(multiplier, d.work)
	d.feedback.Mul(forwardOnLeads, multiplier)

	transition := d.mid.e
	transition.AddMul(given.View(d.firstState, 0, ns, ns), d.onLeads(d.firstState, ns), d.lead.View(0, 0, nf, ns))
	process := d.exoRule.View(0, 0, d.exoStates, d.exoStates)
	// The model's roots are those of the transition, the process, and the inverse of the feedback.
	past := max(d.stein.Radius(transition, d.Limit), d.stein.Radius(process, d.Limit))
	future := d.stein.Radius(d.feedback, 1/d.Limit)
	if past == linalg.Below && future == linalg.Below {
		d.news.AddMul(given.View(d.firstForward, d.firstDriver, nf, d.exoStates), forwardOnLeads, d.lead.View(0, d.firstDriver, nf, d.exoStates))
		if !d.stein.Solve(d.news, d.feedback, process) {
			return false, nil
		}
		expected, onDrivers := d.work.View(0, 0, nf, d.exoStates), d.lead.View(0, d.firstDriver, nf, d.exoRule.Cols)
		expected.Mul(multiplier, d.news)
		onDrivers.AddMul(onDrivers, expected, d.exoStateRule())
	}
	d.policy.View(0, 0, d.core, d.columns).AddMul(given, d.onLeads(0, d.core), d.lead)
	d.policy.View(d.core, 0, d.exoRule.Rows, d.firstDriver).Zero()
	d.policy.View(d.core, d.firstDriver, d.exoRule.Rows, d.exoRule.Cols).Copy(d.exoRule)

	switch {
	case past == linalg.Below && future == linalg.Below:
		return d.probe.holds(d.columns), nil
	case past == linalg.Above && future == linalg.Below:
		return d.probe.holds(d.coreStates), ErrExplosive
	case past == linalg.Below && future == linalg.Above:
		return d.probe.holds(d.coreStates), ErrIndeterminate
	}
	return false, nil
}
