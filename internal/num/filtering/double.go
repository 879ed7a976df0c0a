package filtering

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/num/linalg"
)

// A doubler filters a long run with a number of matrix operations that grows with the logarithm
// of its length, and is exact.
//
// Given the states x before it, a block of periods has log density constant + slope'x - x'Jx/2,
// and leaves the states at N(A x + offset, C). Two blocks join into one of the same form (Särkkä
// and García-Fernández 2021). Blocks of one length share A, C and J, so one join serves all
// pairs, and their vectors are joined as the rows of a matrix.
//
// It needs the observed series to have variance given x, and watches for cancellation. Where either fails, it measures the
// covariance from the filter's own after a few ordinary steps. That difference follows the same recursion under another noise,
// in which the series have their prediction variance and A is the filter's stable feedback. The stepper takes what is left.
type doubler struct {
	*Filter
	reduction *reduction
	keepsLast bool // the states after the sample are wanted too

	// All of these are in the reduced states.
	block, longer   block
	offsets, slopes *linalg.Matrix // a row for each block
	spare           [2]*linalg.Matrix
	exact           bool // C is zero: the data reveal every shock
	shifted         bool // the covariances are differences from the filter's
	shiftedNoise    *linalg.Matrix
	center, spread  *linalg.Matrix // the mean and covariance after the blocks absorbed so far

	solver         *linalg.System
	wa, wc         linalg.Matrix // M⁻¹A and M⁻¹C of the last join, where M = I + C J
	identity, work *linalg.Matrix
	gap, move      *linalg.Matrix // a row for each pair

	sum, cancelling float64 // the log density, and the sizes of its terms
}

type block struct{ a, at, c, j *linalg.Matrix }

// bounded completes the block with A's transpose, and reports whether A's roots are small. Where
// the data do not reveal the shocks (a moving average that is not invertible) they grow without
// bound as blocks get longer, and magnify rounding.
func (b block) bounded() bool {
	b.at.Transpose(b.a)
	n := float64(b.a.Rows)
	return math.Abs(b.a.Trace()) < n+largestRoot && math.Abs(linalg.Dot(b.a, b.at)) < n+largestRoot*largestRoot
}

const (
	shortestRun = 8
	largestRoot = 4
	// Rounding in the sum costs about this many times the machine precision when its terms are this large.
	mostCancelling = 1e7
	// Rounding in the blocks grows with the square of their condition. At this it is about a millionth of the density.
	worstCondition = 1e4
	// A difference of covariances loses digits as the covariance falls by this factor.
	mostShrinking = 1e4
)

func newDoubler(f *Filter) *doubler {
	n, longest := f.states, 0
	for _, r := range f.runs {
		longest = max(longest, r.end-r.first)
	}
	square := func() *linalg.Matrix { return linalg.New(n, n) }
	rows := func() *linalg.Matrix { return linalg.New(longest, n) }
	return &doubler{
		Filter: f, reduction: newReduction(f, longest),
		block: block{square(), square(), square(), square()}, longer: block{square(), square(), square(), square()},
		offsets: rows(), slopes: rows(), spare: [2]*linalg.Matrix{rows(), rows()}, gap: rows(), move: rows(),
		center: linalg.New(1, n), spread: square(),
		shiftedNoise: linalg.New(f.series+n, f.series+n),
		solver:       linalg.NewSystem(n, linalg.Pad(n)+n), identity: square(), work: square(),
	}
}

// filter moves the states over a run, and returns its log density. stepped says that the stepper took the period before,
// with the same series.
func (d *doubler) filter(r run, stepped bool) (sum float64, err error) {
	step := func(periods int) bool {
		var density float64
		density, err = d.stepper.filter(run{r.first, r.first + periods, r.observed})
		sum, r.first = sum+density, r.first+periods
		return err == nil
	}
	// After one period the states that the data reveal are known.
	if !stepped && !step(1) {
		return 0, err
	}
	for steps, shifted := 4, false; !d.double(r, shifted); steps, shifted = 3*steps, true {
		if left := r.end - r.first; left < steps+2*shortestRun {
			step(left)
			return sum, err
		} else if !step(steps) {
			return 0, err
		}
	}
	return sum + d.sum, nil
}

// double leaves the run's log density in sum, or leaves the states alone and reports that it cannot.
func (d *doubler) double(r run, shifted bool) bool {
	endsSample := r.end == d.periods && !d.keepsLast
	if d.shifted = shifted; !d.singlePeriods(r) {
		return false
	}
	d.tape.beginDoubling(d, r)
	// Large terms are trusted only if they hardly cancel: their own errors can make a sum of any size, of either sign.
	if !d.absorbAll(endsSample) || !(d.cancelling < mostCancelling-10*min(d.sum, 0)) {
		d.tape.dropDoubling()
		return false
	}
	switch {
	case endsSample:
	case shifted:
		d.reduction.expand(d.center, d.spread, d.cov)
	default:
		d.reduction.expand(d.center, d.spread, nil)
	}
	return true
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
		d.tape.addLevel(d.block)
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
	w, p, periods := d.reduction, len(r.observed), r.end-r.first
	// With no more sources of noise than series, C is zero but for rounding.
	d.exact = !d.shifted && d.sources(r.observed) <= p
	if !w.whiten(r, d.noiseOfRun(), d.exact) {
		return false
	}
	if d.shifted {
		w.keepAll()
	} else {
		w.choose(d.stepper.joint.View(p, p, d.states, d.states))
	}
	n := w.kept
	for _, m := range [...]*linalg.Matrix{
		d.block.a, d.block.at, d.block.c, d.block.j, d.longer.a, d.longer.at, d.longer.c, d.longer.j,
		d.spread, d.identity, d.work,
	} {
		m.Compact(n, n)
	}
	for _, m := range [...]*linalg.Matrix{d.offsets, d.slopes, d.spare[0], d.spare[1], d.gap, d.move} {
		m.Compact(periods, n)
	}
	d.identity.Zero()
	d.identity.AddDiagonal(1)
	w.blocks(d.block, d.offsets, d.slopes, d.center.Shape(1, n), d.spread)
	if d.shifted {
		d.spread.Zero()
	}
	d.sum, d.cancelling = 0, 0
	d.add(-(float64(periods)*(float64(p)*logTwoPi+w.logDet) + w.y.SumSquares()) / 2)
	d.longer.c.Zero()
	return d.block.bounded()
}

