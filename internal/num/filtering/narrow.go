package filtering

import (
	"math"
	"slices"

	"dsgo/internal/num/linalg"
)

// A narrowing writes a run in the states that the data leave uncertain.
//
// Each series that is observed without error pins down a combination of the states, and some
// states are combinations of others from the start. After one period x = V ξ + known, where ξ is
// a subset of the states and the known part follows from that period's data. HUBERT3 has 28
// states but 18 in ξ, and the cost of filtering is cubic in their number.
type narrowing struct {
	*Filter
	order []int // the uncertain states, then the rest
	kept  int

	basis            *linalg.Matrix // the rest on ξ, transposed; onKept is the same untransposed
	root             *linalg.Matrix
	solver           *linalg.System
	left             []float64      // the variance that the kept states do not explain
	scale, predicted []float64      // predicted is each state's prediction variance, and scale its inverse
	first            *linalg.Matrix // one period's equations, whitened together
	logDet           float64
	a, escape        *linalg.Matrix

	cross, loading, y *linalg.Matrix // whitened: the states' noise with the series', the series on ξ, and the data less what is known
	known             *linalg.Matrix // a column for each period's start, and one for the run's end
	onKept, work      *linalg.Matrix
}

func newNarrowing(f *Filter, longest int) *narrowing {
	n, p := f.states, f.series
	wide := linalg.Pad(n) + 4 + n // room for padding after the kept states
	return &narrowing{
		Filter: f, order: make([]int, n), left: make([]float64, n), scale: make([]float64, n),
		predicted: make([]float64, n), escape: linalg.New(n, wide),
		root: linalg.New(n, n), solver: linalg.NewSystem(n, n),
		first: linalg.New(p, linalg.Pad(p)+2*linalg.Pad(wide)+longest), a: linalg.New(n, wide),
		basis: linalg.New(n, n), cross: &linalg.Matrix{}, loading: linalg.New(p, n), y: linalg.New(p, longest),
		known: linalg.New(n, longest+5), onKept: linalg.New(n, n), work: linalg.New(max(n, p), n),
	}
}

const (
	// The shares of a state's prediction variance that rounding explains: in a covariance, and
	// through the square of an error in the transition.
	roundingShare = 1e-13
	escapingShare = 1e-20

	lostInformation = 1e-10 // about what leaving a state out may cost the log likelihood
)

// choose picks the states that span the covariance, by a Cholesky factorisation with pivoting.
// predicted holds their variances before the last period's update.
func (w *narrowing) choose(predicted *linalg.Matrix) {
	n := w.states
	for i := range n {
		w.order[i], w.left[i], w.scale[i], w.predicted[i] = i, w.cov.At(i, i), 0, predicted.At(i, i)
		if w.predicted[i] > 0 {
			w.scale[i] = 1 / w.predicted[i]
		}
	}
	k := 0
	for ; k < n; k++ {
		best, share := -1, roundingShare
		for j, i := range w.order[k:] {
			if s := w.left[i] * w.scale[i]; s > share {
				best, share = k+j, s
			}
		}
		if best < 0 {
			break
		}
		w.order[k], w.order[best] = w.order[best], w.order[k]
		pivot := w.order[k]
		w.root.View(k, 0, 1, n).SubTMul(w.cov.View(pivot, 0, 1, n), w.root.View(0, pivot, k, 1), w.root.View(0, 0, k, n))
		row, scale := w.root.Row(k), 1/math.Sqrt(w.left[pivot])
		for i := range w.left {
			row[i] *= scale
			w.left[i] -= row[i] * row[i]
		}
	}
	w.kept = k
	w.solver.Shape(k, n-k)
	for i := range k {
		row, square := w.root.Row(i), w.solver.M.Row(i)
		clear(square[:i])
		gather(square[i:], row, w.order[i:k])
		gather(w.solver.R.Row(i), row, w.order[k:])
	}
	if !w.solver.Solve() {
		w.keepAll()
		return
	}
	w.basis.Shape(k, n-k).Copy(w.solver.R)
}

func (w *narrowing) keepAll() {
	w.kept = w.states
	w.basis.Shape(w.states, 0)
}

func gather(dst, src []float64, from []int) {
	for j, i := range from {
		dst[j] = src[i]
	}
}

// arrange copies a row over the states: the kept ones, padding, and the rest.
func (w *narrowing) arrange(dst, src []float64) {
	k := w.kept
	gather(dst, src, w.order[:k])
	clear(dst[k:linalg.Pad(k)])
	gather(dst[linalg.Pad(k):], src, w.order[k:])
}

