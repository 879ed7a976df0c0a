package filtering

import (
	"gonum.org/v1/gonum/floats"

	"dsgo/internal/num/linalg"
)

// The adjoint of a doubled run has two parts (Fisher's identity). One is a sum of products of smoothed states and
// disturbances, which the tree of joins gives from the top down. The other does not depend on the data, and
// reverses the joins of the matrices.
//
// Both work in the coordinates of the reduction: the whitened series, the kept states, the known states. The known
// states have no variance, but a change of the system can give them some, so the adjoints have rows for them too.

// A blockBar is the adjoint of a block: of a and c in all rows and the kept columns, and of j in the kept states.
type blockBar struct{ a, c, j *linalg.Matrix }

// A reversal is the state of the reverse pass over one doubled run.
type reversal struct {
	*adjoint
	*reducedRun
	cov    *linalg.Matrix // the adjoint of the states' covariance, less the outer product of weight; nil for zero
	weight *linalg.Matrix // that of the kept states' mean

	// For each block of the level in hand, the smoothed kept states before it, and the adjoint of their mean after it.
	starts, ends *linalg.Matrix
	bar          blockBar
}

func (a *adjoint) reverseDoubling(s *segment, weight float64) {
	levels := a.levels[s.from:]
	a.extendLevels(&s.reduced, levels)
	a.reverseRun(s, levels, s.end < a.periods, 1)
	if weight == 0 {
		// The run's own density does not count, so take its gradient out again.
		mean, cov := a.Clone(a.meanBar), a.Clone(a.covBar)
		a.reverseRun(s, levels, false, -1)
		a.meanBar.AddScaled(1, mean)
		a.covBar.AddScaled(1, cov)
	}
	a.levels, a.absorptions = a.levels[:s.from], a.absorptions[:levels[0].from]
}

// extendLevels finds how the blocks of each length depend on the known states before them.
func (a *adjoint) extendLevels(r *reducedRun, levels []level) {
	n, k, p := a.states, r.kept, r.loading.Rows
	for i := range levels {
		l := &levels[i]
		l.at, l.jn = a.New(n, k), a.New(n, k)
		l.at.RowRange(0, k).Transpose(l.a)
		l.jn.RowRange(0, k).Copy(l.j)
		at, jn := l.at.RowRange(k, n), l.jn.RowRange(k, n)
		if i == 0 {
			at.Copy(a.Transpose(r.onRest.RowRange(p, p+k)))
			jn.TMul(r.onRest.RowRange(0, p), r.loading)
			continue
		}
		half := &levels[i-1]
		carried := half.at.RowRange(k, n)
		jn.AddMul(half.jn.RowRange(k, n), a.Mul(carried, half.j), half.wa)
		if !r.exact {
			carried = a.SubMul(carried, a.Mul(carried, half.j), half.wc)
		}
		at.Mul(carried, half.at.RowRange(0, k))
	}
}

// reverseRun adds sign times the gradient of the run's density, and of what follows it if followed is set.
func (a *adjoint) reverseRun(s *segment, levels []level, followed bool, sign float64) {
	n, k := a.states, s.reduced.kept
	v := reversal{adjoint: a, reducedRun: &s.reduced, weight: a.Zeros(1, k)}
	last := a.Zeros(n, 1)
	if followed {
		v.cov = v.enter(last)
	}
	end := len(a.absorptions)
	for i := len(levels) - 1; i >= 0; i-- {
		l := &levels[i]
		absorbed := a.absorptions[l.from:end]
		if end = l.from; i == len(levels)-1 {
			v.starts, v.ends = a.New(len(absorbed), k), a.New(len(absorbed), k)
			v.bar = blockBar{a.Zeros(n, k), a.Zeros(n, k), a.Zeros(k, k)}
		} else {
			v.split(l, len(absorbed))
			v.reverseJoin(l)
		}
		for row := len(absorbed) - 1; row >= 0; row-- {
			v.reverseAbsorption(l, absorbed[row], row)
		}
	}
	v.reverseSinglePeriods(s, last, sign)
}

// enter takes the adjoints after the run into its coordinates. It returns that of the covariance, and leaves that of
// the mean in weight and in the column last.
func (v *reversal) enter(last *linalg.Matrix) *linalg.Matrix {
	n, k := v.states, v.kept
	arranged := func(m *linalg.Matrix) *linalg.Matrix {
		rows := v.New(n, m.Cols)
		for j := range n {
			copy(rows.Row(j), m.Row(v.state(j)))
		}
		kept := rows.RowRange(0, k)
		kept.AddMul(kept, v.basis, rows.RowRange(k, n))
		return rows
	}
	last.Copy(arranged(v.Transpose(v.meanBar)))
	v.weight.Copy(v.Transpose(last.RowRange(0, k)))
	cov := v.New(n, n)
	cov.SubTMul(v.covBar, v.meanBar, v.meanBar)
	return arranged(v.Transpose(arranged(cov).RowRange(0, k)))
}

