package priors

import (
	"errors"
	"fmt"
	"math"

	"dsgo/internal/num"
)

// Uniform is the uniform distribution. Its native parameters are its two bounds.
const Uniform Shape = 6

type uniform struct{}

func (uniform) info() ShapeInfo {
	return ShapeInfo{Name: "uniform", Keywords: []string{"uniform_pdf"}, Native: [2]string{"lower", "upper"}, closed: true}
}

func (uniform) fit(p *Prior, spec Spec) error {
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
			p.warning = fmt.Sprintf("one bound alone has no effect on a uniform prior: "+
				"the mean and standard deviation put it on [%.6g, %.6g]", p.lower, p.upper)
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
			p.warning = fmt.Sprintf("the bounds of the uniform prior override the moments given: "+
				"its mean is %.4g and its standard deviation %.4g", p.mean, p.sd)
		}
	}
	p.a, p.b = p.lower, p.upper
	p.logConstant = -math.Log(p.upper - p.lower)
	return nil
}

func (uniform) logDensity(p *Prior, x float64) float64 { return p.logConstant }

func (uniform) logDensityDerivative(p *Prior, x float64) float64 { return 0 }

func (uniform) quantile(p *Prior, below, above float64) float64 { return p.lower*above + p.upper*below }

func (uniform) describe(p *Prior) string {
	return fmt.Sprintf("uniform on [%.6g, %.6g]", p.lower, p.upper)
}
