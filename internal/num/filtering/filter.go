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
	system                          *System

	patterns    []run // by the observed series alone
	runs, split []run // also by the system's regimes; split is their room
	regime      int   // that of q, lq and noise

	regressors *linalg.Matrix // of the mean and the trend: a row of ones, and one of the periods

	// The system stacks y over x: z(t) = g x(t-1) + l e(t) + u(t), whose last two terms have covariance noise.
	g, l, noise   *linalg.Matrix
	gt, lt, lq, q *linalg.Matrix // lq is Q l'
	sparse        *linalg.RowOps
	upper         *linalg.Matrix

	// The states after the coupled ones each follow an AR(1) of their own, as a model's shock processes do.
	coupled     int
	persistence *linalg.Matrix // a row of their roots

	rotation *linalg.Matrix // nil where the states are the system's own

	mean, cov *linalg.Matrix // of the states, given the periods filtered so far; mean is a row
	singular  SingularError

	stationary    *stationary
	stepper       *stepper
	diffuse       *diffuse
	doubler       *doubler
	chandrasekhar *chandrasekhar
	stacker       *stacker
	smoother      *smoother

	stackedSources int // in the filter of a stack, the count of sources

	adjoint *adjoint
	tape    *tape // where the forward pass is recorded; nil unless a gradient is wanted
}

// A run is consecutive periods in which the same series are observed, and the shocks have the same covariance.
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
		gt: linalg.New(states, z), sparse: linalg.NewRowOps(z+shocks, (z+shocks)*shocks), upper: linalg.New(max(z, shocks), max(z, shocks)),
		regressors: linalg.New(2, periods+3), persistence: linalg.New(1, states),
		lt: linalg.New(shocks, z), lq: linalg.New(shocks, z), q: linalg.New(shocks, shocks),
		mean: linalg.New(1, states), cov: linalg.New(states, states),
	}
	for t := range periods {
		f.regressors.Set(0, t, 1)
		f.regressors.Set(1, t, float64(t))
		row := mat.Row(nil, t, data)
		var observed []int
		for i, v := range row {
			if !math.IsNaN(v) {
				observed = append(observed, i)
			}
		}
		if last := len(f.patterns) - 1; last >= 0 && slices.Equal(f.patterns[last].observed, observed) {
			f.patterns[last].end++
		} else {
			f.patterns = append(f.patterns, run{t, t + 1, observed})
		}
	}
	f.runs, f.split = f.patterns, make([]run, 0, periods)
	for i := range series {
		f.data = append(f.data, mat.Col(nil, i, data))
	}
	f.stationary, f.stepper, f.diffuse, f.doubler = newStationary(f), newStepper(f), newDiffuse(f), newDoubler(f)
	f.chandrasekhar, f.stacker = newChandrasekhar(f.stepper), newStacker(f)
	return f
}

const logTwoPi = 1.8378770664093454835606594728112

// LogLikelihood is the log density of the data after the presample, given the presample.
// As a rule it allocates nothing; a *SingularError that it returns lasts until the next call.
func (f *Filter) LogLikelihood(s *System) (float64, error) { return f.logLikelihood(s, byCheapest) }

// A method is the most that logLikelihood may use; each falls back on those before it.
type method int

const (
	byStepping method = iota
	byDoubling
	byChandrasekhar
	byCheapest
)

