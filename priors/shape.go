package priors

import "fmt"

// Shape is a family of distributions.
type Shape int

// The comments name each shape's native parameters, as [Prior.Native] returns them.
const (
	Beta          Shape = iota + 1 // a, b
	Gamma                          // shape, scale
	Normal                         // mean, standard deviation
	InverseGamma1                  // s, nu; a prior on a standard deviation
	InverseGamma2                  // s, nu; a prior on a variance
	Uniform                        // lower, upper
	Weibull                        // shape, scale
)

var shapeNames = [...]string{
	Beta:          "beta",
	Gamma:         "gamma",
	Normal:        "normal",
	InverseGamma1: "inv_gamma1",
	InverseGamma2: "inv_gamma2",
	Uniform:       "uniform",
	Weibull:       "weibull",
}

// String returns the shape's name in a .mod file, without "_pdf".
func (s Shape) String() string {
	if s < Beta || s > Weibull {
		return fmt.Sprintf("Shape(%d)", int(s))
	}
	return shapeNames[s]
}
