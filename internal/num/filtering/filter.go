package filtering

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"dsgo/internal/num/linalg"
)

// A Filter is one goroutine's workspace for one data set. What it returns depends on its
// arguments alone.
type Filter struct {
	// Presample is the number of first periods that are filtered but left out of the likelihood.
	Presample int

	states, shocks, series, periods int
	data                            [][]float64 // [series][period]
	runs                            []run
	system                          *System

	// The system stacks y over x: z(t) = g x(t-1) + l e(t) + u(t), whose last two terms have covariance noise.
	g, l, noise *linalg.Matrix
	lt, lq, q   *linalg.Matrix

	mean, cov *linalg.Matrix // of the states, given the periods filtered so far; mean is a row
	singular  SingularError

	stationary    *stationary
	stepper       *stepper
	diffuse       *diffuse
	doubler       *doubler
	chandrasekhar *chandrasekhar
	smoother      *smoother

	adjoint *adjoint
	tape    *tape // where the forward pass is recorded; nil unless a gradient is wanted
}

// A run is consecutive periods in which the same series are observed.
type run struct {
	first, end int
	observed   []int
}

// NewFilter returns a filter for systems of the given size. The data have a row for each period
// and a column for each series, with NaN where an observation is missing.
func NewFilter(states, shocks int, data mat.Matrix) *Filter {
	periods, series := data.Dims()
	z := series + states
	f := &Filter{
		states: states, shocks: shocks, series: series, periods: periods,
		g: linalg.New(z, states), l: linalg.New(z, shocks), noise: linalg.New(z, z),
		lt: linalg.New(shocks, z), lq: linalg.New(shocks, z), q: linalg.New(shocks, shocks),
		mean: linalg.New(1, states), cov: linalg.New(states, states),
	}
	for t := range periods {
		row := mat.Row(nil, t, data)
		var observed []int
		for i, v := range row {
			if !math.IsNaN(v) {
				observed = append(observed, i)
			}
		}
		if last := len(f.runs) - 1; last >= 0 && slices.Equal(f.runs[last].observed, observed) {
			f.runs[last].end++
		} else {
			f.runs = append(f.runs, run{t, t + 1, observed})
		}
	}
	for i := range series {
		f.data = append(f.data, mat.Col(nil, i, data))
	}
	f.stationary, f.stepper, f.diffuse, f.doubler = newStationary(f), newStepper(f), newDiffuse(f), newDoubler(f)
	f.chandrasekhar = newChandrasekhar(f.stepper)
	return f
}

const logTwoPi = 1.8378770664093454835606594728112

// LogLikelihood is the log density of the data after the presample, given the presample.
// It allocates nothing; a *SingularError that it returns lasts until the next call.
func (f *Filter) LogLikelihood(s *System) (float64, error) {
	return f.logLikelihood(s, f.methodFor(s))
}

func (f *Filter) methodFor(s *System) method {
	if s.Start == nil && f.chandrasekhar.pays(f.runs[0]) {
		return byChandrasekhar
	}
	return byDoubling
}

// A method is the most that logLikelihood may use; each falls back on those before it.
type method int

const (
	byStepping method = iota
	byDoubling
	byChandrasekhar
)

func (f *Filter) logLikelihood(s *System, by method) (float64, error) {
	if err := f.begin(s); err != nil {
		return math.NaN(), err
	}
	total, runs := 0.0, f.runs
	if by == byChandrasekhar && s.Start == nil {
		if sum, ok := f.chandrasekhar.filter(runs[0]); ok {
			total, runs = sum, runs[1:]
		}
	}
	for _, r := range runs {
		for t := r.first; t < r.end; {
			piece := run{t, r.end, r.observed}
			if t < f.Presample {
				piece.end = min(r.end, f.Presample)
			}
			var sum float64
			var err error
			switch {
			case f.diffuse.needed(t):
				piece.end = t + 1
				sum, err = f.diffuse.step(t, r.observed, nil)
			case by >= byDoubling && piece.end-t >= shortestRun:
				sum, err = f.doubler.filter(piece)
			default:
				sum, err = f.stepper.filter(piece)
			}
			if err != nil {
				return math.NaN(), err
			}
			if t >= f.Presample {
				total += sum
			}
			t = piece.end
		}
	}
	if total-total != 0 {
		return math.NaN(), ErrOverflow
	}
	return total, nil
}

// begin loads a system and its start.
func (f *Filter) begin(s *System) error {
	f.system = s
	p, n := f.series, f.states
	copyDense(f.g.View(0, 0, p, n), s.C)
	copyDense(f.g.View(p, 0, n, n), s.A)
	copyDense(f.l.View(0, 0, p, f.shocks), s.D)
	copyDense(f.l.View(p, 0, n, f.shocks), s.B)
	f.lt.Transpose(f.l)
	copySym(f.q, s.Q)
	f.lq.Mul(f.q, f.lt)
	f.noise.AddMulSym(nil, f.l, f.lq)
	f.addMeasurementError(f.noise)

	f.mean.Zero()
	f.diffuse.begin(s.Start)
	switch start := s.Start; {
	case start == nil:
		if !f.stationary.solve() {
			return ErrNonstationary
		}
	case !start.Predicted:
		copy(f.mean.Row(0), start.Mean)
		copySym(f.cov, start.Covariance)
	}
	return nil
}

func (f *Filter) addMeasurementError(m *linalg.Matrix) {
	if f.system.H == nil {
		return
	}
	h := f.system.H.RawSymmetric()
	for i := range f.series {
		for j, v := range h.Data[i*h.Stride:][i:f.series] {
			if v != 0 {
				m.Row(i)[i+j] += v
				m.Set(i+j, i, m.At(i, i+j))
			}
		}
	}
}

// deviation is an observation less its mean and trend.
func (f *Filter) deviation(t, series int) float64 {
	var v [1]float64
	f.deviations(v[:], t, series)
	return v[0]
}

// deviations fills dst with a series' deviations from period first on.
func (f *Filter) deviations(dst []float64, first, series int) {
	mean, trend := 0.0, 0.0
	if f.system.Mean != nil {
		mean = f.system.Mean[series]
	}
	if f.system.Trend != nil {
		trend = f.system.Trend[series]
	}
	for t, v := range f.data[series][first:][:len(dst)] {
		dst[t] = v - mean - trend*float64(first+t)
	}
}

// varianceFloor is the share of a series' prediction variance that must be its own. Below it,
// the share cannot be told from rounding.
const varianceFloor = 1e-11

func (f *Filter) singularAt(t, series int) error {
	f.singular = SingularError{t, series}
	return &f.singular
}

func copyDense(dst *linalg.Matrix, src *mat.Dense) {
	raw := src.RawMatrix()
	if raw.Rows != dst.Rows || raw.Cols != dst.Cols {
		panic(mat.ErrShape)
	}
	for i := range dst.Rows {
		copy(dst.Row(i), raw.Data[i*raw.Stride:])
	}
}

// copySym takes nil for zero.
func copySym(dst *linalg.Matrix, src *mat.SymDense) {
	if src == nil {
		dst.Zero()
		return
	}
	raw := src.RawSymmetric()
	if raw.N != dst.Rows {
		panic(mat.ErrShape)
	}
	for i := range raw.N {
		for j, v := range raw.Data[i*raw.Stride:][i:raw.N] {
			dst.Set(i+j, i, v)
		}
	}
	dst.Mirror()
}
