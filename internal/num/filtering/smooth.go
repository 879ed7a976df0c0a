package filtering

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"dsgo/internal/num/linalg"
)

// Smoothed holds a system's unobserved parts. Package kalman describes them.
type Smoothed struct {
	Initial                                      []float64
	States, Shocks, Errors, Signals, Innovations *mat.Dense
}

// Smooth returns the expectations given all the data, by the disturbance smoother.
func (f *Filter) Smooth(s *System) (*Smoothed, error) { return f.smooth(s, nil) }

// Draw returns one draw from the distribution given all the data, by the simulation smoother of
// Durbin and Koopman (2002). Its Innovations are nil.
func (f *Filter) Draw(s *System, random *rand.Rand) (*Smoothed, error) { return f.smooth(s, random) }

// A smoother keeps what the forward pass leaves for the backward pass.
type smoother struct {
	*Filter
	records     []record
	weights     *linalg.Matrix // row t is the r(t) for which the smoothed z(t) is its prediction plus Var z(t) r(t)
	start, back *linalg.Matrix // the covariance of x(0), and both kinds of weight on the states
	startMean   []float64
	drawnData   [][]float64
	arena       linalg.Arena // emptied for each system

	onlyStepping bool // for tests
	stepped      bool // the last result needed no doubling, or could not use it
}

// A record is one period's update, or the run that ends with this period.
type record struct {
	observed    []int
	update      *linalg.Matrix // the first rows of the stepper's joint
	innovation  []float64
	univariates []univariate // in place of the two above, for a period of the diffuse filter
	isDiffuse   bool
	doubled     *smoothedRun // in place of all else
}

// A path is a start and each period's shocks and errors, with the z(t), less errors, that follow from them.
type path struct {
	initial, first    []float64 // x(0), and under a predicted start z(1) less its error
	shocks, errors, z *linalg.Matrix
}

func (f *Filter) newSmoother() *smoother {
	n := f.states
	sm := &smoother{Filter: f, records: make([]record, f.periods), weights: linalg.New(f.periods, f.series+n),
		start: linalg.New(n, n), back: linalg.New(2, n)}
	for range f.series {
		sm.drawnData = append(sm.drawnData, make([]float64, f.periods))
	}
	return sm
}

func (f *Filter) smooth(s *System, random *rand.Rand) (*Smoothed, error) {
	if err := f.begin(s); err != nil {
		return nil, err
	}
	if f.smoother == nil {
		f.smoother = f.newSmoother()
	}
	sm, data := f.smoother, f.data
	defer func() { f.data = data }()
	sm.arena.Release(linalg.Mark{})
	sm.start.Copy(f.cov)
	sm.startMean = append(sm.startMean[:0], f.mean.Row(0)...)
	drawn, tolerance := sm.newPath(), 1e-10
	var innovations *linalg.Matrix
	if random != nil {
		// A path drawn with no regard to the data, plus the smoothed difference of the data from it.
		sm.simulate(drawn, random)
		f.data, tolerance = sm.drawnData, 1e-8
	} else {
		innovations = sm.arena.New(f.periods, f.series)
	}
	// Doubling is many times as fast. Where it has lost accuracy the path misses the data, and is made again by stepping.
	for doubling := !sm.onlyStepping; ; doubling = false {
		if err := sm.forward(innovations, doubling); err != nil {
			return nil, err
		}
		smoothed := sm.addSmoothed(drawn)
		if sm.run(smoothed); sm.stepped || sm.reproduces(smoothed, data, tolerance) {
			return sm.result(smoothed, innovations), nil
		}
		f.cov.Copy(sm.start)
		copy(f.mean.Row(0), sm.startMean)
		f.diffuse.begin(f.system.Start)
	}
}

func (sm *smoother) newPath() *path {
	zeros := sm.arena.Zeros
	return &path{make([]float64, sm.states), make([]float64, sm.series+sm.states),
		zeros(sm.periods, sm.shocks), zeros(sm.periods, sm.series), sm.arena.New(sm.periods, sm.series+sm.states)}
}

