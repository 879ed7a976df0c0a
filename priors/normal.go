package priors

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Normal is the normal distribution, which the Spec may truncate. Its native parameters are the mean and the standard deviation.
const Normal Shape = 3

type normal struct{}

func (normal) info() ShapeInfo {
	return ShapeInfo{Name: "normal", Keywords: []string{"normal_pdf"}, Native: [2]string{"mean", "sd"}, closed: true}
}

func (n normal) fit(p *Prior, spec Spec) error {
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
	below, above := n.lostMass(p)
	if math.Min(normalCDF((p.upper-p.a)/p.b)-below, normalCDF((p.a-p.lower)/p.b)-above) > 0 {
		return nil
	}
	return fmt.Errorf("the normal prior with mean %g and standard deviation %g has no mass between %g and %g", p.mean, p.sd, p.lower, p.upper)
}

func (normal) logDensity(p *Prior, x float64) float64 {
	z := (x - p.a) / p.b
	return p.logConstant - z*z/2
}

func (normal) logDensityDerivative(p *Prior, x float64) float64 { return (p.a - x) / (p.b * p.b) }

func (normal) quantile(p *Prior, below, above float64) float64 {
	return p.a + p.b*normalQuantile(below, above)
}

func (normal) describe(p *Prior) string { return p.describeRange(math.Inf(-1), math.Inf(1)) }

func (n normal) truncatedQuantile(p *Prior, q float64) float64 {
	below, above := n.lostMass(p)
	z := normalQuantile(below*(1-q)+normalCDF((p.upper-p.a)/p.b)*q, above*q+normalCDF((p.a-p.lower)/p.b)*(1-q))
	return math.Max(p.lower, math.Min(p.upper, p.a+p.b*z))
}

// lostMass returns the mass that truncation removes on each side.
func (normal) lostMass(p *Prior) (below, above float64) {
	return normalCDF((p.lower - p.a) / p.b), normalCDF((p.a - p.upper) / p.b)
}

func normalCDF(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

func normalQuantile(below, above float64) float64 {
	if below <= above {
		return mathext.NormalQuantile(below)
	}
	return -mathext.NormalQuantile(above)
}
