package filtering

import (
	"math"

	"dsgo/internal/num/linalg"
)

// A smoothedRun smooths a run in the doubler's blocks and reduced states.
//
// Given the smoothed states x before a block and the weights w on those after it, the states after it are
// A x + offset + C w, and the weights before it A'w + slope - J x. The forward pass joins blocks in pairs, and the
// backward pass finds x and w between the two of each pair: it is cyclic reduction.
type smoothedRun struct {
	run
	order []int // the reduction's: the kept states, then the rest

	// basis gives the rest of the states from the kept ones. With U'U the series' noise, the others are multiplied by the inverse
	// of U': the kept states' noise with the series', the series on the kept states, and the data less what is known, by period.
	basis, root, cross, loading, data *linalg.Matrix

	levels   []pairLevel
	absorbed []absorbedBlock
}

// A pairLevel holds the pairs of blocks of one length. Its first block has no partner if odd is 1.
type pairLevel struct {
	odd           int
	a, j, wat, wc *linalg.Matrix // wc is nil where C is zero
	move, slopes  *linalg.Matrix // for each pair: the states in its middle from x = w = 0, and its second block's slope
}

// An absorbedBlock has the states before it at N(move, given), given the data up to its end.
type absorbedBlock struct {
	periods                  int
	a, j, given, move, slope *linalg.Matrix
}

// doubleRun moves the filter over a run whose previous period has just been stepped, or returns nil if the doubler cannot.
// Innovations need each period's prediction, so with them no blocks are joined.
func (sm *smoother) doubleRun(r run, innovations *linalg.Matrix) *smoothedRun {
	d, w, keep := sm.doubler, sm.doubler.reduction, &sm.arena
	if d.shifted = false; !d.singlePeriods(r) {
		return nil
	}
	p, k := len(r.observed), w.kept
	x := &smoothedRun{run: r, order: append([]int(nil), w.order...), basis: keep.Clone(w.basis),
		root: keep.Clone(w.equations.View(0, 0, p, p)), cross: keep.Clone(w.cross.View(0, 0, p, k)),
		loading: keep.Transpose(w.loading), data: keep.Transpose(w.y)}
	for i := range p {
		clear(x.root.Row(i)[:i])
	}
	a, j, length := keep.Clone(d.block.a), keep.Clone(d.block.j), 1
	absorb := func(offsets, slopes *linalg.Matrix, i int) bool {
		if !d.absorb(offsets, slopes, i, false) {
			return false
		}
		x.absorbed = append(x.absorbed, absorbedBlock{length, a, j, keep.Clone(d.solver.R), keep.Clone(d.move),
			keep.Clone(slopes.View(i, 0, 1, k))})
		return true
	}
	for innovations == nil && d.offsets.Rows >= 4 && d.joinMatrices() {
		level, pairs := pairLevel{odd: d.offsets.Rows % 2, a: a, j: j, wat: keep.Transpose(&d.wa)}, d.offsets.Rows/2
		level.move, level.slopes = keep.Clone(d.offsets.EveryOther(level.odd, pairs)), keep.Clone(d.slopes.EveryOther(level.odd+1, pairs))
		if d.joinVectors(level.odd); !d.exact {
			level.wc = keep.Clone(&d.wc)
			level.move.Copy(d.move)
		}
		if level.odd == 1 && !absorb(d.spare[0], d.spare[1], 0) {
			return nil
		}
		d.block, d.longer = d.longer, d.block
		x.levels, a, j, length = append(x.levels, level), keep.Clone(d.block.a), keep.Clone(d.block.j), 2*length
	}
	var predict func(period int)
	if innovations != nil {
		predict = sm.predictor(x, innovations)
	}
	for i := range d.offsets.Rows {
		if predict != nil {
			predict(i)
		}
		if !absorb(d.offsets, d.slopes, i) {
			return nil
		}
	}
	w.expand(d.center, d.spread, nil)
	return x
}

