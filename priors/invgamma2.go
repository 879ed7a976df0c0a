package priors

import "math"

// InverseGamma2 is the inverse gamma distribution, a prior on a variance. Its native parameters are s and nu.
const InverseGamma2 Shape = 5

type inverseGamma2 struct{}

func (inverseGamma2) info() ShapeInfo {
	return ShapeInfo{Name: "inv_gamma2", Keywords: []string{"inv_gamma2_pdf"}, Native: [2]string{"s", "nu"},
		ShiftDiffers: true, infiniteSD: true}
}

func (inverseGamma2) fit(p *Prior, spec Spec) error {
	u, err := p.shift(spec)
	if err != nil {
		return err
	}
	ratio := square(u / p.sd)
	p.a, p.b = 2*u*(1+ratio), 2*(2+ratio)
	p.logConstant = p.b/2*math.Log(p.a/2) - logGamma(p.b/2)
	return nil
}

func (inverseGamma2) logDensity(p *Prior, x float64) float64 {
	y := x - p.lower
	return p.logConstant - (p.b/2+1)*math.Log(y) - p.a/(2*y)
}

func (inverseGamma2) logDensityDerivative(p *Prior, x float64) float64 {
	y := x - p.lower
	return (p.a/(2*y) - (p.b/2 + 1)) / y
}

func (inverseGamma2) quantile(p *Prior, below, above float64) float64 {
	return p.lower + p.a/(2*gammaQuantile(p.b/2, above, below))
}

func (inverseGamma2) describe(p *Prior) string { return p.describeShifted() }
