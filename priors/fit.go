package priors

import (
	"fmt"
	"math"

	"dsgo/internal/num"
)

// This file holds what the shapes' fit methods share.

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
		return fmt.Errorf("the %v prior has standard deviation %g: it must be positive; "+
			"to fix a parameter, assign it a value and do not estimate it", p.shape, p.sd)
	case math.IsInf(p.sd, 1) && !p.shape.Info().infiniteSD:
		return fmt.Errorf("the %v prior needs a finite standard deviation: only an inverse gamma can do without", p.shape)
	case p.mean <= p.lower || p.mean >= p.upper:
		return fmt.Errorf("the %v prior's mean, %g, is not inside its range (%s, %s): "+
			"change the mean, or the range through the third and fourth parameters", p.shape, p.mean, number(p.lower), number(p.upper))
	}
	return nil
}

func (p *Prior) emptyRange() error {
	return fmt.Errorf("the %v prior's lower bound, %g, is not below its upper bound, %g", p.shape, p.lower, p.upper)
}

func (p *Prior) warnInfinite(edge string, largestSD float64) {
	p.warning = fmt.Sprintf("the %v prior's density is infinite at %s, which draws the mode there: "+
		"a standard deviation of at most %.4g keeps it finite", p.shape, edge, roundDown(largestSD))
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
