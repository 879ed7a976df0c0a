package transition

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/num"
)

// Density is a log density, up to a constant. -Inf or NaN rejects the point.
// If it also has the method Cause() int, a [Counter] sorts the rejections by that.
type Density interface {
	LogDensity(x []float64) float64
}

// Differentiable is a density with a gradient.
type Differentiable interface {
	Density
	// Gradient returns the log density, and where that is finite writes its gradient to grad.
	Gradient(grad, x []float64) float64
	// GradientCost is the cost of one Gradient in calls of LogDensity. It never changes.
	GradientCost() float64
}

// HasCheapGradient reports whether Hamiltonian moves pay on a density of the given dimension.
func HasCheapGradient(d Density, size int) bool {
	sloped, ok := d.(Differentiable)
	return ok && sloped.GradientCost() <= max(8, float64(size)/2)
}

// Causes is the number of codes that a density may give for a rejection.
const Causes = 256

// Counter evaluates a density and counts the calls.
type Counter struct {
	// Evaluations counts every call, and Gradients those of them that gave a gradient too.
	Evaluations, Gradients int64
	Rejections             [Causes]int64

	density Density
	sloped  Differentiable
	causer  interface{ Cause() int }
}

// Use sets the density.
func (c *Counter) Use(d Density) {
	c.density = d
	c.sloped, _ = d.(Differentiable)
	c.causer, _ = d.(interface{ Cause() int })
}

// Density returns what Use was given.
func (c *Counter) Density() Density { return c.density }

// Add adds another's counts.
func (c *Counter) Add(other *Counter) {
	c.Evaluations, c.Gradients = c.Evaluations+other.Evaluations, c.Gradients+other.Gradients
	for cause, n := range other.Rejections {
		c.Rejections[cause] += n
	}
}

// Cost is the work so far, in calls of LogDensity.
func (c *Counter) Cost() float64 {
	if c.Gradients == 0 || c.sloped == nil {
		return float64(c.Evaluations)
	}
	return float64(c.Evaluations) + float64(c.Gradients)*(c.sloped.GradientCost()-1)
}

// Evaluate returns a finite value or -Inf.
func (c *Counter) Evaluate(x []float64) float64 {
	c.Evaluations++
	log := c.density.LogDensity(x)
	if num.Finite(log) {
		return log
	}
	cause := 0
	if c.causer != nil {
		cause = min(max(c.causer.Cause(), 0), Causes-1)
	}
	c.Rejections[cause]++
	return math.Inf(-1)
}

// Gradient returns the log density and writes the gradient, or returns -Inf if either is not finite.
// Such a point is no proposal, so it does not count as a rejection.
func (c *Counter) Gradient(grad, x []float64) float64 {
	c.Evaluations++
	log := c.sloped.Gradient(grad, x)
	if !num.Finite(log) {
		return math.Inf(-1)
	}
	if c.Gradients++; !num.Finite(floats.Sum(grad)) {
		return math.Inf(-1)
	}
	return log
}
