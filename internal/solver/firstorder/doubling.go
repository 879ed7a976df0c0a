package firstorder

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/num/linalg"
)

// doubling takes the reduced form of the core's states s and forward terms f,
//
//	s(t) = E s(t-1) + Y f(t+1) + inputs
//	f(t) = X s(t-1) + F f(t+1) + inputs
//
// Joining two such steps gives one of the same form over twice the span, and X tends to the forward terms' rule (the
// structure-preserving doubling algorithm). What the inputs do follows from one Stein equation.
type doubling struct {
	*reducedForm
	inner   *linalg.System
	stein   *linalg.Stein
	counter rootCounter

	step, spare, mid step
	identity         *linalg.Matrix
	// If span is positive, mid.e and mid.f are similar to that power of the transition and of the feedback.
	span float64

	lead, work     *linalg.Matrix // f(t+1) as expected, from the states and the inputs
	feedback, news *linalg.Matrix

	rules                         *linalg.Matrix // of the expected forward terms and then the inputs, in the policy's columns
	inputRuleT, byInput, byDriver *linalg.Matrix // transposed: the inputs' rules, and the forward terms' on the inputs and on the drivers
	rowOps                        *linalg.RowOps
}

type step struct{ e, y, x, f *linalg.Matrix }

func newDoubling(s *Solver) *doubling {
	r := newReducedForm(s)
	ns, nf, drivers := s.coreStates, r.forward, r.exoRule.Cols
	newStep := func() step {
		return step{linalg.New(ns, ns), linalg.New(ns, nf), linalg.New(nf, ns), linalg.New(nf, nf)}
	}
	d := &doubling{
		reducedForm: r, inner: linalg.NewSystem(nf, linalg.Pad(ns)+nf), stein: linalg.NewStein(max(ns, nf, s.exoStates)),
		step: newStep(), spare: newStep(), mid: newStep(), identity: linalg.New(nf, nf),
		lead: linalg.New(nf, s.firstDriver+r.inputs), work: linalg.New(nf, s.firstDriver+r.inputs),
		feedback: linalg.New(nf, nf), news: linalg.New(nf, s.exoStates),
		rules: linalg.New(nf+r.inputs, s.columns), inputRuleT: linalg.New(drivers, r.inputs),
		byInput: linalg.New(r.inputs, nf), byDriver: linalg.New(drivers, nf),
		rowOps: linalg.NewRowOps(drivers+len(r.coreEntries)+nf, drivers*r.inputs+len(r.coreEntries)+nf),
	}
	d.identity.AddDiagonal(1)
	d.counter = rootCounter{r, linalg.NewSystem(ns+nf, ns+nf), linalg.New(ns+nf, ns+nf)}
	return d
}

// solve reports whether it could decide. The second try is for models whose current-period Jacobian is singular.
func (d *doubling) solve() (decided bool, err error) {
	if !d.solveExogenous() {
		return false, nil
	}
	for _, offset := range [...]bool{false, true} {
		if !d.solveCore(offset) {
			continue
		}
		settles := d.double()
		if settles {
			if decided, err := d.finish(); decided {
				return true, err
			}
		}
		if d.stein.Radius(d.process(), d.Limit) == linalg.Below {
			err = d.counter.verdict()
		}
		if err != nil || !settles {
			return err != nil, err
		}
	}
	return false, nil
}

// process is the exogenous states' transition.
func (d *doubling) process() *linalg.Matrix { return d.exoRule.View(0, 0, d.exoStates, d.exoStates) }

// settled is the size of |E|²|F|² below which X lacks nothing but rounding. What it lacks is F X times a power
// of the transition, which shrinks as E does.
const settled = 1e-28

// double leaves the forward terms' rule in step.x, or reports that it does not settle.
func (d *doubling) double() bool {
	ns, nf := d.coreStates, d.forward
	d.step.e.Copy(d.givenStates().View(0, 0, ns, ns))
	d.step.y.Copy(d.onLeads(d.givenStates()))
	d.step.x.Copy(d.givenLed.View(0, 0, nf, ns))
	d.step.f.Copy(d.onLeads(d.givenLed))
	d.inner.Shape(nf, d.firstDriver+nf)
	u, v := d.inner.R.View(0, 0, nf, ns), d.inner.R.View(0, d.firstDriver, nf, nf)
	d.span = 0
	for round := range 24 {
		now, next := d.step, d.spare
		size := now.e.SumSquares() * now.f.SumSquares()
		if !(size > settled) {
			return size == size
		}
		d.inner.M.SubMul(d.identity, now.x, now.y)
		u.Mul(now.x, now.e)
		v.Copy(now.f)
		if !d.inner.Solve() {
			return false
		}
		next.x.AddMul(now.x, now.f, u)
		d.mid.e.AddMul(now.e, now.y, u)
		if d.step, d.spare, d.span = next, now, 0; size < 1e-10 {
			d.mid.f.Copy(v)
			if d.span = float64(int(1) << round); size*d.mid.e.SumSquares()*v.SumSquares() <= settled {
				return true
			}
		}
		next.f.Mul(now.f, v)
		d.mid.y.Mul(now.y, v)
		next.e.Mul(now.e, d.mid.e)
		next.y.AddMul(now.y, now.e, d.mid.y)
	}
	return false
}