func (r *reducedRun) state(place int) int { return int(r.order.Data[place]) }

// split goes from the joined blocks' starts and ends to their halves', and leaves the first odd rows for absorbed blocks.
func (v *reversal) split(l *level, odd int) {
	k, pairs := v.kept, v.starts.Rows
	starts, ends := v.New(odd+2*pairs, k), v.New(odd+2*pairs, k)
	starts.EveryOther(odd, pairs).Copy(v.starts)
	ends.EveryOther(odd+1, pairs).Copy(v.ends)
	middle, middleEnd := starts.EveryOther(odd+1, pairs), ends.EveryOther(odd, pairs)
	if v.exact {
		middle.AddMul(l.moves, v.starts, l.at.RowRange(0, k))
		middleEnd.AddMul(l.slopes, v.ends, l.a)
	} else {
		middleEnd.Mul(v.ends, l.a)
		middle.AddMul(l.moves, v.starts, v.Transpose(l.wa))
		middle.AddMul(middle, middleEnd, l.wc)
		middleEnd.AddScaled(1, l.slopes)
	}
	middleEnd.SubMul(middleEnd, middle, l.j)
	v.starts, v.ends = starts, ends
}

// reverseJoin goes from the adjoint of the joined block to that of its two halves together.
func (v *reversal) reverseJoin(l *level) {
	k, bar, pairs := v.kept, v.bar, float64(l.moves.Rows)
	defer v.Release(v.Mark())
	wat, y, aBar := v.Transpose(l.wa), v.Mul(l.jn, l.wa), bar.a.RowRange(0, k)
	second, inner := v.Mul(bar.a, wat), v.Mul(bar.j, wat)
	if v.exact {
		first := v.Mul(l.at, aBar)
		bar.a.AddMul(second, y, bar.j)
		bar.a.AddScaled(1, first)
		bar.j.AddMulSym(bar.j, l.wa, inner)
		return
	}
	xt := v.Mul(l.wc, l.at.RowRange(0, k))
	x, closed := v.Transpose(xt), v.SubMul(l.at, l.jn, xt)
	second.AddMul(second, bar.c, x)
	first := v.Mul(closed, aBar)
	first.AddMul(first, y, bar.j)

	inner.SubTMul(inner, aBar, x)
	bar.j.AddMul(bar.j, l.wa, inner)
	bar.j.SubMul(bar.j, xt, second.RowRange(0, k))
	bar.j.AddScaled(-pairs, l.wc)

	inner.Mul(bar.c.RowRange(0, k), v.Transpose(closed.RowRange(0, k)))
	inner.SubMul(inner, aBar, v.Transpose(y.RowRange(0, k)))
	bar.c.AddMul(bar.c, closed, inner)
	bar.c.SubMul(bar.c, y, v.Transpose(first.RowRange(0, k)))
	bar.c.AddScaled(-pairs, v.SubMul(l.jn, l.jn, v.Mul(l.wc, l.j)))

	bar.a.Copy(first)
	bar.a.AddScaled(1, second)
}

// reverseAbsorption moves the states' adjoints back over one block, whose row of starts and ends it fills.
func (v *reversal) reverseAbsorption(l *level, b absorption, row int) {
	k, bar := v.kept, v.bar
	start := v.starts.RowRange(row, row+1)
	v.ends.RowRange(row, row+1).Copy(v.weight)
	carried := v.Mul(v.weight, l.a)
	start.AddMul(b.move, carried, b.given)
	v.weight.SubMul(carried, start, l.j)
	v.weight.AddScaled(1, b.slope)

	cov := v.AddMul(nil, l.jn, v.AddMul(v.Identity(k, -1), b.given, l.j))
	bar.j.AddScaled(-1, b.given)
	if v.cov != nil {
		xt := v.Mul(b.given, l.at.RowRange(0, k))
		closed, moved := v.SubMul(l.at, l.jn, xt), v.Mul(v.cov, v.Transpose(xt))
		bar.a.AddScaled(1, moved)
		bar.c.AddScaled(1, v.cov)
		bar.j.SubMul(bar.j, xt, moved.RowRange(0, k))
		cov.AddMul(cov, closed, v.Mul(v.cov.RowRange(0, k), v.Transpose(closed.RowRange(0, k))))
	}
	v.cov = cov
}