// predictor returns a function that writes a period's standardised prediction errors, from the doubler's states before it.
func (sm *smoother) predictor(x *smoothedRun, innovations *linalg.Matrix) func(period int) {
	d, keep, p, k := sm.doubler, &sm.arena, len(x.observed), x.loading.Rows
	loading, data, noise := keep.Mul(x.loading, x.root), keep.Mul(x.data, x.root), keep.TMul(x.root, x.root)
	spread, errors, variances := keep.New(k, p), keep.New(1, p), keep.New(1, p).Row(0)
	return func(period int) {
		errors.SubMul(data.View(period, 0, 1, p), d.center, loading)
		spread.Mul(d.spread, loading)
		clear(variances)
		for s := range k {
			onState := loading.Row(s)
			for i, v := range spread.Row(s) {
				variances[i] += v * onState[i]
			}
		}
		row := innovations.Row(x.first + period)
		for i, series := range x.observed {
			row[series] = errors.Data[i] / math.Sqrt(variances[i]+noise.At(i, i))
		}
	}
}

// unwindRun fills the run's weights. It takes in onStates the weights on the states after the run, and leaves those before it.
// Only the kept states are uncertain, so they can bear all the weight.
func (sm *smoother) unwindRun(x *smoothedRun, onStates []float64) {
	keep, k, periods := &sm.arena, x.loading.Rows, x.end-x.first
	// Row t of each is the boundary before the run's period t.
	states, weights := keep.New(periods+1, k), keep.New(periods+1, k)
	rest := make([]float64, len(x.order)-k)
	gather(rest, onStates, x.order[k:])
	for i, state := range x.order[:k] {
		weights.Set(periods, i, onStates[state]+dot(x.basis.Row(i), rest))
	}
	carried, at := keep.New(periods/2+1, k), periods
	for i := len(x.absorbed) - 1; i >= 0; i-- {
		b := &x.absorbed[i]
		carried.Shape(1, k).Mul(weights.View(at, 0, 1, k), b.a)
		at -= b.periods
		before := states.View(at, 0, 1, k)
		before.AddMul(b.move, carried, b.given)
		carried.AddScaled(1, b.slope)
		weights.View(at, 0, 1, k).SubMul(carried, before, b.j)
	}
	for l := len(x.levels) - 1; l >= 0; l-- {
		level, length := &x.levels[l], 1<<l
		pairs := level.move.Rows
		// every gives the boundaries that lie so many blocks after the start of each pair.
		every := func(m *linalg.Matrix, blocks int) *linalg.Matrix {
			first := periods - (2*pairs-blocks)*length
			return &linalg.Matrix{Rows: pairs, Cols: k, Stride: 2 * length * m.Stride, Data: m.Data[first*m.Stride:]}
		}
		middle := every(states, 1)
		carried.Shape(pairs, k).Mul(every(weights, 2), level.a)
		if middle.AddMul(level.move, every(states, 0), level.wat); level.wc != nil {
			middle.AddMul(middle, carried, level.wc)
		}
		carried.AddScaled(1, level.slopes)
		every(weights, 1).SubMul(carried, middle, level.j)
	}

	// The series' weights are their smoothed noise, less what the states' weights explain of it, over its covariance.
	noise := keep.SubMul(x.data, states.View(0, 0, periods, k), x.loading)
	noise.SubMul(noise, weights.View(1, 0, periods, k), keep.Transpose(x.cross))
	onSeries := keep.Transpose(noise)
	onSeries.SolveUpper(x.root)
	noise.Transpose(onSeries)
	for t := range periods {
		row := sm.weights.Row(x.first + t)
		clear(row)
		scatter(row, noise.Row(t), x.observed)
		scatter(row[sm.series:], weights.Row(t+1), x.order[:k])
	}
	clear(onStates)
	scatter(onStates, weights.Row(0), x.order[:k])
}

func scatter(dst, src []float64, to []int) {
	for j, i := range to {
		dst[i] = src[j]
	}
}
