package statespace

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"dsgo/kalman"
)

// wideVariance is Dynare's Harvey_scale_factor.
const wideVariance = 10

// fillStart sets the distribution from which the filter starts.
func (s *Space) fillStart(units Units) (err error) {
	switch {
	case s.start == Wide:
		s.fillWide(units)
	case s.start == Diffuse:
		err = s.diffuse.fill(units)
	case s.start == Riccati:
		s.fillRiccati()
	case s.start == PartlyWide:
		err = s.fillPartlyWide(units)
	case s.Initial != nil: // the filter finds the stationary covariance itself only for a mean of zero
		if s.diffuse == nil {
			s.diffuse = newDiffuseStart(s)
		}
		err = s.diffuse.fillWithoutUnitRoots()
	}
	if s.Initial == nil || err != nil {
		return err
	}
	if s.Start.Mean = s.Initial; s.Start.Predicted {
		var mean mat.VecDense
		mean.MulVec(stack(s.C, s.A), mat.NewVecDense(len(s.Initial), s.Initial))
		s.Start.Mean = mean.RawVector().Data
	}
	return nil
}

func stack(above, below *mat.Dense) *mat.Dense {
	var both mat.Dense
	both.Stack(above, below)
	return &both
}

// fillWide gives variance 10 to each variable that is a state or observed. One that is both stands twice.
func (s *Space) fillWide(units Units) {
	cov, p := s.Start.Covariance, len(s.Observables)
	for i := range p {
		cov.SetSym(i, i, wideVariance)
	}
	for j, v := range s.States {
		cov.SetSym(p+j, p+j, wideVariance*units.Scale(v)*units.Scale(v))
		if i := slices.Index(s.Observables, v); i >= 0 {
			cov.SetSym(i, p+j, wideVariance*units.Scale(v))
		}
	}
}

// fillPartlyWide is fillWide for the variables that a unit root moves. They are uncorrelated with the others.
func (s *Space) fillPartlyWide(units Units) error {
	if err := s.diffuse.fill(units); err != nil {
		return err
	}
	onStates, onShocks, cov := stack(s.C, s.A), stack(s.D, s.B), s.Start.Covariance
	var stationary, shocks mat.Dense
	stationary.Product(onStates, s.diffuse.start.Covariance, onStates.T())
	shocks.Product(onShocks, s.Q, onShocks.T())
	cov.Zero()
	s.fillWide(units)
	trending := make([]bool, cov.SymmetricDim())
	for i := range trending {
		trending[i] = s.diffuse.moves(onStates.RawRowView(i))
		for j := range i + 1 {
			if !trending[i] && !trending[j] {
				cov.SetSym(j, i, stationary.At(j, i)+shocks.At(j, i))
			}
		}
	}
	return nil
}

// fillRiccati iterates on the filter's covariance until it stops changing. From a positive definite matrix the iteration
// reaches the stabilising solution; it is slow only where the observables have a moving-average root near one.
func (s *Space) fillRiccati() {
	const maxIterations = 10_000
	n, _ := s.Size()
	p := len(s.Observables)
	onStates, onShocks, cov := stack(s.C, s.A), stack(s.D, s.B), s.Start.Covariance
	var noise, joint, loaded, before mat.Dense
	noise.Product(onShocks, s.Q, onShocks.T())
	cov.Zero()
	for i := range n {
		cov.SetSym(i, i, mat.Trace(&noise))
	}
	for i := 0; s.H != nil && i < p*p; i++ {
		noise.Set(i/p, i%p, noise.At(i/p, i%p)+s.H.At(i/p, i%p))
	}
	for k := range maxIterations {
		loaded.Mul(onStates, cov)
		joint.Mul(&loaded, onStates.T())
		joint.Add(&joint, &noise)
		// The observables' rows give the gain. Unobserved unit roots may let the rest grow without end.
		done := k > 0 && settled(&before, &joint, p)
		before.CloneFrom(&joint)
		for i := range p { // condition on one observable at a time
			if pivot := joint.RawRowView(i); pivot[i] > 0 {
				for j := i + 1; j < p+n; j++ {
					floats.AddScaled(joint.RawRowView(j), -joint.At(j, i)/pivot[i], pivot)
				}
			}
		}
		for i := range n {
			for j := range i + 1 {
				cov.SetSym(j, i, (joint.At(p+i, p+j)+joint.At(p+j, p+i))/2)
			}
		}
		if done {
			return
		}
	}
}

// settled compares the first rows of two covariance matrices, on the scale of correlations.
func settled(before, now *mat.Dense, rows int) bool {
	for i := range rows {
		for j, x := range now.RawRowView(i) {
			if math.Abs(x-before.At(i, j)) > 1e-13*(now.At(i, i)+math.Abs(now.At(j, j))) {
				return false
			}
		}
	}
	return true
}

func (d *diffuseStart) fillWithoutUnitRoots() error {
	n, _ := d.Size()
	d.rest.Shape(n, n)
	for i := range n {
		copy(d.rest.Row(i), d.identity[i*n:][:n])
	}
	if !d.fillStationary() {
		return kalman.ErrNonstationary
	}
	return nil
}
