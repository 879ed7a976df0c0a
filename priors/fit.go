package priors

import (
	"errors"
	"fmt"
	"math"

	"dsgo/internal/num"
)

// The fit methods find each shape's support and native parameters from its moments.

func (p *Prior) fitBeta(spec Spec) error {
	p.lower, p.upper = given(spec.Lower, 0), given(spec.Upper, 1)
	if !num.Finite(p.lower) || !num.Finite(p.upper) {
		return errors.New("a beta prior needs a finite range")
	}
	if err := p.checkMoments(); err != nil {
		return err
	}
	width := p.upper - p.lower
	z, w := (p.mean-p.lower)/width, square(p.sd/width)
	// Above this deviation a or b is below one.
	edge := math.Min(z, 1-z)
	bounded := width * math.Sqrt(z*(1-z)*edge/(1+edge))
	if w >= z*(1-z) {
		return fmt.Errorf("no beta prior on [%g, %g] with mean %g has standard deviation %g: it must be below %.4g, and at most %.4g for a density that is finite at the edges",
			p.lower, p.upper, p.mean, p.sd, width*math.Sqrt(z*(1-z)), roundDown(bounded))
	}
	p.a = z*z*(1-z)/w - z
	p.b = p.a * (1/z - 1)
	p.logConstant = logGamma(p.a+p.b) - logGamma(p.a) - logGamma(p.b) - (p.a+p.b-1)*math.Log(width)
	switch {
	case belowOne(p.a) && belowOne(p.b):
		p.warnInfinite(fmt.Sprintf("%g and at %g", p.lower, p.upper), bounded)
	case belowOne(p.a):
		p.warnInfinite(number(p.lower), bounded)
	case belowOne(p.b):
		p.warnInfinite(number(p.upper), bounded)
	}
	return nil
}

func (p *Prior) fitGamma(spec Spec) error {
	u, err := p.shift(spec)
	if err != nil {
		return err
	}
	p.a, p.b = square(u/p.sd), square(p.sd)/u
	p.logConstant = -logGamma(p.a) - p.a*math.Log(p.b)
	if belowOne(p.a) {
		p.warnInfinite(number(p.lower), u)
	}
	return nil
}

func (p *Prior) fitNormal(spec Spec) error {
	p.lower, p.upper = math.Inf(-1), math.Inf(1)
	if err := p.checkMoments(); err != nil {
		return err
	}
	p.lower, p.upper = given(spec.Lower, p.lower), given(spec.Upper, p.upper)
	if p.lower >= p.upper {
		return p.emptyRange()
	}
	p.a, p.b = p.mean, p.sd
	p.logConstant = -math.Log(p.sd) - math.Log(2*math.Pi)/2
	if below, above := p.cutMass(); math.Min(normalCDF((p.upper-p.a)/p.b)-below, normalCDF((p.a-p.lower)/p.b)-above) > 0 {
		return nil
	}
	return fmt.Errorf("the normal prior with mean %g and standard deviation %g has no mass between %g and %g", p.mean, p.sd, p.lower, p.upper)
}

func (p *Prior) fitInverseGamma1(spec Spec) error {
	u, err := p.shift(spec)
	if err != nil {
		return err
	}
	if math.IsInf(p.sd, 1) {
		p.a, p.b = 2*u*u/math.Pi, 2
	} else {
		// With h = nu/2 - 1, E[x]^2 / E[x^2] = h (G(h+1/2) / G(h+1))^2, which rises from 0 to 1.
		target := -math.Log1p(square(p.sd / u))
		h := solveRising(func(h float64) float64 {
			if h > 200 { // the difference of log gammas would cancel
				return -1/(4*h) + 1/(96*h*h*h) - target
			}
			return math.Log(h) + 2*(logGamma(h+0.5)-logGamma(h+1)) - target
		})
		p.a, p.b = 2*h*(square(p.sd)+u*u), 2*h+2
	}
	p.logConstant = math.Ln2 - logGamma(p.b/2) + p.b/2*math.Log(p.a/2)
	return nil
}

func (p *Prior) fitInverseGamma2(spec Spec) error {
	u, err := p.shift(spec)
	if err != nil {
		return err
	}
	ratio := square(u / p.sd)
	p.a, p.b = 2*u*(1+ratio), 2*(2+ratio)
	p.logConstant = p.b/2*math.Log(p.a/2) - logGamma(p.b/2)
	return nil
}