// whiten writes the run's periods with independent, unit noise in the series, and takes what that
// noise tells out of the transition. It reports whether the series have such noise.
func (w *narrowing) whiten(r run) bool {
	p, n, k := len(r.observed), w.states, w.kept
	width := linalg.Pad(k) + n - k
	atCross := linalg.Pad(p)
	atLoading := atCross + linalg.Pad(width)
	atData := atLoading + linalg.Pad(width)
	w.first.Shape(p, atData+r.end-r.first)
	for j, i := range r.observed {
		row, noise := w.first.Row(j), w.noise.Row(i)
		gather(row, noise, r.observed)
		w.arrange(row[atCross:], noise[w.series:])
		w.arrange(row[atLoading:], w.g.Row(i))
		w.deviations(row[atData:], r.first, i)
	}
	var failed int
	if w.logDet, failed = w.first.Whiten(1e-7); failed >= 0 {
		return false
	}
	*w.cross = *w.first.View(0, atCross, p, width)
	loading := w.first.View(0, atLoading, p, width)
	w.a.Shape(n, width)
	for j, i := range w.order {
		w.arrange(w.a.Row(j), w.g.Row(w.series+i))
	}
	top, rest := w.a.View(0, 0, k, width), w.a.View(k, 0, n-k, width)
	top.SubTMul(top, w.cross.View(0, 0, p, k), loading)
	rest.SubTMul(rest, w.cross.View(0, linalg.Pad(k), p, n-k), loading)

	w.onKept.Shape(n-k, k).Transpose(w.basis)
	w.loading.Shape(p, k).AddMul(loading.View(0, 0, p, k), loading.View(0, linalg.Pad(k), p, n-k), w.onKept)
	return true
}

// whitened returns the loadings on the states that are not kept, and the data.
func (w *narrowing) whitened() (onRest, data linalg.Matrix) {
	p, width := w.first.Rows, linalg.Pad(w.cross.Cols)
	atData := linalg.Pad(p) + 2*width
	return *w.first.View(0, atData-width+linalg.Pad(w.kept), p, w.states-w.kept), *w.first.View(0, atData, p, w.first.Cols-atData)
}

// closed reports whether the kept states are enough. The transition must map every state into
// their span, which it does not where a variance has merely died away; and the variance left
// out must be too small to tell the series anything.
func (w *narrowing) closed() bool {
	n, k := w.states, w.kept
	escape := w.escape.Shape(n-k, w.a.Cols)
	escape.SubMul(w.a.View(k, 0, n-k, w.a.Cols), w.onKept, w.a.View(0, 0, k, w.a.Cols))
	largest := slices.Max(w.predicted) // stands for the size of any state, as one that is known still has a size
	onRest, _ := w.whitened()
	for j, i := range w.order[k:] {
		escaped, information := 0.0, 0.0
		for _, v := range escape.Row(j) {
			escaped += v * v
		}
		for s := range onRest.Rows {
			information += onRest.At(s, j) * onRest.At(s, j)
		}
		if !(escaped*largest <= escapingShare*w.predicted[i] && w.left[i]*information < lostInformation && largest > 0) {
			return false
		}
	}
	return true
}

// blocks makes each period a block in ξ, and sets the distribution of ξ before the first.
func (w *narrowing) blocks(b block, offsets, slopes, mean, cov *linalg.Matrix) {
	n, k, p := w.states, w.kept, w.first.Rows
	onRest, data := w.whitened()
	periods, cross := data.Cols, w.cross.View(0, 0, p, k)

	gather(mean.Row(0), w.mean.Row(0), w.order[:k])
	for j, i := range w.order[:k] {
		gather(cov.Row(j), w.cov.Row(i), w.order[:k])
		gather(b.c.Row(j), w.noise.Row(w.series + i)[w.series:], w.order[:k])
	}
	b.a.AddMul(w.a.View(0, 0, k, k), w.a.View(0, linalg.Pad(k), k, n-k), w.onKept)
	b.c.SubTMulSym(b.c, cross, cross)
	b.j.AddTMulSym(nil, w.loading, w.loading)

	fromData := w.work.Shape(p, n-k)
	fromData.SubMul(w.cross.View(0, linalg.Pad(k), p, n-k), cross, w.basis)
	w.known.View(0, 1, n-k, periods).TMul(fromData, &data)
	for j, i := range w.order[k:] {
		w.known.Set(j, 0, w.mean.Data[i]-dot(w.onKept.Row(j), mean.Row(0)))
	}
	known := w.known.View(0, 0, n-k, periods)
	w.y.Shape(p, periods).SubMul(&data, &onRest, known)
	slopes.TMul(w.y, w.loading)
	offsets.TMul(&data, cross)
	carried := w.work.Shape(n-k, k)
	carried.Transpose(w.a.View(0, linalg.Pad(k), k, n-k))
	offsets.AddTMul(offsets, known, carried)
}

// widen sets the filter's states from the distribution of ξ after the run.
func (w *narrowing) widen(mean, cov *linalg.Matrix) {
	n, k := w.states, w.kept
	vt := w.root.View(0, 0, k, n)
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
	w.work.Shape(k, n).Mul(cov, vt)
	w.cov.AddTMulSym(nil, vt, w.work)
}
