package priors

import "math"

// InverseGamma1 is a prior on a standard deviation, whose square is inverse gamma. Its native parameters are s and nu.
const InverseGamma1 Shape = 4

type inverseGamma1 struct{}

func (inverseGamma1) info() ShapeInfo {
	return ShapeInfo{Name: "inv_gamma1", Keywords: []string{"inv_gamma_pdf", "inv_gamma1_pdf"}, Native: [2]string{"s", "nu"},
		Note:         "the parameter is a standard deviation: its square is inverse gamma with shape nu/2 and scale s/2",
		ShiftDiffers: true, infiniteSD: true}
}

func (inverseGamma1) fit(p *Prior, spec Spec) error {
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

func (inverseGamma1) logDensity(p *Prior, x float64) float64 {
	y := x - p.lower
	return p.logConstant - (p.b+1)*math.Log(y) - p.a/(2*y*y)
}

func (inverseGamma1) logDensityDerivative(p *Prior, x float64) float64 {
	y := x - p.lower
	return (p.a/(y*y) - (p.b + 1)) / y
}

func (inverseGamma1) quantile(p *Prior, below, above float64) float64 {
	return p.lower + math.Sqrt(p.a/(2*gammaQuantile(p.b/2, above, below)))
}

func (inverseGamma1) describe(p *Prior) string { return p.describeShifted() }
