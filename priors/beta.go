package priors

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mathext"

	"dsgo/internal/num"
)

// Beta is the beta distribution, on [0, 1] unless the Spec gives another range. Its native parameters are a and b.
const Beta Shape = 1

type beta struct{}

func (beta) info() ShapeInfo {
	return ShapeInfo{Name: "beta", Keywords: []string{"beta_pdf"}, Native: [2]string{"a", "b"}}
}

func (beta) fit(p *Prior, spec Spec) error {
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
		return fmt.Errorf("no beta prior on [%g, %g] with mean %g has standard deviation %g: "+
			"it must be below %.4g, and at most %.4g for a density that is finite at the edges",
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

func (beta) logDensity(p *Prior, x float64) float64 {
	return p.logConstant + (p.a-1)*math.Log(x-p.lower) + (p.b-1)*math.Log(p.upper-x)
}

func (beta) logDensityDerivative(p *Prior, x float64) float64 {
	return (p.a-1)/(x-p.lower) - (p.b-1)/(p.upper-x)
}

func (beta) quantile(p *Prior, below, above float64) float64 {
	if below <= above {
		return p.lower + (p.upper-p.lower)*mathext.InvRegIncBeta(p.a, p.b, below)
	}
	return p.upper - (p.upper-p.lower)*mathext.InvRegIncBeta(p.b, p.a, above)
}

func (beta) describe(p *Prior) string { return p.describeRange(0, 1) }
