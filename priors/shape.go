package priors

import "fmt"

// Shape is a family of distributions.
type Shape int

// families is the table of shapes. To add one, write a file like gamma.go with the next free number, and list it here.
var families = [...]family{
	Beta:          beta{},
	Gamma:         gamma{},
	Normal:        normal{},
	InverseGamma1: inverseGamma1{},
	InverseGamma2: inverseGamma2{},
	Uniform:       uniform{},
	Weibull:       weibull{},
}

// A family is the mathematics of one shape. The numbers of a particular prior are in p.
type family interface {
	info() ShapeInfo
	// fit sets p's support, native parameters and log constant. p already has the mean and deviation of spec.
	fit(p *Prior, spec Spec) error
	// logDensity and its derivative by x are called only with x in the support.
	logDensity(p *Prior, x float64) float64
	logDensityDerivative(p *Prior, x float64) float64
	// quantile takes the mass on both sides of the point, because 1 - below loses the digits of a far upper tail.
	quantile(p *Prior, below, above float64) float64
	// describe returns the text of [Prior.String].
	describe(p *Prior) string
}

// A truncatable family can have its tails cut off by the Spec. Its quantile method ignores the cut, as prior_trunc does.
type truncatable interface {
	truncatedQuantile(p *Prior, q float64) float64
}

// ShapeInfo is what model files and reports need to know of a shape.
type ShapeInfo struct {
	Name         string    // in reports
	Keywords     []string  // in estimated_params, the usual one first; each ends in "_pdf"
	Native       [2]string // the names of the parameters that [Prior.Native] returns
	Note         string    // how to read those parameters, if their names do not say
	ShiftDiffers bool      // whether Dynare 5.3 departs from the stated moments when the prior is shifted

	closed     bool // whether the support includes its finite ends
	infiniteSD bool // whether the standard deviation may be infinite
}

// Shapes lists every shape.
func Shapes() (all []Shape) {
	for s := range Shape(len(families)) {
		if s.known() {
			all = append(all, s)
		}
	}
	return all
}

func (s Shape) known() bool { return s >= 0 && int(s) < len(families) && families[s] != nil }

// Info describes the shape.
func (s Shape) Info() ShapeInfo {
	if !s.known() {
		return ShapeInfo{Name: fmt.Sprintf("Shape(%d)", int(s))}
	}
	return families[s].info()
}

// String returns the shape's name in a .mod file, without "_pdf".
func (s Shape) String() string { return s.Info().Name }
