package filtering

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"
)

// A System is a state space. Package kalman describes it, and its System converts to this one.
type System struct {
	A, B, C, D  *mat.Dense
	Q           *mat.SymDense
	H           *mat.SymDense
	Mean, Trend []float64
	Start       *Start
	Regimes     []Regime
}

// A Start is the distribution of x(0), or of the first period if Predicted. Package kalman describes it.
type Start struct {
	Mean       []float64
	Covariance *mat.SymDense
	Diffuse    *mat.Dense
	Predicted  bool
}

// ErrNonstationary means that a stationary start was asked of a system with a root on or outside the unit circle.
var ErrNonstationary = errors.New("the states have no stationary distribution")

// A SingularError means that the system leaves a series no variance, given the earlier periods
// and the series before it.
type SingularError struct {
	Period, Series int // from 0
}

func (e *SingularError) Error() string {
	return fmt.Sprintf("series %d has no variance of its own in period %d", e.Series+1, e.Period+1)
}

// ErrOverflow means that the likelihood is not a finite number.
var ErrOverflow = errors.New("the likelihood overflows")
