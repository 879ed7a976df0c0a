package stages

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"dsgo/internal/infer"
	"dsgo/internal/infer/modesearch"
	"dsgo/priors"
)

// A curvature is the shape of the posterior around a mode, in the model's own parameters.
type curvature struct {
	modesearch.Mode
	theta []float64
	bound []float64 // that each parameter rests on, or NaN
	idle  []string  // the parameters that the likelihood ignores
	free  []int     // those that have a curvature: not on a bound, and not idle under a flat prior
	// covariance is the inverse of minus the Hessian of the free parameters, and nil if there are none.
	covariance *mat.SymDense
	logDet     float64
	repaired   bool
}

// measure finds the curvature at a mode. It takes differences on the real
// line, where no step crosses a bound. As the gradient is zero, the chain rule
// carries the Hessian over to the model's parameters with first derivatives alone.
func (s *search) measure(ctx context.Context, mode modesearch.Mode) (*curvature, error) {
	c := &curvature{Mode: mode, theta: s.space.natural(mode.At), bound: infer.Unknown(len(s.space))}
	d := s.density()
	for i, e := range s.p.Parameters {
		if s.ignores(d, c, i) {
			if c.idle = append(c.idle, e.Name); e.Prior == nil || e.Prior.Shape() == priors.Uniform {
				continue
			}
		}
		if c.bound[i] = s.restingBound(d, c, i); math.IsNaN(c.bound[i]) {
			c.free = append(c.free, i)
		}
	}
	if len(c.free) == 0 {
		return c, nil
	}
	at := make([]float64, len(c.free))
	for k, i := range c.free {
		at[k] = mode.At[i]
	}
	newSlice := func() modesearch.Density {
		return &slice{s.density(), slices.Clone(mode.At), make([]float64, len(mode.At)), c.free}
	}
	measured, err := modesearch.Hessian(ctx, newSlice, at, s.settings.Threads)
	if err != nil {
		return nil, err
	}
	s.found.Evaluations += measured.Evaluations
	c.covariance, c.logDet, c.repaired = measured.Covariance, measured.LogDet, measured.Repaired
	derivatives := make([]float64, len(c.free))
	for k, i := range c.free {
		derivatives[k] = s.space.derivative(mode.At, i)
		c.logDet += 2 * math.Log(derivatives[k])
	}
	rescale(c.covariance, derivatives)
	return c, nil
}

// ignores reports whether the likelihood stays the same over a wide range of parameter i.
func (s *search) ignores(d *density, c *curvature, i int) bool {
	in, prior, theta := s.space[i], s.p.Parameters[i].Prior, slices.Clone(c.theta)
	here := c.LogDensity - d.evaluator.LogPrior(theta)
	// The probes do not start from the mode, as beside a bound even a long step on the real line goes nowhere.
	probes := [2]float64{in.FromReal(-0.6), in.FromReal(0.7)}
	if prior != nil {
		probes = [2]float64{prior.Quantile(0.3), prior.Quantile(0.8)}
	}
	for _, theta[i] = range probes {
		if change := d.at(theta) - d.evaluator.LogPrior(theta) - here; !(math.Abs(change) < 1e-9*(1+math.Abs(here))) {
			return false
		}
	}
	return true
}

// restingBound returns the bound that parameter i is pressed against, or NaN:
// one that is near, and halfway to which the density is no lower.
func (s *search) restingBound(d *density, c *curvature, i int) float64 {
	e, in, value := s.p.Parameters[i], s.space[i], c.theta[i]
	low, high := in.Lower, in.Upper
	scale := min(max(math.Abs(e.Start), math.Abs(value), 0.01), high-low)
	if e.Prior != nil {
		low, high = max(low, s.p.Bounds[i][0]), min(high, s.p.Bounds[i][1])
		scale = min(e.Prior.Quantile(0.75)-e.Prior.Quantile(0.25), high-low)
	}
	bound := low
	if high-value < value-low {
		bound = high
	}
	if !(math.Abs(value-bound) < 0.01*scale) {
		return math.NaN()
	}
	halfway := slices.Clone(c.theta)
	halfway[i] = (value + bound) / 2
	if math.Abs(value-bound) > 1e-9*scale && d.at(halfway) < c.LogDensity-1e-4 {
		return math.NaN()
	}
	return bound
}

// regular reports whether a normal approximation at the mode makes sense.
func (c *curvature) regular() bool { return len(c.free) == len(c.theta) && !c.repaired && !c.Edge }

// standardErrors holds a parameter on a bound fixed there, and gives it none.
func (c *curvature) standardErrors() []float64 {
	errors := infer.Unknown(len(c.theta))
	for k, i := range c.free {
		if !c.repaired {
			errors[i] = math.Sqrt(c.covariance.At(k, k))
		}
	}
	return errors
}

func (c *curvature) laplace() float64 {
	if !c.regular() {
		return math.NaN()
	}
	return c.LogDensity + (float64(len(c.theta))*math.Log(2*math.Pi)+c.logDet)/2
}

// rescale turns the covariance of x into that of x times factors.
func rescale(covariance *mat.SymDense, factors []float64) {
	for i, a := range factors {
		for j := i; j < len(factors); j++ {
			covariance.SetSym(i, j, covariance.At(i, j)*a*factors[j])
		}
	}
}

// A slice is a density in some coordinates, with the others held where they are.
type slice struct {
	whole       *density
	x, gradient []float64
	free        []int
}

func (s *slice) place(part []float64) []float64 {
	for k, i := range s.free {
		s.x[i] = part[k]
	}
	return s.x
}

func (s *slice) LogDensity(part []float64) float64 { return s.whole.LogDensity(s.place(part)) }
func (s *slice) Jump() float64                     { return s.whole.Jump() }
func (s *slice) Hold(part []float64)               { s.whole.Hold(s.place(part)) }
func (s *slice) GradientCost() float64             { return s.whole.GradientCost() }

func (s *slice) Gradient(grad, part []float64) float64 {
	log := s.whole.Gradient(s.gradient, s.place(part))
	for k, i := range s.free {
		grad[k] = s.gradient[i]
	}
	return log
}
