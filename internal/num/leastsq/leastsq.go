// Package leastsq minimises a sum of squares within bounds, by the method of Levenberg and Marquardt.
// The residuals are taken to be costly, without derivatives, and undefined in places that are not known beforehand.
package leastsq

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A Problem is a set of residuals over a box.
type Problem struct {
	Residuals    func(x []float64) []float64 // finite, or nil where they are undefined
	Lower, Upper []float64
	Scale        []float64 // each unknown's usual size, above zero
}

// A Result is where a search ended.
type Result struct {
	X, Residuals []float64
	Norm         float64 // of the residuals
	Settled      bool    // no step improves on X
}

// Minimise takes at most so many steps from start. The norm is infinite if the residuals are undefined there.
func (p Problem) Minimise(start []float64, steps int) Result {
	at := p.evaluate(slices.Clone(start))
	if at.Residuals == nil {
		return at
	}
	damping, lengths := 0.0, make([]float64, len(start))
	for range steps {
		if at.Norm < 1e-14 {
			at.Settled = true
			break
		}
		next := p.dampedStep(at, p.linearise(at, lengths), &damping)
		next.Settled = next.Norm >= at.Norm*(1-1e-13)
		if at = next; at.Settled {
			break
		}
	}
	return at
}

func (p Problem) evaluate(x []float64) Result {
	r := p.Residuals(x)
	if r == nil {
		return Result{X: x, Norm: math.Inf(1)}
	}
	return Result{X: x, Residuals: r, Norm: floats.Norm(r, 2)}
}

// Jacobian differentiates the residuals, which are r at x. Beside a bound or an undefined region it takes one-sided differences.
func (p Problem) Jacobian(x, r []float64) *mat.Dense {
	jacobian, moved := mat.NewDense(len(r), len(x), nil), slices.Clone(x)
	for j := range x {
		side := func(step float64) (float64, []float64) {
			moved[j] = min(max(x[j]+step, p.Lower[j]), p.Upper[j])
			if moved[j] != x[j] {
				if there := p.Residuals(moved); there != nil {
					return moved[j], there
				}
			}
			return x[j], r
		}
		step := 2e-6 * max(math.Abs(x[j]), 0.01*p.Scale[j])
		low, below := side(-step)
		high, above := side(step)
		for i := 0; i < len(r) && high > low; i++ {
			jacobian.Set(i, j, (above[i]-below[i])/(high-low))
		}
		moved[j] = x[j]
	}
	return jacobian
}

// dampedStep damps the step until it lowers the norm, and returns at if none does.
func (p Problem) dampedStep(at Result, model *linear, damping *float64) Result {
	for model != nil && *damping < 1e12 {
		x, moves := p.advance(at.X, model.step(*damping))
		if !moves {
			break
		}
		if next := p.evaluate(x); next.Norm < at.Norm {
			if *damping /= 5; *damping < 0.01*model.minEigenvalue {
				*damping = 0
			}
			return next
		}
		*damping = max(4**damping, 0.5*model.minEigenvalue, 1e-16)
	}
	return at
}

// advance takes a step, shortened so that no unknown more than triples. It nears a bound in stages, since models
// often break down on one: the derivative of a variance, for one, is zero at a deviation of zero.
func (p Problem) advance(from, step []float64) (x []float64, moves bool) {
	share := 1.0
	for j, d := range step {
		share = min(share, 2*max(math.Abs(from[j]), p.Scale[j])/math.Abs(d))
	}
	x = make([]float64, len(from))
	for j, d := range step {
		free := from[j] + share*d
		if x[j] = min(max(free, p.Lower[j]), p.Upper[j]); x[j] != free && math.Abs(x[j]-from[j]) > 1e-3*p.Scale[j] {
			x[j] = from[j] + 0.9*(x[j]-from[j])
		}
		moves = moves || math.Abs(x[j]-from[j]) > 1e-15*max(math.Abs(from[j]), 1e-3*p.Scale[j])
	}
	return x, moves
}
