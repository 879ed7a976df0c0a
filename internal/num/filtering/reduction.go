package filtering

import (
	"dsgo/internal/num/linalg"
)

// A reduction writes a run in the states that the data leave uncertain.
//
// Each series that is observed without error pins down a combination of the states, and some
// states are combinations of others from the start. After one period x = V ξ + known, where ξ is
// a subset of the states and the known part follows from that period's data. HUBERT3 has 28
// states but 18 in ξ, and the cost of filtering is cubic in their number.
type reduction struct {
	*Filter
	pivoted
	kept int // the first states of order, which are ξ

	// One period's equations with the series whitened: their root, then their noise's covariance with the states', their
	// loadings on the states, and their data. Taking the series' noise out of the states' leaves the other two.
	equations              *linalg.Matrix
	transition, stateNoise *linalg.Matrix
	levels                 *linalg.Matrix // each series' mean and trend
	logDet                 float64

	predicted *linalg.Matrix // a row of each state's prediction variance
	weights   []float64
	gram      *linalg.Matrix

	basis, onKept *linalg.Matrix // V's rows for the other states: transposed, and as they are
	// Here the columns are the kept states, padding, and the rest.
	cross, onStates, a *linalg.Matrix

	loading, y *linalg.Matrix // the series on ξ, and the data less what is known
	known      *linalg.Matrix // a column for each period's start, and one for the run's end
	work       [2]*linalg.Matrix
}

func newReduction(f *Filter, longest int) *reduction {
	n, p := f.states, f.series
	square := func() *linalg.Matrix { return linalg.New(n, n) }
	wide := n + 4 // There may be padding after the kept states.
	return &reduction{
		Filter: f, pivoted: newPivoted(n),
		equations: linalg.New(p, linalg.Pad(p)+2*linalg.Pad(n)+longest), transition: square(), stateNoise: square(), levels: linalg.New(p, 2),
		predicted: linalg.New(1, n), weights: make([]float64, n), gram: square(), basis: square(), onKept: square(),
		cross: linalg.New(p, wide), onStates: linalg.New(p, wide), a: linalg.New(n, wide),
		loading: linalg.New(p, n), y: linalg.New(p, longest), known: linalg.New(n, longest+5),
		work: [2]*linalg.Matrix{linalg.New(max(n, p), n), square()},
	}
}

const (
	// The shares of a state's prediction variance that rounding explains: in a covariance, and
	// through the square of an error in the transition.
	roundingShare = 1e-13
	escapingShare = 1e-20

	lostInformation = 1e-10 // about what leaving a state out may cost the log likelihood
)

// whiten writes the run's periods with independent, unit noise in the series, and takes what that noise tells out of the
// transition. It reports whether the series have such noise. Where exact is set, the states have no other.
func (w *reduction) whiten(r run, noise *linalg.Matrix, exact bool) bool {
	p, n := len(r.observed), w.states
	atCross := linalg.Pad(p)
	atLoading := atCross + linalg.Pad(n)
	atData := atLoading + linalg.Pad(n)
	w.equations.Shape(p, atData+r.end-r.first)
	w.levels.Shape(p, 2)
	for j, i := range r.observed {
		row := w.equations.Row(j)
		gather(row, noise.Row(i), r.observed)
		copy(row[atCross:], noise.Row(i)[w.series:])
		copy(row[atLoading:], w.g.Row(i))
		copy(row[atData:], w.data[i][r.first:])
		levels := w.levels.Row(j)
		levels[0], levels[1] = w.level(i)
	}
	cross, loading, data := w.whitened()
	data.SubMul(&data, w.levels, w.regressors.View(0, r.first, 2, data.Cols))
	var failed int
	if w.logDet, failed = w.equations.Whiten(1e-7); failed >= 0 {
		return false
	}
	if w.transition.SubTMul(w.g.RowRange(w.series, w.series+n), &cross, &loading); !exact {
		w.stateNoise.SubTMulSym(noise.View(w.series, w.series, n, n), &cross, &cross)
	} else {
		w.stateNoise.Zero()
	}
	return true
}

func (w *reduction) whitened() (cross, loading, data linalg.Matrix) {
	e, n := w.equations, w.states
	at := linalg.Pad(e.Rows)
	atData := at + 2*linalg.Pad(n)
	return *e.View(0, at, e.Rows, n), *e.View(0, at+linalg.Pad(n), e.Rows, n), *e.View(0, atData, e.Rows, e.Cols-atData)
}

// choose picks states that span all that the transition and the noise can reach. predicted is the states' covariance
// before the last period's update, which gives their scale.
func (w *reduction) choose(predicted *linalg.Matrix) {
	n, variances := w.states, w.predicted.Row(0)
	for i := range variances {
		variances[i] = predicted.At(i, i)
	}
	scaled, transposed := w.work[0].Shape(n, n), w.work[1].Shape(n, n)
	scaled.MulElem(nil, w.transition, w.predicted.Repeat(n))
	transposed.Transpose(w.transition)
	w.gram.AddMulSym(w.stateNoise, scaled, transposed)
	for i, v := range variances {
		if w.weights[i] = 0; v > 0 {
			w.weights[i] = 1 / max(v, w.gram.At(i, i))
		}
	}
	k := w.factor(w.gram, w.weights, roundingShare)
	square := w.work[0].Shape(k, k)
	w.kept = k
	w.basis.Shape(k, n-k)
	for i := range k {
		gather(square.Row(i)[i:], w.root.Row(i), w.order[i:k])
		gather(w.basis.Row(i), w.root.Row(i), w.order[k:])
	}
	w.basis.SolveUpper(square)
	if w.onKept.Shape(n-k, k).Transpose(w.basis); k == n || !w.closed() {
		w.keepAll()
	}
}

