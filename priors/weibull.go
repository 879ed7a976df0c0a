package priors

import "math"

// Weibull is the Weibull distribution. Its native parameters are the shape and the scale.
const Weibull Shape = 7

type weibull struct{}

func (weibull) info() ShapeInfo {
	return ShapeInfo{Name: "weibull", Keywords: []string{"weibull_pdf"}, Native: [2]string{"shape", "scale"}, ShiftDiffers: true}
}

func (weibull) fit(p *Prior, spec Spec) error {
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

func (weibull) logDensity(p *Prior, x float64) float64 {
	logZ := math.Log((x - p.lower) / p.b)
	return p.logConstant + (p.a-1)*logZ - math.Exp(p.a*logZ)
}

func (weibull) logDensityDerivative(p *Prior, x float64) float64 {
	y := x - p.lower
	return (p.a - 1 - p.a*math.Pow(y/p.b, p.a)) / y
}

func (weibull) quantile(p *Prior, below, above float64) float64 {
	hazard := -math.Log(above)
	if below < above {
		hazard = -math.Log1p(-below)
	}
	return p.lower + p.b*math.Pow(hazard, 1/p.a)
}

func (weibull) describe(p *Prior) string { return p.describeShifted() }