// reverseSinglePeriods adds the adjoints of the single periods to the system's, and sets those of the states before the run.
func (v *reversal) reverseSinglePeriods(s *segment, last *linalg.Matrix, sign float64) {
	p, n, k, periods := len(s.observed), v.states, v.kept, s.end-s.first
	// A column for each period, and the adjoint of its prediction in the rows. In k more columns is the adjoint of the
	// transition from the kept states that does not depend on the data.
	wide := v.New(p+n+3, linalg.Pad(periods)+k)
	weights, onKept := wide.View(0, 0, p+n, periods), wide.View(0, linalg.Pad(periods), p+n, k)
	smoothed := v.Transpose(v.starts)
	weights.RowRange(0, p).SubMul(v.y, v.loading, smoothed)
	weights.RowRange(p, p+k).Transpose(v.ends)
	earlier, first := v.TMul(v.onRest, weights.RowRange(0, p+k)), v.New(n, 1)
	for j, w := range v.weight.Row(0) {
		first.Set(j, 0, w)
	}
	for j := range n - k {
		row := weights.Row(p + k + j)
		copy(row, earlier.Row(j)[1:])
		row[periods-1] = last.At(k+j, 0)
		first.Set(k+j, 0, earlier.At(j, 0))
	}
	onKept.RowRange(0, p).Mul(v.loading, v.bar.j)
	onKept.RowRange(p, p+n).Copy(v.bar.a)

	// Only the lower triangle is filled before the sum over the periods, which mirrors it.
	noiseBar := v.Zeros(p+n, p+n)
	noiseBar.View(0, 0, p+n, p).SubMul(nil, onKept, v.Transpose(v.loading))
	for i := range p {
		noiseBar.Row(i)[i] -= float64(periods)
	}
	for i := range n {
		row := noiseBar.Row(p + i)[p:]
		clear(row[copy(row, v.bar.c.Row(i)):])
	}
	noiseBar.AddMulSym(noiseBar, weights, v.Transpose(weights))
	half := v.Zeros(v.series+n, p+n)
	v.addRestored(half, noiseBar, s.observed, 1)
	restored := v.Zeros(v.series+n, v.series+n)
	v.addRestored(restored, v.Transpose(half), s.observed, sign)
	if v.noiseBar.AddScaled(1, restored); s.cov != nil { // A shifted noise holds g P g'.
		v.gBar.AddMul(v.gBar, restored, v.Mul(v.g, s.cov))
	}

	// The smoothed states in their own order, and then the regressors of the mean and the trend.
	atLevels := linalg.Pad(n)
	rest := v.New(n-k, periods)
	rest.AddTMul(v.known, v.basis, smoothed)
	regressors, basis := v.Zeros(atLevels+2, periods), v.Zeros(k, atLevels+2)
	for j := range k {
		copy(regressors.Row(v.state(j)), smoothed.Row(j))
		row := basis.Row(j)
		row[v.state(j)] = 1
		for c, x := range v.basis.Row(j) {
			row[v.state(k+c)] = x
		}
	}
	for j := range n - k {
		copy(regressors.Row(v.state(k+j)), rest.Row(j))
	}
	for t := range periods {
		regressors.Set(atLevels, t, 1)
		regressors.Set(atLevels+1, t, float64(s.first+t))
	}
	gBar := v.Zeros(v.series+n, atLevels+2)
	v.addRestored(gBar, v.AddMul(v.Mul(onKept, basis), weights, v.Transpose(regressors)), s.observed, sign)
	v.gBar.AddScaled(1, gBar.View(0, 0, v.series+n, n))
	v.levelBar.AddScaled(1, gBar.View(0, atLevels, v.series, 2))
	v.leave(first, sign)
}

// leave sets the adjoints of the states before the run, in their own coordinates. first is that of the mean.
func (v *reversal) leave(first *linalg.Matrix, sign float64) {
	n, k := v.states, v.kept
	cov := v.Zeros(n, n)
	for i := range n {
		copy(cov.Row(i)[:k], v.cov.Row(i))
	}
	cov.AddMulSym(cov, first, v.Transpose(first))
	mean, half := v.Zeros(n, 1), v.Zeros(n, n)
	v.addRestoredStates(mean, first, sign)
	v.meanBar.Transpose(mean)
	v.addRestoredStates(half, cov, 1)
	v.covBar.Zero()
	v.addRestoredStates(v.covBar, v.Transpose(half), sign)
}

// addRestored takes adjoints whose rows are the whitened series and the reduction's states, and adds sign times them to
// dst, whose rows are all the series and the states. It destroys m.
func (v *reversal) addRestored(dst, m *linalg.Matrix, observed []int, sign float64) {
	p, n, k := len(observed), v.states, v.kept
	v.addRestoredStates(dst.RowRange(v.series, v.series+n), m.RowRange(p, p+n), sign)
	series := m.RowRange(0, p)
	series.SubMul(series, v.cross.View(0, 0, p, k), m.RowRange(p, p+k))
	series.SubMul(series, v.cross.View(0, linalg.Pad(k), p, n-k), m.RowRange(p+k, p+n))
	series.SolveUpper(v.root)
	for j, i := range observed {
		floats.AddScaled(dst.Row(i), sign, series.Row(j))
	}
}

// addRestoredStates is addRestored for the states' rows alone. It leaves m restored but for the order of its rows.
func (v *reversal) addRestoredStates(dst, m *linalg.Matrix, sign float64) {
	kept := m.RowRange(0, v.kept)
	kept.SubMul(kept, v.basis, m.RowRange(v.kept, m.Rows))
	for j := range m.Rows {
		floats.AddScaled(dst.Row(v.state(j)), sign, m.Row(j))
	}
}