func (w *reduction) keepAll() {
	w.kept = w.states
	w.basis.Shape(w.states, 0)
	w.onKept.Shape(0, w.states)
	for i := range w.order {
		w.order[i] = i
	}
}

// closed reports whether the kept states are enough. The transition must map every state into their span to within rounding,
// and the variance left out must be too small to tell the series anything.
func (w *reduction) closed() bool {
	n, k := w.states, w.kept
	rows := w.work[0].Shape(n, n)
	for j, i := range w.order {
		copy(rows.Row(j), w.transition.Row(i))
	}
	escape := rows.RowRange(k, n)
	escape.SubMul(escape, w.onKept, rows.RowRange(0, k))
	largest := 0.0 // It stands for the size of any state, as one that is known still has a size.
	for _, v := range w.predicted.Row(0) {
		if v > largest {
			largest = v
		}
	}
	_, loading, _ := w.whitened()
	for j, i := range w.order[k:] {
		information := 0.0
		for s := range loading.Rows {
			information += loading.At(s, i) * loading.At(s, i)
		}
		escaped := escape.RowRange(j, j+1).SumSquares()
		if !(escaped*largest <= escapingShare*w.predicted.Data[i] && w.left[i]*information < lostInformation && largest > 0) {
			return false
		}
	}
	return true
}

func gather(dst, src []float64, from []int) {
	dst = dst[:len(from)]
	for j, i := range from {
		dst[j] = src[i]
	}
}

// arrange copies a row over the states: the kept ones, padding, and the rest.
func (w *reduction) arrange(dst, src []float64) {
	if k := w.kept; k == w.states {
		copy(dst, src)
	} else {
		gather(dst, src, w.order[:k])
		gather(dst[linalg.Pad(k):], src, w.order[k:])
	}
}

// onRest is the columns of an arranged matrix for the states that are not kept.
func (w *reduction) onRest(m *linalg.Matrix) *linalg.Matrix {
	return m.View(0, linalg.Pad(w.kept), m.Rows, w.states-w.kept)
}

// blocks makes each period a block in ξ, and sets the distribution of ξ before the first.
func (w *reduction) blocks(b block, offsets, slopes, mean, cov *linalg.Matrix) {
	cross, loading, data := w.whitened()
	n, k, p, periods := w.states, w.kept, data.Rows, data.Cols
	width := linalg.Pad(k) + n - k
	w.cross.Shape(p, width)
	w.onStates.Shape(p, width)
	w.a.Shape(k, width)
	for i := range p {
		w.arrange(w.cross.Row(i), cross.Row(i))
		w.arrange(w.onStates.Row(i), loading.Row(i))
	}
	gather(mean.Row(0), w.mean.Row(0), w.order[:k])
	for j, i := range w.order[:k] {
		w.arrange(w.a.Row(j), w.transition.Row(i))
		gather(cov.Row(j), w.cov.Row(i), w.order[:j+1])
		gather(b.c.Row(j), w.stateNoise.Row(i), w.order[:j+1])
	}
	cov.Mirror()
	b.c.Mirror()
	w.loading.Shape(p, k).AddMul(w.onStates.View(0, 0, p, k), w.onRest(w.onStates), w.onKept)
	b.a.AddMul(w.a.View(0, 0, k, k), w.onRest(w.a), w.onKept)
	b.j.AddTMulSym(nil, w.loading, w.loading)

	keptCross, fromData := w.cross.View(0, 0, p, k), w.work[0].Shape(p, n-k)
	fromData.SubMul(w.onRest(w.cross), keptCross, w.basis)
	w.known.View(0, 1, n-k, periods).TMul(fromData, &data)
	for j, i := range w.order[k:] {
		w.known.Set(j, 0, w.mean.Data[i]-dot(w.onKept.Row(j), mean.Row(0)))
	}
	known := w.known.View(0, 0, n-k, periods)
	w.y.Shape(p, periods).SubMul(&data, w.onRest(w.onStates), known)
	slopes.TMul(w.y, w.loading)
	if offsets.TMul(&data, keptCross); k < n {
		carried := w.work[0].Shape(n-k, k)
		carried.Transpose(w.onRest(w.a))
		offsets.AddTMul(offsets, known, carried)
	}
}

// expand sets the filter's mean from that of ξ after the run, and its covariance to start plus that of ξ.
func (w *reduction) expand(mean, cov, start *linalg.Matrix) {
	n, k := w.states, w.kept
	vt := w.work[1].Shape(k, n)
	vt.Zero()
	for j := range k {
		row := vt.Row(j)
		row[w.order[j]] = 1
		for c, i := range w.order[k:] {
			row[i] = w.basis.At(j, c)
		}
	}
	w.mean.Mul(mean, vt)
	for j, i := range w.order[k:] {
		w.mean.Data[i] += w.known.At(j, w.y.Cols)
	}
	w.work[0].Shape(k, n).Mul(cov, vt)
	w.cov.AddTMulSym(start, vt, w.work[0])
}
