package statespace

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"dsgo/internal/num/filtering"
	"dsgo/internal/num/linalg"
	"dsgo/kalman"
)

// Simulate draws the series, one to a column. The states start from their stationary
// distribution, so that no burn-in is needed, and unit roots from the steady state.
func Simulate(s *kalman.System, periods int, random *rand.Rand) (*mat.Dense, error) {
	states, _ := s.B.Dims()
	series, _ := s.C.Dims()
	first := stationaryCovariance(s)
	if s.Start != nil && !s.Start.Predicted && s.Start.Covariance != nil {
		first = s.Start.Covariance
	}
	errors := s.H
	if errors == nil {
		errors = mat.NewSymDense(series, nil)
	}
	start, shocks, noise := newNormal(first), newNormal(s.Q), newNormal(errors)
	all := mat.NewDense(periods, series, nil)
	x, moved, pushed := start.draw(random), mat.NewVecDense(states, nil), mat.NewVecDense(states, nil)
	for i := 0; s.Start != nil && !s.Start.Predicted && i < len(s.Start.Mean); i++ {
		x.SetVec(i, x.AtVec(i)+s.Start.Mean[i])
	}
	var past, present mat.VecDense
	covariance := s.Q
	for t := range periods {
		if now := (*filtering.System)(s).ShockCovariance(t); now != covariance {
			covariance, shocks = now, newNormal(now)
		}
		e, u := shocks.draw(random), noise.draw(random)
		past.MulVec(s.C, x)
		present.MulVec(s.D, e)
		for i := range series {
			y := past.AtVec(i) + present.AtVec(i) + u.AtVec(i)
			if s.Mean != nil {
				y += s.Mean[i]
			}
			if s.Trend != nil {
				y += s.Trend[i] * float64(t)
			}
			if math.IsNaN(y - y) {
				return nil, kalman.ErrOverflow
			}
			all.Set(t, i, y)
		}
		moved.MulVec(s.A, x)
		pushed.MulVec(s.B, e)
		x.AddVec(moved, pushed)
	}
	return all, nil
}

// stationaryCovariance sums the shocks of the past by doubling, and is zero if they never die out.
func stationaryCovariance(s *kalman.System) mat.Matrix {
	const doublings = 26 // enough for any root short of unitRoot
	var sum, term mat.Dense
	sum.Product(s.B, s.Q, s.B.T())
	power := mat.DenseCopyOf(s.A)
	for range doublings {
		term.Product(power, &sum, power.T())
		sum.Add(&sum, &term)
		if power.Mul(power, power); mat.Norm(power, 1) < 1e-12 {
			return &sum
		}
	}
	sum.Zero()
	return &sum
}

// A normal draws vectors with a covariance that may be singular.
type normal struct {
	root  *linalg.Matrix
	noise []float64
	value *mat.VecDense
}

func newNormal(covariance mat.Matrix) *normal {
	n, _ := covariance.Dims()
	d := &normal{load(linalg.New(n, n), covariance), make([]float64, n), mat.NewVecDense(n, nil)}
	d.root.LowerRoot() // any negative part is rounding
	return d
}

// draw returns a vector that the next draw overwrites.
func (d *normal) draw(random *rand.Rand) *mat.VecDense {
	for i := range d.noise {
		d.noise[i] = random.NormFloat64()
	}
	d.root.MulVec(d.value.RawVector().Data, d.noise)
	return d.value
}
