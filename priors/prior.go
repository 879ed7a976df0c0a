package priors

import (
	"errors"
	"fmt"
	"math"

	"dsgo/internal/num"
)

// Spec is a prior as a line of estimated_params states it.
// A field that the line leaves out is NaN, not zero; [Moments] fills them in so.
type Spec struct {
	Shape    Shape
	Mean, SD float64

	// Lower and Upper are Dynare's third and fourth parameters. They stretch a
	// beta, give a uniform its range and truncate a normal. Lower shifts the other
	// shapes, which ignore Upper.
	Lower, Upper float64
}

// Moments returns the Spec with this mean and standard deviation on the shape's usual support.
func Moments(shape Shape, mean, sd float64) Spec {
	return Spec{Shape: shape, Mean: mean, SD: sd, Lower: math.NaN(), Upper: math.NaN()}
}

// Prior is the distribution of one parameter.
type Prior struct {
	shape        Shape
	mean, sd     float64
	lower, upper float64 // the support
	a, b         float64 // the native parameters
	logConstant  float64
	warning      string
}

// New returns the prior that spec describes, or an error that says why none exists.
func New(spec Spec) (*Prior, error) {
	if !spec.Shape.known() {
		return nil, errors.New("the prior has no shape")
	}
	p := &Prior{shape: spec.Shape, mean: spec.Mean, sd: spec.SD}
	if err := families[p.shape].fit(p, spec); err != nil {
		return nil, err
	}
	if !num.Finite(p.a) || !num.Finite(p.b) || !num.Finite(p.logConstant) {
		return nil, fmt.Errorf("the %v prior with mean %g and standard deviation %g is too extreme to compute: rescale the parameter",
			p.shape, p.mean, p.sd)
	}
	return p, nil
}

// Shape returns the prior's family.
func (p *Prior) Shape() Shape { return p.shape }

// Mean returns the prior's mean. For a truncated normal, it is the mean before truncation.
func (p *Prior) Mean() float64 { return p.mean }

// SD returns the prior's standard deviation, which is infinite for some inverse gammas.
// For a truncated normal, it is the deviation before truncation.
func (p *Prior) SD() float64 { return p.sd }

// Native returns the two parameters of the density, which [ShapeInfo] names.
func (p *Prior) Native() (a, b float64) { return p.a, p.b }

// Support returns the range outside which the density is zero.
func (p *Prior) Support() (lower, upper float64) { return p.lower, p.upper }

// Warning says what about the prior is probably not what its author meant, or is empty.
func (p *Prior) Warning() string { return p.warning }

// String describes the prior by its moments, as in "beta(0, 0.3) on [-1, 1]".
func (p *Prior) String() string { return families[p.shape].describe(p) }

// describeRange gives the moments, and the support if it is not the shape's usual one.
func (p *Prior) describeRange(usualLower, usualUpper float64) string {
	text := fmt.Sprintf("%v(%.6g, %s)", p.shape, p.mean, number(p.sd))
	if p.lower != usualLower || p.upper != usualUpper {
		text += fmt.Sprintf(" on [%s, %s]", number(p.lower), number(p.upper))
	}
	return text
}

// describeShifted gives the moments of a shape on a half line, and the lower end if it is not zero.
func (p *Prior) describeShifted() string {
	text := p.describeRange(p.lower, p.upper)
	if p.lower != 0 {
		text += fmt.Sprintf(" above %.6g", p.lower)
	}
	return text
}

// LogDensity returns the log density at x, which is -Inf outside the support and at NaN.
// As in Dynare, the density of a truncated normal is not rescaled.
func (p *Prior) LogDensity(x float64) float64 {
	if !p.supports(x) {
		return math.Inf(-1)
	}
	return families[p.shape].logDensity(p, x)
}

// LogDensityDerivative returns the derivative of LogDensity at x, or NaN outside the support.
func (p *Prior) LogDensityDerivative(x float64) float64 {
	if !p.supports(x) {
		return math.NaN()
	}
	return families[p.shape].logDensityDerivative(p, x)
}

func (p *Prior) supports(x float64) bool {
	return x > p.lower && x < p.upper || (x == p.lower || x == p.upper) && num.Finite(x) && p.shape.Info().closed
}

func number(x float64) string {
	switch {
	case math.IsInf(x, 1):
		return "inf"
	case math.IsInf(x, -1):
		return "-inf"
	}
	return fmt.Sprintf("%.6g", x)
}
