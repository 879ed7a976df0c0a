package kalman

import (
	"math"

	"dsgo/internal/linalg"
)

// A doubler filters a long run with a number of matrix operations that grows with the logarithm
// of its length, and is exact.
//
// Given the states x before it, a block of periods has log density constant + slope'x - x'Jx/2,
// and leaves the states at N(A x + offset, C). Two blocks join into one of the same form (Särkkä
// and García-Fernández 2021). Blocks of one length share A, C and J, so one join serves all
// pairs, and their vectors are joined as the rows of a matrix.
//
// It needs the observed series to have variance given x, and watches for cancellation. Where
// either fails it leaves the run to the stepper.
type doubler struct {
	*Filter
	block, longer   block
	offsets, slopes *linalg.Matrix // a row for each block
	spare           [2]*linalg.Matrix
	exact           bool // C is zero: the data reveal every shock

	first          *linalg.Matrix // one period's equations, whitened together
	solver         *linalg.System
	views          [2]linalg.Matrix
	identity, work *linalg.Matrix
	gap, move      *linalg.Matrix // a row for each pair

	before          struct{ mean, cov *linalg.Matrix }
	sum, cancelling float64 // the log density, and the sizes of its terms
}

type block struct{ a, at, c, j *linalg.Matrix }

// tame completes the block with A's transpose, and reports whether A's roots are small. Where
// the data do not reveal the shocks (a moving average that is not invertible) they grow without
// bound as blocks get longer, and magnify rounding.
func (b block) tame() bool {
	b.at.Transpose(b.a)
	n := float64(b.a.Rows)
	return math.Abs(b.a.Trace()) < n+largestRoot && math.Abs(linalg.Dot(b.a, b.at)) < n+largestRoot*largestRoot
}

const (
	shortestRun = 4
	largestRoot = 30
	// Rounding costs about this many times the machine precision: in the log determinants when
	// the trace of covariance times information is this large, and in the sum when its terms are.
	mostInformation = 1e7
	mostCancelling  = 1e7
)

func newDoubler(f *Filter) *doubler {
	n, longest := f.states, 0
	for _, r := range f.runs {
		longest = max(longest, r.end-r.first)
	}
	square := func() *linalg.Matrix { return linalg.New(n, n) }
	rows := func() *linalg.Matrix { return linalg.New(longest, n) }
	d := &doubler{
		Filter: f, block: block{square(), square(), square(), square()}, longer: block{square(), square(), square(), square()},
		offsets: rows(), slopes: rows(), spare: [2]*linalg.Matrix{rows(), rows()}, gap: rows(), move: rows(),
		first:  linalg.New(f.series, linalg.Pad(f.series)+2*linalg.Pad(n)+longest),
		solver: linalg.NewSystem(n, linalg.Pad(n)+n), identity: square(), work: square(),
	}
	d.before.mean, d.before.cov = linalg.New(1, n), square()
	d.identity.AddDiagonal(1)
	return d
}

// filter moves the states over a run and returns its log density, or leaves them and reports that it cannot.
func (d *doubler) filter(r run) (float64, bool) {
	if r.end-r.first < shortestRun || !d.singlePeriods(r) {
		return 0, false
	}
	d.before.mean.Copy(d.mean)
	d.before.cov.Copy(d.cov)
	if d.absorbAll(r.end == d.periods) && d.cancelling < mostCancelling+1e3*math.Abs(d.sum) {
		return d.sum, true
	}
	d.mean.Copy(d.before.mean)
	d.cov.Copy(d.before.cov)
	return 0, false
}

func (d *doubler) absorbAll(endsSample bool) bool {
	// A join costs nearly two absorptions, or half of one when there is nothing to solve.
	for d.offsets.Rows >= 4 || d.exact && d.offsets.Rows >= 2 {
		count := d.offsets.Rows
		if !d.joinMatrices() {
			break
		}
		d.joinVectors(count % 2)
		if count%2 == 1 && !d.absorb(d.spare[0], d.spare[1], 0, false) {
			return false
		}
		d.block, d.longer = d.longer, d.block
	}
	for i := range d.offsets.Rows {
		if !d.absorb(d.offsets, d.slopes, i, endsSample && i == d.offsets.Rows-1) {
			return false
		}
	}
	return true
}

func (d *doubler) add(term float64) { d.sum, d.cancelling = d.sum+term, d.cancelling+math.Abs(term) }

// singlePeriods makes each period of the run a block.
func (d *doubler) singlePeriods(r run) bool {
	p, n, periods := len(r.observed), d.states, r.end-r.first
	atCross, atLoading, atData := linalg.Pad(p), linalg.Pad(p)+linalg.Pad(n), linalg.Pad(p)+2*linalg.Pad(n)
	d.first.Shape(p, atData+periods)
	for k, i := range r.observed {
		row, noise := d.first.Row(k), d.noise.Row(i)
		for j, other := range r.observed {
			row[j] = noise[other]
		}
		clear(row[p:atData])
		copy(row[atCross:], noise[d.series:])
		copy(row[atLoading:], d.g.Row(i))
		d.deviations(row[atData:], r.first, i)
	}
	logDet, failed := d.first.Whiten(1e-7)
	if failed >= 0 {
		return false
	}
	cross, loading, y := d.first.View(0, atCross, p, n), d.first.View(0, atLoading, p, n), d.first.View(0, atData, p, periods)
	stateNoise := d.noise.View(d.series, d.series, n, n)
	d.block.a.SubTMul(d.g.View(d.series, 0, n, n), cross, loading)
	d.block.c.SubTMulSym(stateNoise, cross, cross)
	d.block.j.AddTMulSym(nil, loading, loading)
	d.offsets.Shape(periods, n).TMul(y, cross)
	d.slopes.Shape(periods, n).TMul(y, loading)
	d.sum, d.cancelling = 0, 0
	d.add(-(float64(periods)*(float64(p)*logTwoPi+logDet) + y.SumSquares()) / 2)

	// With no more sources of noise than series, C is zero but for rounding.
	if d.exact = d.sources(r.observed) <= p; d.exact {
		d.block.c.Zero()
		d.longer.c.Zero()
	}
	return d.block.tame()
}