// provesBelow reports whether the power that the doubling left shows all its matrix's roots to be inside the limit.
// That power is good to about 1e-5, so it must pass with a margin.
func (d *doubling) provesBelow(power *linalg.Matrix, limit float64) bool {
	return d.span > 0 && d.stein.Radius(power, 0.99*min(1, math.Pow(limit, d.span))) == linalg.Below
}

// finish builds the policy from the forward terms' rule, and checks the roots and the residuals.
func (d *doubling) finish() (decided bool, err error) {
	ns, nf, x, states := d.coreStates, d.forward, d.step.x, d.givenStates()

	// f(t+1) = X s(t) and s(t) depends on f(t+1): the multiplier closes that loop.
	d.inner.Shape(nf, nf)
	d.inner.M.SubMul(d.identity, x, d.onLeads(states))
	multiplier := d.inner.R
	multiplier.Copy(d.identity)
	if !d.inner.Solve() {
		return false, nil
	}
	d.work.Mul(x, states.View(0, 0, ns, d.work.Cols))
	d.lead.Mul(multiplier, d.work)
	d.feedback.Mul(d.onLeads(d.givenLed), multiplier)

	// The model's roots are those of the process, the transition, and the inverse of the feedback.
	process := d.process()
	past, future := d.stein.Radius(process, d.Limit), linalg.Below
	if !d.provesBelow(d.mid.e, d.Limit) {
		transition := d.mid.e
		transition.AddMul(states.View(0, 0, ns, ns), d.onLeads(states), d.lead.View(0, 0, nf, ns))
		past = max(past, d.stein.Radius(transition, d.Limit))
	}
	if !d.provesBelow(d.mid.f, 1/d.Limit) {
		future = d.stein.Radius(d.feedback, 1/d.Limit)
	}
	if past == linalg.Below && future == linalg.Below && !d.addNews(multiplier, process) {
		return false, nil
	}
	d.writePolicy()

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

// addNews adds to the expected forward terms what today's exogenous states tell of later inputs.
func (d *doubling) addNews(multiplier, process *linalg.Matrix) bool {
	nf := d.forward
	onInputs := d.work.View(0, 0, nf, d.inputs)
	onInputs.AddMul(d.givenLed.View(0, d.firstDriver, nf, d.inputs), d.onLeads(d.givenLed), d.lead.View(0, d.firstDriver, nf, d.inputs))
	d.news.Mul(onInputs, d.inputRule.View(0, 0, d.inputs, d.exoStates))
	if !d.stein.Solve(d.news, d.feedback, process) {
		return false
	}
	// A product may write past its last column, where the other inputs are.
	added := d.work.View(0, 0, nf, d.exoStates)
	added.Mul(multiplier, d.news)
	for i := range nf {
		floats.Add(d.lead.Row(i)[d.firstDriver:][:d.exoStates], added.Row(i))
	}
	return true
}

// writePolicy solves the current-period equations again, now with the expected forward terms, and in the policy's columns.
func (d *doubling) writePolicy() {
	nf, drivers := d.forward, d.exoRule.Cols
	// An input follows from few drivers, so this product is done on the transposes, where the sparse factor is on the left.
	d.inputRuleT.Transpose(d.inputRule)
	d.rowOps.SetProduct(d.inputRuleT)
	d.byInput.Transpose(d.lead.View(0, d.firstDriver, nf, d.inputs))
	d.byDriver.Zero()
	d.rowOps.Apply(d.byDriver, d.byInput)
	d.rules.View(0, 0, nf, d.firstDriver).Copy(d.lead.View(0, 0, nf, d.firstDriver))
	d.rules.View(0, d.firstDriver, nf, drivers).Transpose(d.byDriver)
	d.rules.View(nf, 0, d.inputs, d.firstDriver).Zero()
	d.rules.View(nf, d.firstDriver, d.inputs, drivers).Copy(d.inputRule)

	d.policy.Zero()
	d.rowOps.Reset()
	for _, p := range d.coreEntries {
		row := d.coreSystem.Place(p.row)
		switch value := d.values[p.entry]; {
		case p.role == onRight && p.column < d.firstDriver:
			d.policy.Set(row, p.column, -value)
		case p.role == onRight:
			d.rowOps.Term(nf+p.column-d.firstDriver, -value)
		case p.role == leadAsTerm:
			d.rowOps.Term(p.column, -value)
		case p.role == exogenousLead:
			for j, weight := range d.exoRule.Row(p.column)[:d.exoStates] {
				if weight != 0 {
					d.rowOps.Term(nf+j, -value*weight)
				}
			}
		default:
			continue
		}
		d.rowOps.End(row, 1)
	}
	for term, equation := range d.ledEquations {
		if equation >= 0 {
			d.rowOps.Term(term, -1)
			d.rowOps.End(d.coreSystem.Place(equation), 1)
		}
	}
	d.rowOps.Apply(d.policy, d.rules)
	d.coreSystem.Solve(d.policy)
	d.policy.View(d.core, d.firstDriver, d.exoRule.Rows, drivers).Copy(d.exoRule)
}