func (f *Filter) logLikelihood(s *System, by method) (float64, error) {
	if err := f.begin(s); err != nil {
		return math.NaN(), err
	}
	total, runs := 0.0, f.runs
	if f.startsStationary() && (by == byChandrasekhar || by == byCheapest && f.chandrasekhar.pays(runs[0])) {
		if sum, ok := f.chandrasekhar.filter(runs[0]); ok {
			total, runs = sum, runs[1:]
		} else {
			f.tape.reset()
		}
	}
	t := 0
	for _, r := range runs {
		if t = max(t, r.first); t < r.end {
			f.enter(t)
		}
		stepped := false // whether the stepper took the period before
		for t < r.end {
			if k := f.stacker.find(t); k != nil && by >= byDoubling && !f.diffuse.needed(t) {
				if sum, ok := f.stacker.filter(k); ok {
					total, t = total+sum, k.end
					continue
				}
				by = byStepping // It will find the fault.
			}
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
				sum, err = f.doubler.filter(piece, stepped)
				stepped = false
			default:
				sum, err = f.stepper.filter(piece)
				stepped = true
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
	if err := f.splitRuns(); err != nil {
		return err
	}
	p, n := f.series, f.states
	copyDense(f.g.View(0, 0, p, n), s.C)
	copyDense(f.g.View(p, 0, n, n), s.A)
	copyDense(f.l.View(0, 0, p, f.shocks), s.D)
	copyDense(f.l.View(p, 0, n, f.shocks), s.B)
	f.findAutoregressions()
	if f.rotation = nil; f.illConditioned() {
		f.triangularise()
		s = f.system
	}
	f.gt.Transpose(f.g)
	f.lt.Transpose(f.l)
	f.findNoise(usual)
	f.stepper.begin()

	f.mean.Zero()
	f.diffuse.begin(s.Start)
	switch start := s.Start; {
	case start == nil:
		if !f.stationary.solve() {
			return ErrNonstationary
		}
	case !start.Predicted:
		copy(f.mean.Row(0), start.Mean)
		f.copySym(f.cov, start.Covariance)
	}
	return nil
}

// startsStationary reports whether the states' covariance is the same before and after the first prediction.
func (f *Filter) startsStationary() bool {
	return f.system.Start == nil && f.system.regimeOf(0) == usual
}

func (f *Filter) findAutoregressions() {
	a, k := f.g.RowRange(f.series, f.series+f.states), f.states
	for k > 0 && a.OnlyEntry(k-1, k-1) {
		k--
	}
	f.coupled = k
	for i := range f.persistence.Shape(1, f.states-k).Cols {
		f.persistence.Data[i] = a.At(k+i, k+i)
	}
}

// findNoise uses that most shocks are uncorrelated, and that few of them move an AR(1) state.
func (f *Filter) findNoise(regime int) {
	dense, z := f.series+f.coupled, f.series+f.states
	f.regime = regime
	f.copySym(f.q, f.system.covarianceIn(regime))
	f.lq.Zero()
	f.sparse.SetProduct(f.q)
	f.sparse.Apply(f.lq, f.lt)
	f.noise.View(0, 0, dense, dense).AddMulSym(nil, f.l.RowRange(0, dense), f.lq.View(0, 0, f.shocks, dense))
	if rest := f.noise.RowRange(dense, z); dense < z {
		rest.Zero()
		f.sparse.SetProduct(f.l.RowRange(dense, z))
		f.sparse.Apply(rest, f.lq)
		f.noise.Mirror()
	}
	f.addMeasurementError(f.noise)
}

// sources counts the shocks, and the observed series' measurement errors, that have variance.
func (f *Filter) sources(observed []int) (count int) {
	if f.stackedSources > 0 {
		return f.stackedSources
	}
	for i := range f.shocks {
		if f.q.At(i, i) != 0 {
			count++
		}
	}
	for _, i := range observed {
		if h := f.system.H; h != nil && h.At(i, i) != 0 {
			count++
		}
	}
	return count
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
	mean, trend := f.level(series)
	return f.data[series][t] - mean - trend*float64(t)
}

func (f *Filter) level(series int) (mean, trend float64) {
	if f.system.Mean != nil {
		mean = f.system.Mean[series]
	}
	if f.system.Trend != nil {
		trend = f.system.Trend[series]
	}
	return mean, trend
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
func (f *Filter) copySym(dst *linalg.Matrix, src *mat.SymDense) {
	if src == nil {
		dst.Zero()
		return
	}
	raw := src.RawSymmetric()
	if raw.N != dst.Rows {
		panic(mat.ErrShape)
	}
	upper := f.upper.Shape(raw.N, raw.N)
	for i := range raw.N {
		copy(upper.Row(i), raw.Data[i*raw.Stride:])
	}
	dst.Transpose(upper)
	dst.Mirror()
}