// sources counts the shocks, and the observed series' measurement errors, that have variance.
func (d *doubler) sources(observed []int) (count int) {
	for i := range d.shocks {
		if d.q.At(i, i) != 0 {
			count++
		}
	}
	for _, i := range observed {
		if h := d.system.H; h != nil && h.At(i, i) != 0 {
			count++
		}
	}
	return count
}

// joinMatrices sets longer to two blocks in a row, and reports whether that is accurate.
// With M = I + C J it leaves M⁻¹A and M⁻¹C in the solver.
func (d *doubler) joinMatrices() bool {
	b, n := d.block, d.states
	d.solver.Shape(n, linalg.Pad(n)+n)
	wa, wc := d.solved()
	if !d.exact {
		d.solver.M.AddMul(d.identity, b.c, b.j)
		wa.Copy(b.a)
		wc.Copy(b.c)
		if !(d.solver.M.Trace() < mostInformation) || !d.solver.Solve() {
			return false
		}
		d.work.Mul(b.a, wc)
		d.longer.c.AddMulSym(b.c, d.work, b.at)
	}
	d.longer.a.Mul(b.a, wa)
	d.work.Mul(b.j, wa)
	d.longer.j.AddMulSym(b.j, b.at, d.work)
	return d.longer.tame() && linalg.Dot(d.before.cov, d.longer.j)+linalg.Dot(d.longer.c, d.longer.j) < mostInformation &&
		linalg.Dot(d.noise.View(d.series, d.series, n, n), d.longer.j) < mostInformation
}

func (d *doubler) solved() (wa, wc *linalg.Matrix) {
	if d.exact {
		return d.block.a, nil
	}
	n := d.states
	d.views = [2]linalg.Matrix{*d.solver.R.View(0, 0, n, n), *d.solver.R.View(0, linalg.Pad(n), n, n)}
	return &d.views[0], &d.views[1]
}

// joinVectors joins the blocks from first on in pairs. The old rows are left in spare.
func (d *doubler) joinVectors(first int) {
	n, pairs := d.states, d.offsets.Rows/2
	everyOther := func(m *linalg.Matrix, from int) linalg.Matrix {
		return linalg.Matrix{Rows: pairs, Cols: n, Stride: 2 * m.Stride, Data: m.Data[from*m.Stride:]}
	}
	offset, nextOffset := everyOther(d.offsets, first), everyOther(d.offsets, first+1)
	slope, nextSlope := everyOther(d.slopes, first), everyOther(d.slopes, first+1)
	d.offsets, d.slopes, d.spare = d.spare[0], d.spare[1], [2]*linalg.Matrix{d.offsets, d.slopes}
	wa, wc := d.solved()

	// gap is the second block's slope at the first one's offset, and move where that takes the offset.
	gap, move := d.gap.Shape(pairs, n), &offset
	gap.SubMul(&nextSlope, &offset, d.block.j)
	if !d.exact {
		move = d.move.Shape(pairs, n)
		move.AddMul(&offset, gap, wc)
		d.add(-float64(pairs) * d.solver.LogDet() / 2)
	}
	d.add(linalg.Dot(&offset, &nextSlope) / 2)
	d.add(linalg.Dot(move, gap) / 2)
	d.offsets.Shape(pairs, n).AddMul(&nextOffset, move, d.block.at)
	d.slopes.Shape(pairs, n).AddMul(&slope, gap, wa)
}

// absorb moves the states over block i. After the last, only the density is needed.
func (d *doubler) absorb(offsets, slopes *linalg.Matrix, i int, last bool) bool {
	b, n := d.block, d.states
	slope, gap, move := slopes.View(i, 0, 1, n), d.gap.Shape(1, n), d.move.Shape(1, n)
	gap.SubMul(slope, d.mean, b.j)
	d.solver.Shape(n, n)
	d.solver.M.AddMul(d.identity, d.cov, b.j)
	given := d.solver.R // the covariance of the states before the block, given the block
	given.Copy(d.cov)
	if !(d.solver.M.Trace() < 100*mostInformation) || !d.solver.Solve() {
		return false
	}
	move.AddMul(d.mean, gap, given)
	d.add(-d.solver.LogDet() / 2)
	d.add(linalg.Dot(d.mean, slope) / 2)
	d.add(linalg.Dot(move, gap) / 2)
	if !last {
		d.mean.AddMul(offsets.View(i, 0, 1, n), move, b.at)
		d.work.Mul(b.a, given)
		d.cov.AddMulSym(b.c, d.work, b.at)
	}
	return true
}
