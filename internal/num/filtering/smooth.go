package filtering

import (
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

// A smoother keeps what each period's update leaves for the backward pass.
type smoother struct {
	*Filter
	records     []record
	weights     *linalg.Matrix // row t is the r(t) for which the smoothed z(t) is its prediction plus Var z(t) r(t)
	start, back *linalg.Matrix
}

type record struct {
	observed   []int
	update     *linalg.Matrix // the first rows of the stepper's joint
	innovation []float64
	sightings  []sighting // in place of the two above, for a period of the diffuse filter
	isDiffuse  bool
}

func (f *Filter) smooth(s *System, random *rand.Rand) (*Smoothed, error) {
	if err := f.begin(s); err != nil {
		return nil, err
	}
	n, z := f.states, f.series+f.states
	if f.smoother == nil {
		f.smoother = &smoother{f, make([]record, f.periods), linalg.New(f.periods, z), linalg.New(n, n), linalg.New(2, n)}
		for t := range f.periods {
			f.smoother.records[t] = record{update: linalg.New(f.series, z), innovation: make([]float64, f.series)}
		}
	}
	sm := f.smoother
	sm.start.Copy(f.cov)
	out := f.newSmoothed()
	first := make([]float64, z) // z(1) less its error, under a predicted start
	if random != nil {
		// A path drawn with no regard to the data, plus the smoothed difference of the data from it.
		defer func(data [][]float64) { f.data = data }(f.data)
		f.data = sm.simulate(out, first, random)
		out.Innovations = nil
	}
	if err := sm.forward(out.Innovations); err != nil {
		return nil, err
	}
	sm.addSmoothed(out, first)
	sm.run(out, first)
	return out, nil
}

func (f *Filter) newSmoothed() *Smoothed {
	table := func(cols int) *mat.Dense { return mat.NewDense(f.periods, cols, nil) }
	return &Smoothed{make([]float64, f.states), table(f.states), table(f.shocks), table(f.series), table(f.series), table(f.series)}
}

func (sm *smoother) forward(innovations *mat.Dense) error {
	s := sm.stepper
	for _, r := range sm.runs {
		s.observe(r.observed)
		p, settled := len(r.observed), false
		for t := r.first; t < r.end; t++ {
			rec := &sm.records[t]
			rec.observed, rec.isDiffuse, rec.sightings = r.observed, sm.diffuse.needed(t), rec.sightings[:0]
			if innovations != nil {
				fillNaN(innovations.RawRowView(t))
			}
			if rec.isDiffuse {
				if _, err := sm.diffuse.step(t, r.observed, &rec.sightings); err != nil {
					return err
				}
				continue
			}
			if !settled {
				if err := s.updateCovariance(t); err != nil {
					return err
				}
				settled = s.settled()
			}
			if innovations != nil {
				s.standardise(innovations.RawRowView(t), t)
			}
			s.updateMean(t)
			rec.update.Shape(p, p+sm.states).Copy(s.joint.View(0, 0, p, p+sm.states))
			copy(rec.innovation, s.innovation.Row(0))
		}
	}
	return nil
}

// backward fills the weights. It returns the first period's weights on the infinite variance,
// and leaves in back both kinds of weight on x(0).
func (sm *smoother) backward() []float64 {
	p, n := sm.series, sm.states
	infinite := linalg.New(1, p+n)
	onStates, onInfinite := sm.back.View(0, 0, 1, n), sm.back.View(1, 0, 1, n)
	sm.back.Zero()
	v := make([]float64, p)
	for t, rec := range slices.Backward(sm.records) {
		weights := sm.weights.Row(t)
		clear(weights[:p])
		copy(weights[p:], onStates.Row(0))
		if rec.isDiffuse {
			clear(infinite.Row(0)[:p])
			copy(infinite.Row(0)[p:], onInfinite.Row(0))
			unwind(rec.sightings, weights, infinite.Row(0))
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
func unwind(sightings []sighting, finite, infinite []float64) {
	for _, s := range slices.Backward(sightings) {
		if s.second == nil {
			finite[s.series] += s.scaled - dot(s.gain, finite)
			continue
		}
		infinite[s.series] += s.scaled - dot(s.second, finite) - dot(s.gain, infinite)
		finite[s.series] -= dot(s.gain, finite)
	}
}

// addSmoothed adds the smoothed shocks, errors and start to those in out and first.
func (sm *smoother) addSmoothed(out *Smoothed, first []float64) {
	infinite := sm.backward()
	p, s := sm.series, sm.system
	lq, shocks := linalg.New(p+sm.states, sm.shocks), linalg.New(sm.periods, sm.shocks)
	lq.Transpose(sm.lq)
	shocks.Mul(sm.weights, lq)
	addTo(out.Shocks, shocks)
	if s.H != nil {
		h, errors := linalg.New(p, p), linalg.New(sm.periods, p)
		copySym(h, s.H)
		errors.Mul(sm.weights.View(0, 0, sm.periods, p), h)
		addTo(out.Errors, errors)
	}
	target, cov, finite := out.Initial, sm.start, sm.back.Row(0)
	if sm.diffuse.predicted {
		target, cov, finite = first, linalg.New(len(first), len(first)), sm.weights.Row(0)
		copySym(cov, s.Start.Covariance)
	} else {
		infinite = sm.back.Row(1)
	}
	for i := range target {
		target[i] += dot(cov.Row(i), finite)
	}
	if s.Start == nil {
		return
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
}

// run sets the states and signals that follow from the start and the shocks.
func (sm *smoother) run(out *Smoothed, first []float64) {
	p, n := sm.series, sm.states
	shocks, z, gt := linalg.New(sm.periods, sm.shocks), linalg.New(sm.periods, p+n), linalg.New(n, p+n)
	copyDense(shocks, out.Shocks)
	z.Mul(shocks, sm.lt)
	gt.Transpose(sm.g)
	before := linalg.New(1, n)
	copy(before.Row(0), out.Initial)
	for t := range sm.periods {
		now := z.View(t, 0, 1, p+n)
		if now.AddMul(now, before, gt); t == 0 && sm.diffuse.predicted {
			copy(now.Row(0), first)
		}
		copy(before.Row(0), now.Row(0)[p:])
		out.Signals.SetRow(t, now.Row(0)[:p])
		out.States.SetRow(t, before.Row(0))
	}
}

func addTo(dst *mat.Dense, src *linalg.Matrix) {
	for t := range src.Rows {
		row := dst.RawRowView(t)
		for j, v := range src.Row(t) {
			row[j] += v
		}
	}
}

func dot(a, b []float64) (sum float64) {
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}
