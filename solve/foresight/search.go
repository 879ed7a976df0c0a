package foresight

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/num"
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
		p.keepEvidence()
		p.heldFrom = 0
	}
	return false
}

// methods lists the ways to a path, in the order in which they are worth trying.
func (p *problem) methods() []func() bool {
	system := p.model.Compiled()
	lags, leads := slices.Contains(system.HasLag, true), slices.Contains(system.HasLead, true)
	march := func() bool {
		if !p.march(lags || !leads) {
			return false
		}
		if !leads {
			return num.Finite(p.evaluate(p.y, p.f)) && p.factor() // the factors tell whether the path is the only one
		}
		return p.newton(bold)
	}
	methods := []func() bool{
		func() bool { return p.newton(bold) },
		func() bool { return p.homotopy(p.resting(p.periods + 1)) },
		func() bool { return p.newton(careful) },
		p.sharpen,
		march,
		func() bool { return p.homotopy(p.resting(0)) },
		func() bool { return p.homotopy(p.given) },
	}
	// A model that looks only one way is best solved period by period: each has a good guess in its neighbour.
	if (!lags || !leads) && p.n <= largestMarch || !leads && p.scenario.Tolerance > 0 {
		methods = slices.Insert(slices.Delete(methods, 4, 5), 0, march)
	}
	return methods
}

func (p *problem) moveTo(s setting) {
	copy(p.y, s.y)
	copy(p.shocks, s.shocks)
}

// resting is the setting in which everything stays at its values of period t.
func (p *problem) resting(t int) setting {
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
		blend(p.shocks, base.shocks, p.given.shocks, share)
		for _, t := range [...]int{0, p.periods + 1} {
			blend(p.row(p.y, t), p.row(base.y, t), p.row(p.given.y, t), share)
		}
		floats.ScaleTo(p.offset, 1-share, excess)
	})
	if floats.Norm(excess, 2) <= tolerance {
		p.evidence.reached = max(p.evidence.reached, reached)
	}
	return reached == 1 && p.newton(bold)
}

// sharpen solves with the corners of max, min and the bounds rounded off, and then less and less so.
// That finds the periods in which a bound binds where full steps go round in circles.
func (p *problem) sharpen() bool {
	if !p.kinked {
		return false
	}
	sharp, width := p.equations, &p.parameters[len(p.parameters)-1]
	p.use(sharp.rounded(len(p.parameters) - 1))
	found := false
	for _, *width = range [...]float64{1, 1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7} {
		if found = p.newton(careful); !found {
			p.moveTo(p.given)
		}
	}
	p.use(sharp)
	return found && p.newton(bold)
}

// follow tracks the path in y as set changes the problem from share 0 to 1, and returns the share that it reached.
func (p *problem) follow(set func(share float64)) (done float64) {
	corrector := pace{iterations: 12, leastShare: 0.1, damped: !p.kinked, precision: 1e-6}
	current, previous := slices.Clone(p.interior(p.y)), slices.Clone(p.interior(p.y))
	stride, lastStride, shortest := 0.5, 1.0, 1e-4
	if p.lu.Work > 1e8 {
		shortest = 2e-2 // each attempt takes a second or more
	}
	for attempt := 0; attempt < 100 && done < 1 && stride > shortest && p.err == nil; attempt++ {
		next := min(1, done+stride)
		set(next)
		blend(p.interior(p.y), previous, current, 1+(next-done)/lastStride)
		if !num.Finite(p.evaluate(p.y, p.f)) {
			copy(p.interior(p.y), current)
		}
		if !p.newton(corrector) {
			stride = (next - done) / 3
			continue
		}
		previous, current = current, previous
		copy(current, p.interior(p.y))
		done, stride, lastStride = next, 2*stride, next-done
	}
	copy(p.interior(p.y), current)
	return done
}

// blend sets dst to a + share*(b - a), and exactly to b at share 1.
func blend(dst, a, b []float64, share float64) {
	for i := range dst {
		if dst[i] = b[i]; share != 1 && a[i] != b[i] {
			dst[i] = a[i] + share*(b[i]-a[i])
		}
	}
}