// reproduces reports whether a path gives each observation, within a share of the deviation of that series' noise.
func (sm *smoother) reproduces(x *path, data [][]float64, tolerance float64) bool {
	mean, trend := sm.system.Mean, sm.system.Trend
	for i, series := range data {
		limit, level, slope := tolerance*math.Sqrt(sm.noise.At(i, i)), 0.0, 0.0
		if mean != nil {
			level = mean[i]
		}
		if trend != nil {
			slope = trend[i]
		}
		for t, y := range series {
			miss := y - level - slope*float64(t) - x.z.At(t, i) - x.errors.At(t, i)
			if !(math.Abs(miss) <= limit+1e-13*math.Abs(y)) && !math.IsNaN(y) {
				return false
			}
		}
	}
	return true
}

func (sm *smoother) result(x *path, innovations *linalg.Matrix) *Smoothed {
	dense := func(m *linalg.Matrix, first, cols int) *mat.Dense {
		values := make([]float64, m.Rows*cols)
		for t := range m.Rows {
			copy(values[t*cols:][:cols], m.Row(t)[first:])
		}
		return mat.NewDense(m.Rows, cols, values)
	}
	p, states, initial := sm.series, x.z.View(0, sm.series, sm.periods, sm.states), sm.arena.New(1, sm.states)
	copy(initial.Row(0), x.initial)
	sm.restore(states)
	sm.restore(initial)
	out := &Smoothed{Initial: slices.Clone(initial.Row(0)), States: dense(states, 0, sm.states), Shocks: dense(x.shocks, 0, sm.shocks),
		Errors: dense(x.errors, 0, p), Signals: dense(x.z, 0, p)}
	if innovations != nil {
		out.Innovations = dense(innovations, 0, p)
	}
	return out
}

func (sm *smoother) forward(innovations *linalg.Matrix, doubling bool) error {
	s := sm.stepper
	for t := 0; innovations != nil && t < sm.periods; t++ {
		fillNaN(innovations.Row(t))
	}
	sm.stepped = true
	for _, r := range sm.runs {
		sm.enter(r.first)
		s.observe(r.observed)
		p, settled, mayDouble := len(r.observed), false, doubling && len(r.observed) > 0
		for t := r.first; t < r.end; t++ {
			rec := &sm.records[t]
			rec.observed, rec.isDiffuse, rec.univariates, rec.doubled = r.observed, sm.diffuse.needed(t), rec.univariates[:0], nil
			if rec.isDiffuse {
				if _, err := sm.diffuse.step(t, r.observed, &rec.univariates); err != nil {
					return err
				}
				continue
			}
			if !settled {
				if err := s.updateCovariance(t); err != nil {
					return err
				}
				settled = s.settled()
				rec.update = sm.arena.Clone(s.joint.View(0, 0, p, p+sm.states))
			} else {
				rec.update = sm.records[t-1].update
			}
			if innovations != nil {
				s.standardise(innovations.Row(t), t)
			}
			s.updateMean(t)
			rec.innovation = append(rec.innovation[:0], s.innovation.Row(0)...)
			// This period has shown which states the data leave uncertain.
			if mayDouble && r.end-t >= shortestRun {
				if doubled := sm.doubleRun(run{t + 1, r.end, r.observed}, innovations); doubled != nil {
					sm.records[r.end-1].doubled, sm.stepped = doubled, false
					break
				}
			}
			mayDouble = false
		}
	}
	return nil
}

// backward fills the weights. It returns the first period's weights on the infinite variance,
// and leaves in back both kinds of weight on x(0).
func (sm *smoother) backward() []float64 {
	p, n := sm.series, sm.states
	infinite := sm.arena.Zeros(1, p+n)
	onStates, onInfinite := sm.back.View(0, 0, 1, n), sm.back.View(1, 0, 1, n)
	sm.back.Zero()
	v := make([]float64, p)
	for t := sm.periods - 1; t >= 0; t-- {
		rec, weights := &sm.records[t], sm.weights.Row(t)
		if rec.doubled != nil {
			sm.unwindRun(rec.doubled, onStates.Row(0))
			t = rec.doubled.first
			continue
		}
		clear(weights[:p])
		copy(weights[p:], onStates.Row(0))
		if rec.isDiffuse {
			clear(infinite.Row(0)[:p])
			copy(infinite.Row(0)[p:], onInfinite.Row(0))
			unwind(rec.univariates, weights, infinite.Row(0))
			onInfinite.Mul(infinite, sm.g)
		} else {
			k := len(rec.observed)
			rec.update.View(0, k, k, n).MulVec(v, onStates.Row(0))
			for i := k - 1; i >= 0; i-- {
				u := rec.update.Row(i)
				v[i] = (rec.innovation[i] - v[i] - dot(u[i+1:k], v[i+1:])) / u[i]
				weights[rec.observed[i]] = v[i]
			}
		}
		onStates.Mul(sm.weights.View(t, 0, 1, p+n), sm.g)
	}
	return infinite.Row(0)
}

