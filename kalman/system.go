package kalman

import (
	"gonum.org/v1/gonum/mat"

	"dsgo/internal/num/filtering"
)

// A System is a state space, in the letters of the package's description.
type System struct {
	A, B, C, D *mat.Dense
	Q          *mat.SymDense
	H          *mat.SymDense // nil for no measurement error

	Mean, Trend []float64 // one for each series; nil for zeros
	Start       *Start    // nil for the stationary distribution

	Regimes []Regime // in the order of time; nil if the shocks have the covariance Q throughout
}

// A Regime gives the shocks of some periods another covariance, which nobody foresees. Its fields are:
//
//	First, End int           // the periods are First to End-1, counted from 0, and may lie beyond the data
//	Q          *mat.SymDense
//
// The stationary start is that under the system's own Q.
type Regime = filtering.Regime

// A Start is the distribution of x(0). Its fields are:
//
//	Mean       []float64     // nil for zero
//	Covariance *mat.SymDense // nil for zero
//	Diffuse    *mat.Dense    // nil for none
//	Predicted  bool
//
// Diffuse has a column for each direction in which the variance is infinite. The likelihood is then the limit, as κ grows,
// of that with κ Diffuse Diffuse' added to the covariance, plus log(κ)/2 for each direction that the data reveal.
//
// Predicted says that the start describes the first period and not x(0): first the C x(0) + D e(1) part of y(1), then x(1).
type Start = filtering.Start

// A SingularError means that the system leaves a series no variance, given the earlier periods
// and the series before it. Its fields Period and Series count from 0.
type SingularError = filtering.SingularError

var (
	// ErrNonstationary means that a stationary start was asked of a system with a root on or outside the unit circle.
	ErrNonstationary = filtering.ErrNonstationary
	// ErrOverflow means that the likelihood is not a finite number.
	ErrOverflow = filtering.ErrOverflow
)
