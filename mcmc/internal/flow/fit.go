package flow

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"

	"dsgo/internal/num/parallel"
)

const (
	// passes is the number of passes over the samples in one fit. The next fit carries on from it.
	passes = 16
	// trust is the typical size of a change in one of the chart's coordinates.
	trust = 0.3
	// The samples are summed in a fixed number of batches, so that threads do not change the rounding.
	batches, blockRows = 8, 32
)

// Sample is a point and the target's log density there, which may be -Inf.
type Sample struct {
	X   []float64
	Log float64
}

type fit struct {
	mixture Mixture
	charts  []chart
	samples []Sample
	noise   float64 // the misfit's mean squared slope at the start, which weighs the penalties
	threads int
	batches [batches]batch
}

type batch struct {
	at        []*Way
	gradients []*gradient
	loss      float64
}

// Fit returns the mixture moved towards the target, mass included, so that the
// two log densities agree at the samples as well as they can.
//
// It is a regression on the values of the density. Unlike moments of draws, it
// learns from every evaluation, refused proposals too, wherever they came from.
func Fit(from Mixture, samples []Sample, threads int) Mixture {
	if !slices.ContainsFunc(samples, func(s Sample) bool { return s.Log > math.Inf(-1) }) {
		return from
	}
	f := newFit(from, samples, threads)
	n := len(from.Parts[0].Center)
	size := len(from.Parts) * Values(n)
	last, slopes := make([]float64, size), make([]float64, size)
	best, least := make([]float64, size), math.Inf(1)
	value := func(x []float64) float64 {
		copy(last, x)
		loss := f.loss(slopes, x)
		if loss < least {
			least = loss
			copy(best, x)
		}
		return loss
	}
	// However the search ends, its best point is an improvement.
	_, _ = optimize.Minimize(optimize.Problem{Func: value, Grad: func(dst, x []float64) {
		if !slices.Equal(x, last) {
			value(x)
		}
		copy(dst, slopes)
	}}, make([]float64, size), &optimize.Settings{FuncEvaluations: passes}, &optimize.LBFGS{Linesearcher: &optimize.Backtracking{ContractionFactor: 0.3}})
	f.place(best)
	return f.mixture
}

func newFit(from Mixture, samples []Sample, threads int) *fit {
	n := len(from.Parts[0].Center)
	from = from.Clone()
	f := &fit{samples: slices.Clone(samples), threads: threads}
	for b := range f.batches {
		f.batches[b].at = from.NewWays(blockRows)
		for range from.Parts {
			f.batches[b].gradients = append(f.batches[b].gradients, newGradient(n))
		}
	}
	f.mixture = from
	shares := f.level()
	for k, p := range from.Parts {
		f.charts = append(f.charts, newChart(p, shares[k]))
	}
	f.mixture = from.Clone()
	return f
}

func (f *fit) each(task func(b *batch, from, to int)) {
	// A fit is short and must be whole, so it is never cancelled.
	_ = parallel.Each(context.Background(), batches, f.threads, func() func(int) {
		return func(b int) { task(&f.batches[b], b*len(f.samples)/batches, (b+1)*len(f.samples)/batches) }
	})
}

// level gives the mixture the mass that fits best, raises the samples that are
// too low to matter, and measures the noise. It returns each part's share of the samples.
func (f *fit) level() (shares []float64) {
	gaps, owner := make([]float64, len(f.samples)), make([]int, len(f.samples))
	logs := make([]float64, len(f.samples))
	f.each(func(b *batch, from, to int) {
		for i := from; i < to; i++ {
			row := (i - from) % blockRows
			if row == 0 {
				f.mixture.forward(b.at, f.samples[i:min(i+blockRows, to)])
			}
			logs[i] = total(b.at, row)
			gaps[i] = f.samples[i].Log - logs[i]
			for k, at := range b.at {
				if at.log[row] > b.at[owner[i]].log[row] {
					owner[i] = k
				}
			}
		}
	})
	sorted := slices.Sorted(slices.Values(gaps))
	sorted = sorted[max(0, slices.IndexFunc(sorted, func(v float64) bool { return v > math.Inf(-1) })):]
	low, high := sorted[len(sorted)-1]-1000, sorted[len(sorted)-1]
	for range 20 {
		var sum float64
		for i := 0; i < len(gaps); i += 1 + len(gaps)/2000 {
			_, slope := misfit(gaps[i] - (low+high)/2)
			sum += slope
		}
		if sum > 0 {
			low = (low + high) / 2
		} else {
			high = (low + high) / 2
		}
	}
	for _, p := range f.mixture.Parts {
		p.SetLogWeight(p.LogWeight() + low)
	}
	shares = slices.Repeat([]float64{0.02}, len(f.mixture.Parts))
	for i := range f.samples {
		f.samples[i].Log = logs[i] + max(gaps[i], low-floorBelow)
		_, slope := misfit(gaps[i] - low)
		f.noise += slope * slope / float64(len(gaps))
		shares[owner[i]] += 1 / float64(len(gaps))
	}
	return shares
}

func (f *fit) place(coordinates []float64) {
	for k, p := range f.mixture.Parts {
		f.charts[k].place(p, coordinates[k*len(p.Values):][:len(p.Values)])
	}
}

// loss returns the mean misfit plus the penalties, and sets slopes to its gradient.
func (f *fit) loss(slopes, coordinates []float64) (loss float64) {
	f.place(coordinates)
	m, each := f.mixture, 1/float64(len(f.samples))
	f.each(func(b *batch, from, to int) {
		b.loss = 0
		for _, g := range b.gradients {
			g.reset()
		}
		for block := range slices.Chunk(f.samples[from:to], blockRows) {
			m.forward(b.at, block)
			for row, s := range block {
				log := total(b.at, row)
				loss, slope := misfit(s.Log - log)
				b.loss += loss * each
				for k, at := range b.at {
					b.gradients[k].weights[row] = -slope * math.Exp(max(at.log[row]-log, -100)) * each
				}
			}
			for k, g := range b.gradients {
				g.add(m.Parts[k], b.at[k], m.Freedom)
			}
		}
		for k, g := range b.gradients {
			g.finish(m.Parts[k])
		}
	})
	for _, b := range f.batches {
		loss += b.loss
	}
	strength := f.noise * each
	for k, p := range m.Parts {
		g := f.batches[0].gradients[k]
		for _, b := range f.batches[1:] {
			floats.Add(g.values, b.gradients[k].values)
		}
		loss += penalise(g.terms, p.terms, strength)
		mine, step := slopes[k*len(p.Values):][:len(p.Values)], coordinates[k*len(p.Values):][:len(p.Values)]
		f.charts[k].pullBack(mine, g.terms)
		stiffness := strength * f.charts[k].unit * f.charts[k].unit / (trust * trust)
		loss += stiffness / 2 * floats.Dot(step[1:], step[1:])
		floats.AddScaled(mine[1:], stiffness, step[1:])
	}
	if math.IsNaN(loss) {
		return math.Inf(1)
	}
	return loss
}