func (p *Prior) fitUniform(spec Spec) error {
	if math.IsNaN(spec.Lower) || math.IsNaN(spec.Upper) {
		if math.IsNaN(p.mean) || math.IsNaN(p.sd) {
			return errors.New("a uniform prior needs both its bounds, as in `uniform_pdf, , , 0, 1`, or a mean and a standard deviation")
		}
		p.lower, p.upper = math.Inf(-1), math.Inf(1)
		if err := p.checkMoments(); err != nil {
			return err
		}
		p.lower, p.upper = p.mean-math.Sqrt(3)*p.sd, p.mean+math.Sqrt(3)*p.sd
		if !math.IsNaN(spec.Lower) || !math.IsNaN(spec.Upper) {
			p.warning = fmt.Sprintf("one bound alone has no effect on a uniform prior: the mean and standard deviation put it on [%.6g, %.6g]", p.lower, p.upper)
		}
	} else {
		p.lower, p.upper = spec.Lower, spec.Upper
		if !num.Finite(p.lower) || !num.Finite(p.upper) {
			return errors.New("a uniform prior needs a finite range")
		}
		if p.lower >= p.upper {
			return p.emptyRange()
		}
		p.mean, p.sd = (p.lower+p.upper)/2, (p.upper-p.lower)/math.Sqrt(12)
		if tolerance := p.sd / 50; math.Abs(spec.Mean-p.mean) > tolerance || math.Abs(spec.SD-p.sd) > tolerance {
			p.warning = fmt.Sprintf("the bounds of the uniform prior override the moments given: its mean is %.4g and its standard deviation %.4g", p.mean, p.sd)
		}
	}
	p.a, p.b = p.lower, p.upper
	p.logConstant = -math.Log(p.upper - p.lower)
	return nil
}

func (p *Prior) fitWeibull(spec Spec) error {
	u, err := p.shift(spec)
	if err != nil {
		return err
	}
	target := math.Log1p(square(p.sd / u))
	inverse := solveRising(func(t float64) float64 { return logGamma(1+2*t) - 2*logGamma(1+t) - target })
	p.a, p.b = 1/inverse, u*math.Exp(-logGamma(1+inverse))
	p.logConstant = math.Log(p.a / p.b)
	if belowOne(p.a) {
		p.warnInfinite(number(p.lower), u)
	}
	return nil
}

// shift sets the support of a shape on a half line, and returns the mean's distance from its end.
func (p *Prior) shift(spec Spec) (float64, error) {
	p.lower, p.upper = given(spec.Lower, 0), math.Inf(1)
	if !num.Finite(p.lower) {
		return 0, fmt.Errorf("the %v prior needs a finite lower end", p.shape)
	}
	return p.mean - p.lower, p.checkMoments()
}

func (p *Prior) checkMoments() error {
	switch {
	case p.lower >= p.upper:
		return p.emptyRange()
	case !num.Finite(p.mean):
		return fmt.Errorf("the %v prior needs a finite mean", p.shape)
	case math.IsNaN(p.sd):
		return fmt.Errorf("the %v prior needs a standard deviation", p.shape)
	case p.sd <= 0:
		return fmt.Errorf("the %v prior has standard deviation %g: it must be positive; to fix a parameter, assign it a value and do not estimate it", p.shape, p.sd)
	case math.IsInf(p.sd, 1) && p.shape != InverseGamma1 && p.shape != InverseGamma2:
		return fmt.Errorf("the %v prior needs a finite standard deviation: only an inverse gamma can do without", p.shape)
	case p.mean <= p.lower || p.mean >= p.upper:
		return fmt.Errorf("the %v prior's mean, %g, is not inside its range (%s, %s): change the mean, or the range through the third and fourth parameters",
			p.shape, p.mean, number(p.lower), number(p.upper))
	}
	return nil
}

func (p *Prior) emptyRange() error {
	return fmt.Errorf("the %v prior's lower bound, %g, is not below its upper bound, %g", p.shape, p.lower, p.upper)
}

func (p *Prior) warnInfinite(edge string, largestSD float64) {
	p.warning = fmt.Sprintf("the %v prior's density is infinite at %s, which draws the mode there: a standard deviation of at most %.4g keeps it finite",
		p.shape, edge, roundDown(largestSD))
}

// belowOne allows for rounding, as an exponent of exactly one is common.
func belowOne(x float64) bool { return x < 1-1e-9 }

// roundDown keeps four digits, so that a limit in a message works when typed in.
func roundDown(x float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(x))-3)
	return math.Floor(x/unit+1e-9) * unit
}

// solveRising returns the positive root of a rising function, by bisection of its logarithm.
func solveRising(f func(float64) float64) float64 {
	low, high := 1e-100, 1e100
	for range 80 {
		if middle := math.Sqrt(low * high); f(middle) < 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

func given(x, otherwise float64) float64 {
	if math.IsNaN(x) {
		return otherwise
	}
	return x
}

func square(x float64) float64 { return x * x }

func logGamma(x float64) float64 {
	value, _ := math.Lgamma(x)
	return value
}