// unwind carries both kinds of weight back over one period's observations.
func unwind(univariates []univariate, finite, infinite []float64) {
	for _, s := range slices.Backward(univariates) {
		if s.second == nil {
			finite[s.series] += s.scaled - dot(s.gain, finite)
			continue
		}
		infinite[s.series] += s.scaled - dot(s.second, finite) - dot(s.gain, infinite)
		finite[s.series] -= dot(s.gain, finite)
	}
}

// addSmoothed returns a path's start, shocks and errors with the smoothed ones added.
func (sm *smoother) addSmoothed(to *path) *path {
	infinite := sm.backward()
	p, s, arena := sm.series, sm.system, &sm.arena
	x := &path{slices.Clone(to.initial), slices.Clone(to.first), arena.New(sm.periods, sm.shocks), to.errors, to.z}
	shocksOf := func(regime, first, end int) {
		if regime != sm.regime {
			sm.findNoise(regime)
		}
		x.shocks.RowRange(first, end).AddMul(to.shocks.RowRange(first, end), sm.weights.RowRange(first, end), arena.Transpose(sm.lq))
	}
	shocksOf(usual, 0, sm.periods)
	for i, r := range s.Regimes {
		if r.First < sm.periods {
			shocksOf(i, r.First, min(r.End, sm.periods))
		}
	}
	if s.H != nil {
		h := arena.New(p, p)
		sm.copySym(h, s.H)
		x.errors = arena.AddMul(to.errors, sm.weights.View(0, 0, sm.periods, p), h)
	}
	target, cov, finite := x.initial, sm.start, sm.back.Row(0)
	if sm.diffuse.predicted {
		target, cov, finite = x.first, arena.New(p+sm.states, p+sm.states), sm.weights.Row(0)
		sm.copySym(cov, s.Start.Covariance)
	} else {
		infinite = sm.back.Row(1)
	}
	for i := range target {
		target[i] += dot(cov.Row(i), finite)
	}
	if s.Start == nil {
		return x
	}
	for i, m := range s.Start.Mean {
		target[i] += m
	}
	if d := s.Start.Diffuse; d != nil {
		var along, shift mat.VecDense
		along.MulVec(d.T(), mat.NewVecDense(len(infinite), infinite))
		shift.MulVec(d, &along)
		for i := range target {
			target[i] += shift.AtVec(i)
		}
	}
	return x
}

// run sets the signals and states that follow from the start and the shocks.
func (sm *smoother) run(x *path) {
	p, n := sm.series, sm.states
	x.z.Mul(x.shocks, sm.lt)
	gt, before := sm.gt, sm.arena.New(1, n)
	copy(before.Row(0), x.initial)
	// Only the states need a product for each period.
	at, states := sm.arena.Transpose(sm.g.View(p, 0, n, n)), sm.arena.New(sm.periods, n)
	first := x.z.View(0, 0, 1, p+n)
	if first.AddMul(first, before, gt); sm.diffuse.predicted {
		copy(first.Row(0), x.first)
	}
	copy(states.Row(0), first.Row(0)[p:])
	for t := 1; t < sm.periods-1; t++ {
		states.View(t, 0, 1, n).AddMul(x.z.View(t, p, 1, n), states.View(t-1, 0, 1, n), at)
	}
	if later := sm.periods - 1; later > 0 {
		z := x.z.View(1, 0, later, p+n)
		z.AddMul(z, states.View(0, 0, later, n), gt)
	}
}

func dot(a, b []float64) (sum float64) {
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}
