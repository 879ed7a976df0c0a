package foresight

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/num"
	"dsgo/internal/num/nlsolve"
)

// search tries one method after another, and leaves the path in y if it finds one.
func (p *problem) search() bool {
	for _, method := range p.methods() {
		p.moveTo(p.given)
		if method() {
			return true
		}
		if p.err != nil || p.ctx.Err() != nil {
			break
		}
		p.recordFailure()
		p.heldFrom = 0
	}
	return false
}

// methods lists the ways to a path, in the order in which they are worth trying.
func (p *problem) methods() []func() bool {
	system := p.model.Compiled()
	lags, leads := slices.Contains(system.HasLag, true), slices.Contains(system.HasLead, true)
	byPeriod := func() bool {
		if !p.solveByPeriod(lags || !leads) {
			return false
		}
		if !leads {
			return num.Finite(p.evaluate(p.y, p.f)) && p.factor() // the factors tell whether the path is the only one
		}
		return p.newton(fullNewton)
	}
	methods := []func() bool{
		func() bool { return p.newton(fullNewton) },
		func() bool { return p.homotopy(p.constantAt(p.periods + 1)) },
		func() bool { return p.newton(dampedNewton) },
		p.smoothKinks,
		byPeriod,
		func() bool { return p.homotopy(p.constantAt(0)) },
		func() bool { return p.homotopy(p.given) },
	}
	// A model that looks only one way is best solved period by period: each has a good guess in its neighbour.
	if (!lags || !leads) && p.n <= maxSequential || !leads && p.scenario.Tolerance > 0 {
		methods = slices.Insert(slices.Delete(methods, 4, 5), 0, byPeriod)
	}
	return methods
}

func (p *problem) moveTo(s setting) {
	copy(p.y, s.y)
	copy(p.shocks, s.shocks)
}

// constantAt is the setting in which everything stays at its values of period t.
func (p *problem) constantAt(t int) setting {
	k := len(p.model.Shocks)
	return setting{slices.Repeat(p.row(p.given.y, t), p.periods+2), slices.Repeat(p.given.shocks[t*k:(t+1)*k], p.periods+2)}
}

// homotopy moves the shocks and the boundaries by steps from those of base to the scenario's.
// Whatever residuals base has are subtracted at first and let in along the way, so it need not be a steady state.
func (p *problem) homotopy(base setting) bool {
	p.moveTo(base)
	excess := make([]float64, len(p.f))
	if !num.Finite(p.evaluate(p.y, excess)) {
		return false
	}
	p.offset = make([]float64, len(p.f))
	defer func() { p.offset = nil }()

	reached := p.follow(func(share float64) {
		nlsolve.Interpolate(p.shocks, base.shocks, p.given.shocks, share)
		for _, t := range [...]int{0, p.periods + 1} {
			nlsolve.Interpolate(p.row(p.y, t), p.row(base.y, t), p.row(p.given.y, t), share)
		}
		floats.ScaleTo(p.offset, 1-share, excess)
	})
	if floats.Norm(excess, 2) <= tolerance {
		p.failure.reached = max(p.failure.reached, reached)
	}
	return reached == 1 && p.newton(fullNewton)
}

// smoothKinks solves with the corners of max, min and the bounds rounded off, and then less and less so.
// That finds the periods in which a bound binds where full steps go round in circles.
func (p *problem) smoothKinks() bool {
	if !p.kinked {
		return false
	}
	sharp, width := p.equations, &p.parameters[len(p.parameters)-1]
	p.use(sharp.rounded(len(p.parameters) - 1))
	found := false
	for _, *width = range [...]float64{1, 1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7} {
		if found = p.newton(dampedNewton); !found {
			p.moveTo(p.given)
		}
	}
	p.use(sharp)
	return found && p.newton(fullNewton)
}

// follow tracks the path in y as set changes the problem from share 0 to 1, and returns the share that it reached.
func (p *problem) follow(set func(share float64)) (done float64) {
	corrector := newtonOptions{iterations: 12, minDamping: 0.1, damped: !p.kinked, precision: 1e-6}
	current, previous := slices.Clone(p.interior(p.y)), slices.Clone(p.interior(p.y))
	step, lastStep, shortest := 0.5, 1.0, 1e-4
	if p.lu.Work > 1e8 {
		shortest = 2e-2 // each attempt takes a second or more
	}
	for attempt := 0; attempt < 100 && done < 1 && step > shortest && p.err == nil; attempt++ {
		next := min(1, done+step)
		set(next)
		nlsolve.Interpolate(p.interior(p.y), previous, current, 1+(next-done)/lastStep)
		if !num.Finite(p.evaluate(p.y, p.f)) {
			copy(p.interior(p.y), current)
		}
		if !p.newton(corrector) {
			step = (next - done) / 3
			continue
		}
		previous, current = current, previous
		copy(current, p.interior(p.y))
		done, step, lastStep = next, 2*step, next-done
	}
	copy(p.interior(p.y), current)
	return done
}
