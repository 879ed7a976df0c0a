package filtering

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/num/linalg"
)

// A stepper filters one period at a time: it predicts the observed series and the states
// jointly, and conditions on the series. It serves every system.
type stepper struct {
	*Filter
	observed        []int
	gs, gst, noises *linalg.Matrix    // g, its transpose and noise, for the observed series and the states
	picked          [3]*linalg.Matrix // their room, where some series are missing
	pg              *linalg.Matrix
	roots           *linalg.Matrix // for the AR(1) states' rows of the joint covariance: their root, times that of an AR(1) column
	hasRoots        bool           // for the present system

	// After an update, joint's first rows are [U, gain], where U'U is the observed
	// series' prediction covariance, and gain and innovation are multiplied by the inverse of U'.
	joint      *linalg.Matrix
	logDet     float64
	prediction *linalg.Matrix
	innovation *linalg.Matrix
	previous   *linalg.Matrix
}

func newStepper(f *Filter) *stepper {
	n, z := f.states, f.series+f.states
	return &stepper{
		Filter: f, picked: [...]*linalg.Matrix{linalg.New(z, n), linalg.New(n, z), linalg.New(z, z)},
		pg: linalg.New(n, z), roots: linalg.New(n, z),
		joint: linalg.New(z, z+3), prediction: linalg.New(1, z), innovation: linalg.New(1, f.series),
		previous: linalg.New(n, n),
	}
}

// filter moves the states over a run, and returns its log density.
func (s *stepper) filter(r run) (float64, error) {
	s.observe(r.observed)
	sum, settled := 0.0, false
	for t := r.first; t < r.end; t++ {
		record := s.tape.beginStep(s, t)
		if !settled {
			if err := s.updateCovariance(t); err != nil {
				return 0, err
			}
			settled = t+1 < r.end && s.settled()
		}
		sum += s.updateMean(t)
		s.tape.endStep(s, record)
	}
	return sum, nil
}

func (s *stepper) begin() { s.hasRoots = false }

// observe picks the rows and columns of the observed series.
func (s *stepper) observe(observed []int) {
	s.observed = observed
	p, n := len(observed), s.states
	s.joint.Shape(p+n, p+n)
	s.prediction.Shape(1, p+n)
	s.innovation.Shape(1, p)
	if p == s.series {
		s.gs, s.gst, s.noises = s.g, s.gt, s.noise
		return
	}
	s.gs, s.gst, s.noises = s.picked[0].Shape(p+n, n), s.picked[1].Shape(n, p+n), s.picked[2].Shape(p+n, p+n)
	for i := range p + n {
		from := s.series + i - p
		if i < p {
			from = observed[i]
		}
		copy(s.gs.Row(i), s.g.Row(from))
		pick(s.noises.Row(i), s.noise.Row(from), observed, s.series)
	}
	s.gst.Transpose(s.gs)
}

// pick copies the observed among the first series entries of src, and all that follow them.
func pick(dst, src []float64, observed []int, series int) {
	for j, i := range observed {
		dst[j] = src[i]
	}
	copy(dst[len(observed):], src[series:])
}

func (s *stepper) gain() *linalg.Matrix {
	return s.joint.View(0, len(s.observed), len(s.observed), s.states)
}

// predict sets joint to g P g' + noise.
func (s *stepper) predict(t int) {
	const fewestForShortcut = 4
	p, n, k := len(s.observed), s.states, s.coupled
	if t == 0 && s.startsStationary() { // The states' own block is P again.
		s.pg.Shape(n, p).Mul(s.cov, s.gst.View(0, 0, n, p))
		s.joint.View(0, 0, p+n, p).AddMul(s.noises.View(0, 0, p+n, p), s.gs, s.pg)
		s.joint.View(p, p, n, n).Copy(s.cov)
		s.joint.Mirror()
		return
	}
	if n-k < fewestForShortcut {
		k = n
	}
	dense := p + k
	s.pg.Shape(n, dense).Mul(s.cov, s.gst.View(0, 0, n, dense))
	s.joint.View(0, 0, dense, dense).AddMulLower(s.noises.View(0, 0, dense, dense), s.gs.RowRange(0, dense), s.pg)
	if k < n {
		s.layOutRoots()
		rows, noise := s.joint.RowRange(dense, p+n), s.noises.RowRange(dense, p+n)
		rows.View(0, 0, n-k, dense).MulElem(noise.View(0, 0, n-k, dense), s.pg.RowRange(k, n), s.roots.View(0, 0, n-k, dense))
		rows.View(0, dense, n-k, n-k).MulElem(noise.View(0, dense, n-k, n-k), s.cov.View(k, k, n-k, n-k), s.roots.View(0, s.series+k, n-k, n-k))
	}
	s.joint.Mirror()
}

func (s *stepper) layOutRoots() {
	if s.hasRoots {
		return
	}
	rho, dense := s.persistence.Row(0), s.series+s.coupled
	for i, r := range rho {
		row := s.roots.Row(i)
		for j := range row[:dense] {
			row[j] = r
		}
		floats.ScaleTo(row[dense:], r, rho)
	}
	s.hasRoots = true
}

func (s *stepper) updateCovariance(t int) error {
	p, n := len(s.observed), s.states
	s.predict(t)
	var failed int
	if s.logDet, failed = s.joint.View(0, 0, p, p+n).Whiten(varianceFloor); failed >= 0 {
		return s.singularAt(t, s.observed[failed])
	}
	*s.previous, *s.cov = *s.cov, *s.previous
	s.cov.SubTMulSym(s.joint.View(p, p, n, n), s.gain(), s.gain())
	return nil
}

// settled reports whether the last update moved the covariance by no more than rounding.
func (s *stepper) settled() bool {
	p := len(s.observed)
	for i := range s.states {
		before, scale := s.previous.Row(i), 1e-30*s.joint.At(p+i, p+i)
		for j, v := range s.cov.Row(i)[:i+1] {
			if d := v - before[j]; !(d*d <= math.Abs(scale*s.joint.At(p+j, p+j))) {
				return false
			}
		}
	}
	return true
}

// updateMean returns the log density of period t.
func (s *stepper) updateMean(t int) float64 {
	p := len(s.observed)
	s.prediction.Mul(s.mean, s.gst)
	v := s.innovation.Row(0)
	for j, i := range s.observed {
		v[j] = s.deviation(t, i) - s.prediction.Data[j]
	}
	squares := 0.0
	for i := range v {
		u := s.joint.Row(i)[:p]
		x := v[i] / u[i]
		for j := i + 1; j < p; j++ {
			v[j] -= x * u[j]
		}
		v[i], squares = x, squares+x*x
	}
	s.mean.AddMul(s.prediction.View(0, p, 1, s.states), s.innovation, s.gain())
	return -(float64(p)*logTwoPi + s.logDet + squares) / 2
}

// standardise writes period t's prediction errors over their standard deviations, before updateMean.
func (s *stepper) standardise(dst []float64, t int) {
	for j, i := range s.observed {
		variance := 0.0
		for k := range j + 1 {
			variance += s.joint.At(k, j) * s.joint.At(k, j)
		}
		dst[i] = (s.deviation(t, i) - dot(s.g.Row(i), s.mean.Row(0))) / math.Sqrt(variance)
	}
}

func fillNaN(dst []float64) {
	for i := range dst {
		dst[i] = math.NaN()
	}
}
