package foresight

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/num"
)

// newtonOptions are the settings of one run of Newton's method.
type newtonOptions struct {
	iterations int
	minDamping float64 // the smallest fraction of the full step, below which the method gives up
	damped     bool    // each step must shorten the next correction; otherwise it need only stay in the domain
	precision  float64 // a correction this small, beside the variables, is the last
}

const exact = 1e-10

var (
	// Full steps are what Dynare takes, and they cross the corners of max and min, where a line search can stall.
	fullNewton   = newtonOptions{iterations: 50, minDamping: 1e-3, precision: exact}
	dampedNewton = newtonOptions{iterations: 100, minDamping: 1e-5, damped: true, precision: exact}
)

// newton iterates from y and reports whether it converged on a path.
func (p *problem) newton(options newtonOptions) bool {
	residual := p.evaluate(p.y, p.f)
	if !num.Finite(residual) {
		return false
	}
	copy(p.trial, p.y)
	start, best, sinceBest, damping := residual, residual, 0, 1.0
	for range options.iterations {
		if !p.factor() {
			return false
		}
		p.rescale()
		length := p.correction(p.step, p.f)
		if length <= options.precision {
			return p.finish()
		}
		if damping *= 4; damping > 1 || !options.damped {
			damping = 1
		}
		var nextLength float64
		for ; ; damping /= 2 {
			if damping < options.minDamping || !num.Finite(length) {
				return p.atRoundingError(length)
			}
			if residual = p.try(damping); num.Finite(residual) {
				if nextLength = p.correction(p.next, p.trialF); !options.damped || nextLength <= (1-damping/4)*length {
					break
				}
			}
		}
		p.accept()
		if damping == 1 && p.chordSteps(length, nextLength, options.precision) {
			return p.finish()
		}
		if nextLength > length/2 && p.atRoundingError(length) {
			return true
		}
		if sinceBest++; residual < best {
			best, sinceBest = residual, 0
		}
		if !options.damped && (residual > 1e12*max(start, 1) || sinceBest > 10 && !p.kinked) {
			break
		}
	}
	return false
}

// chordSteps reuses the factored Jacobian (the chord method) while that converges faster, for its cost, than refactoring.
// It reports whether the correction that it leaves in step is small enough to be the last.
func (p *problem) chordSteps(length, nextLength, precision float64) bool {
	// The contraction that a step must reach is milder where one factorisation costs as much as many solves.
	worthwhile := 1e-3
	if p.lu.Work > 4*p.lu.Size && !p.kinked {
		worthwhile = 0.15
	}
	for {
		p.step, p.next = p.next, p.step
		if promising := nextLength <= worthwhile*length; nextLength <= precision || !promising {
			return nextLength <= precision
		}
		if !num.Finite(p.try(1)) {
			return false
		}
		length, nextLength = nextLength, p.correction(p.next, p.trialF)
		if better := nextLength < length; !better {
			return false
		}
		p.accept()
	}
}

// finish takes the last small step and reports whether the equations hold. In a singular system they may not.
func (p *problem) finish() bool {
	if num.Finite(p.try(1)) {
		p.y, p.trial, p.f, p.trialF = p.trial, p.y, p.trialF, p.f
	}
	return p.within(tolerance, 1e-13)
}

// atRoundingError reports whether an iteration that no longer converges has only rounding error left to correct.
func (p *problem) atRoundingError(length float64) bool {
	return length < 1e-6 && p.within(1e-10, 1e-10)
}

// rescale measures each variable by its largest size along the path.
func (p *problem) rescale() {
	for j := range p.scale {
		p.scale[j] = 1e-3
	}
	for t := 1; t <= p.periods; t++ {
		for j, y := range p.row(p.y, t) {
			if size := math.Abs(y); size > p.scale[j] {
				p.scale[j] = size
			}
		}
	}
}

// correction sets step to what Newton's method would subtract for the residuals f, and returns its scaled length.
func (p *problem) correction(step, f []float64) float64 {
	copy(step, f)
	p.lu.Solve(step)
	sum := 0.0
	for t := range p.periods {
		for j, d := range p.row(step, t) {
			d /= p.scale[j]
			sum += d * d
		}
	}
	return math.Sqrt(sum)
}

// try evaluates a fraction of the step, and returns the largest residual there.
func (p *problem) try(damping float64) float64 {
	floats.AddScaledTo(p.interior(p.trial), p.interior(p.y), -damping, p.step)
	return p.evaluate(p.trial, p.trialF)
}

func (p *problem) accept() {
	p.y, p.trial, p.f, p.trialF = p.trial, p.y, p.trialF, p.f
	p.iterations++
}
