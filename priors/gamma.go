package priors

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Gamma is the gamma distribution. Its native parameters are the shape and the scale.
const Gamma Shape = 2

type gamma struct{}

func (gamma) info() ShapeInfo {
	return ShapeInfo{Name: "gamma", Keywords: []string{"gamma_pdf"}, Native: [2]string{"shape", "scale"}}
}

func (gamma) fit(p *Prior, spec Spec) error {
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

func (gamma) logDensity(p *Prior, x float64) float64 {
	y := x - p.lower
	return p.logConstant + (p.a-1)*math.Log(y) - y/p.b
}

func (gamma) logDensityDerivative(p *Prior, x float64) float64 { return (p.a-1)/(x-p.lower) - 1/p.b }

func (gamma) quantile(p *Prior, below, above float64) float64 {
	return p.lower + p.b*gammaQuantile(p.a, below, above)
}

func (gamma) describe(p *Prior) string { return p.describeShifted() }

// gammaQuantile bisects, since gonum's inverses have an absolute tolerance that is too coarse for a tail of 1e-10 or less.
func gammaQuantile(shape, below, above float64) float64 {
	if below <= above {
		return solveRising(func(x float64) float64 { return mathext.GammaIncReg(shape, x) - below })
	}
	return solveRising(func(x float64) float64 { return above - mathext.GammaIncRegComp(shape, x) })
}
