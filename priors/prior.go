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
	// beta, give a uniform its range and cut a normal. Lower shifts the other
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
	p := &Prior{shape: spec.Shape, mean: spec.Mean, sd: spec.SD}
	var err error
	switch spec.Shape {
	case Beta:
		err = p.fitBeta(spec)
	case Gamma:
		err = p.fitGamma(spec)
	case Normal:
		err = p.fitNormal(spec)
	case InverseGamma1:
		err = p.fitInverseGamma1(spec)
	case InverseGamma2:
		err = p.fitInverseGamma2(spec)
	case Uniform:
		err = p.fitUniform(spec)
	case Weibull:
		err = p.fitWeibull(spec)
	default:
		err = errors.New("the prior has no shape")
	}
	if err != nil {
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

// Mean returns the prior's mean. For a normal that is cut, it is the mean before the cut.
func (p *Prior) Mean() float64 { return p.mean }

// SD returns the prior's standard deviation, which is infinite for some inverse gammas.
// For a normal that is cut, it is the deviation before the cut.
func (p *Prior) SD() float64 { return p.sd }

// Native returns the two parameters of the density, as listed at [Shape].
func (p *Prior) Native() (a, b float64) { return p.a, p.b }

// Support returns the range outside which the density is zero.
func (p *Prior) Support() (lower, upper float64) { return p.lower, p.upper }

// Warning says what about the prior is probably not what its author meant, or is empty.
func (p *Prior) Warning() string { return p.warning }

// String describes the prior by its moments, as in "beta(0, 0.3) on [-1, 1]".
func (p *Prior) String() string {
	if p.shape == Uniform {
		return fmt.Sprintf("uniform on [%.6g, %.6g]", p.lower, p.upper)
	}
	text := fmt.Sprintf("%v(%.6g, %s)", p.shape, p.mean, number(p.sd))
	switch p.shape {
	case Beta:
		if p.lower != 0 || p.upper != 1 {
			text += fmt.Sprintf(" on [%.6g, %.6g]", p.lower, p.upper)
		}
	case Normal:
		if num.Finite(p.lower) || num.Finite(p.upper) {
			text += fmt.Sprintf(" on [%s, %s]", number(p.lower), number(p.upper))
		}
	default:
		if p.lower != 0 {
			text += fmt.Sprintf(" above %.6g", p.lower)
		}
	}
	return text
}

// LogDensity returns the log density at x, which is -Inf outside the support and at NaN.
// As in Dynare, the density of a normal that is cut is not rescaled.
func (p *Prior) LogDensity(x float64) float64 {
	inside := x > p.lower && x < p.upper
	if closed := p.shape == Uniform || p.shape == Normal; !inside && (!closed || x != p.lower && x != p.upper) {
		return math.Inf(-1)
	}
	y := x - p.lower
	switch p.shape {
	case Beta:
		return p.logConstant + (p.a-1)*math.Log(y) + (p.b-1)*math.Log(p.upper-x)
	case Gamma:
		return p.logConstant + (p.a-1)*math.Log(y) - y/p.b
	case Normal:
		z := (x - p.a) / p.b
		return p.logConstant - z*z/2
	case InverseGamma1:
		return p.logConstant - (p.b+1)*math.Log(y) - p.a/(2*y*y)
	case InverseGamma2:
		return p.logConstant - (p.b/2+1)*math.Log(y) - p.a/(2*y)
	case Weibull:
		logZ := math.Log(y / p.b)
		return p.logConstant + (p.a-1)*logZ - math.Exp(p.a*logZ)
	default:
		return p.logConstant
	}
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