// noiseOfRun is the system's noise, or that under which the covariance's difference from the present one evolves.
func (d *doubler) noiseOfRun() *linalg.Matrix {
	if !d.shifted {
		return d.noise
	}
	p, n, pg := d.series, d.states, d.stepper.pg
	pg.Shape(n, p+n).Mul(d.cov, d.gt)
	d.shiftedNoise.AddMulSym(d.noise, d.g, pg)
	for i := range n {
		floats.Sub(d.shiftedNoise.Row(p + i)[p:], d.cov.Row(i))
	}
	return d.shiftedNoise
}

// wellConditioned reports whether I + cov j can be trusted. Its rounding errors follow the products of the states' variances and
// information, also where these cancel in the result, as when the series are nearly tied to each other.
func wellConditioned(cov, j *linalg.Matrix) bool {
	sum := 0.0
	for i := range cov.Rows {
		sum += math.Abs(cov.At(i, i) * j.At(i, i))
	}
	return sum < worstCondition
}

// accurate reports whether a solve with I + C J, which gave wc, lost few digits to a shrinking covariance.
func (d *doubler) accurate(wc *linalg.Matrix) bool {
	return !d.shifted || math.Abs(linalg.Dot(wc, d.block.j)) < mostShrinking
}

// joinMatrices sets longer to two blocks in a row, and reports whether that is accurate.
func (d *doubler) joinMatrices() bool {
	b, n := d.block, d.work.Rows
	if d.wa = *b.a; !d.exact {
		if !wellConditioned(b.c, b.j) {
			return false
		}
		d.solver.Shape(n, linalg.Pad(n)+n)
		d.wa, d.wc = *d.solver.R.View(0, 0, n, n), *d.solver.R.View(0, linalg.Pad(n), n, n)
		d.solver.M.AddMul(d.identity, b.c, b.j)
		d.wa.Copy(b.a)
		d.wc.Copy(b.c)
		if !d.solver.Solve() || !d.accurate(&d.wc) {
			return false
		}
		d.work.Mul(b.a, &d.wc)
		d.longer.c.AddMulSym(b.c, d.work, b.at)
	}
	d.longer.a.Mul(b.a, &d.wa)
	d.work.Mul(b.j, &d.wa)
	d.longer.j.AddMulSym(b.j, b.at, d.work)
	return d.longer.bounded() && wellConditioned(d.spread, d.longer.j)
}

// joinVectors joins the blocks from first on in pairs. The old rows are left in spare.
func (d *doubler) joinVectors(first int) {
	n, pairs := d.work.Rows, d.offsets.Rows/2
	offset, nextOffset := d.offsets.EveryOther(first, pairs), d.offsets.EveryOther(first+1, pairs)
	slope, nextSlope := d.slopes.EveryOther(first, pairs), d.slopes.EveryOther(first+1, pairs)
	d.offsets, d.slopes, d.spare = d.spare[0], d.spare[1], [2]*linalg.Matrix{d.offsets, d.slopes}

	// gap is the second block's slope at the first one's offset, and move where that takes the offset.
	gap, move := d.gap.Shape(pairs, n), offset
	gap.SubMul(nextSlope, offset, d.block.j)
	if !d.exact {
		move = d.move.Shape(pairs, n)
		move.AddMul(offset, gap, &d.wc)
		d.add(-float64(pairs) * d.solver.LogDet() / 2)
	}
	d.add(linalg.Dot(offset, nextSlope) / 2)
	d.add(linalg.Dot(move, gap) / 2)
	d.tape.addJoin(d, move, nextSlope)
	d.offsets.Shape(pairs, n).AddMul(nextOffset, move, d.block.at)
	d.slopes.Shape(pairs, n).AddMul(slope, gap, &d.wa)
}

// absorb moves the states over block i. After the last, only the density is needed.
func (d *doubler) absorb(offsets, slopes *linalg.Matrix, i int, last bool) bool {
	b, n := d.block, d.work.Rows
	slope, gap, move := slopes.View(i, 0, 1, n), d.gap.Shape(1, n), d.move.Shape(1, n)
	gap.SubMul(slope, d.center, b.j)
	d.solver.Shape(n, n)
	d.solver.M.AddMul(d.identity, d.spread, b.j)
	given := d.solver.R // the covariance of the states before the block, given the block
	given.Copy(d.spread)
	if !wellConditioned(d.spread, b.j) || !d.solver.Solve() || !d.accurate(given) {
		return false
	}
	move.AddMul(d.center, gap, given)
	d.add(-d.solver.LogDet() / 2)
	d.add(linalg.Dot(d.center, slope) / 2)
	d.add(linalg.Dot(move, gap) / 2)
	d.tape.addAbsorption(given, move, slope)
	if !last {
		d.center.AddMul(offsets.View(i, 0, 1, n), move, b.at)
		d.work.Mul(b.a, given)
		d.spread.AddMulSym(b.c, d.work, b.at)
	}
	return true
}
