package sparse

import (
	"iter"
	"math"
	"math/bits"

	"gonum.org/v1/gonum/floats"
)

const (
	// A sparser row is preferred as the pivot if its entry is at least this share of the largest.
	sparseShare = 0.02
	// The period's own rows are preferred down to this share of the next period's. Solving a law of motion
	// for its lag would run it backwards, and let errors grow from period to period.
	ownShare = 1e-7
	// An entry this small beside those that its column began with is rounding error.
	noiseShare = 1e-14
	// Zeros are stored rather than breaking a run at a gap up to this long.
	longestGap = 6
	// Shorter runs are not worth a call to the vector kernel.
	shortestRun = 12
)

// A front holds the rows being eliminated: those of two periods, over the columns of three.
// Values are dense, for vector speed where they fill in, and bit sets say where to look.
// Rows take any free slot; the columns of period t use the t mod 3 part of a row.
type front struct {
	n, width      int // width is n rounded up to whole words
	values        []float64
	backward      int       // the number of unknowns without a lead, which come first
	forward       bitset    // the others
	rows, columns []bitset  // columns is kept up only for unknowns without a lead, which stay sparse
	largest       []float64 // of each column, as loaded
	periodOf      []int     // of the equation in each slot, or -1
	unused        []int32
	now           int
	made          factors
	work          int

	dense   *coreWork
	touched bitset
	found   []int32
	places  []int32 // where each run of the pivot row starts within a row
}

func newFront(n, backward int) *front {
	width := 64 * words(n)
	forward := make(bitset, words(n))
	for k := backward; k < n; k++ {
		forward.add(k)
	}
	return &front{
		n: n, backward: backward, forward: forward, width: width, values: make([]float64, 2*n*(3*width+8)),
		rows: newBitsets(2*n, 3*width), columns: newBitsets(3*width, 2*n), touched: make(bitset, words(2*n)),
		largest: make([]float64, 3*width), periodOf: make([]int, 2*n),
	}
}

// row is padded so that a column does not fall into a few sets of the cache.
func (f *front) row(slot int) []float64 { return f.values[slot*(3*f.width+8):][:3*f.width] }

func (f *front) part(period int) int { return period % 3 * f.width }

// within is the part of a row's bit set that covers one period.
func (f *front) within(slot, period int) bitset { return f.rows[slot][f.part(period)/64:][:f.width/64] }

// sparseColumns yields the columns of a row's unknowns without a lead.
func (f *front) sparseColumns(slot int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for part := range 3 {
			for k := range f.within(slot, part).members() {
				if k >= f.backward {
					break
				}
				if !yield(part*f.width + k) {
					return
				}
			}
		}
	}
}

func (f *front) reset() {
	f.unused, f.work = f.unused[:0], 0
	for slot := range f.periodOf {
		f.release(slot)
	}
	clear(f.largest)
}

func (f *front) release(slot int) {
	row := f.row(slot)
	for j := range f.sparseColumns(slot) {
		f.columns[j].remove(slot)
	}
	for k, word := range f.rows[slot] {
		if word != 0 {
			clear(row[k<<6+bits.TrailingZeros64(word) : k<<6+bits.Len64(word)])
		}
	}
	clear(f.rows[slot])
	f.periodOf[slot], f.unused = -1, append(f.unused, int32(slot))
}

func (f *front) take(period int) int32 {
	slot := f.unused[len(f.unused)-1]
	f.unused, f.periodOf[slot] = f.unused[:len(f.unused)-1], period
	return slot
}

func (f *front) add(slot, period, position int, value float64) {
	j := f.part(period) + position
	f.row(slot)[j] += value
	f.rows[slot].add(j)
	f.columns[j].add(slot)
	f.largest[j] = max(f.largest[j], math.Abs(value))
}

func (f *front) begin(period int) {
	m := &f.made
	f.now = period
	m.pivots, m.targets, m.multipliers, m.runs, m.values = m.pivots[:0], m.targets[:0], m.multipliers[:0], m.runs[:0], m.values[:0]
}

// eliminate clears the current period's column at position from all rows, and reports whether it had a pivot.
func (f *front) eliminate(position int) bool {
	j, m := f.part(f.now)+position, &f.made
	firstTarget := len(m.targets)
	if position >= f.backward {
		clear(f.columns[j])
		for slot, row := range f.rows {
			if row.has(j) {
				f.columns[j].add(slot)
			}
		}
	}
	for slot := range f.columns[j].members() {
		entry := &f.row(slot)[j]
		if flush(*entry) != 0 {
			m.targets, m.multipliers = append(m.targets, int32(slot)), append(m.multipliers, *entry)
		}
		*entry = 0
		f.rows[slot].remove(j)
	}
	clear(f.columns[j])

	chosen := f.choose(m.targets[firstTarget:], m.multipliers[firstTarget:], noiseShare*f.largest[j])
	f.largest[j] = 0
	p, end := pivot{slot: -1}, firstTarget
	if chosen >= 0 {
		chosen, end = firstTarget+chosen, len(m.targets)-1
		p.slot, p.inverse = m.targets[chosen], 1/m.multipliers[chosen]
		m.targets[chosen], m.multipliers[chosen] = m.targets[end], m.multipliers[end]
	}
	m.targets, m.multipliers = m.targets[:end], m.multipliers[:end]
	if chosen >= 0 {
		floats.Scale(p.inverse, m.multipliers[firstTarget:])
		f.subtract(int(p.slot), m.targets[firstTarget:], m.multipliers[firstTarget:])
		f.release(int(p.slot))
	}
	p.targets, p.runs, p.values = int32(end), int32(len(m.runs)), int32(len(m.values))
	m.pivots = append(m.pivots, p)
	return chosen >= 0
}

// choose returns the index of the pivot among a column's entries, or -1 if all are noise.
func (f *front) choose(slots []int32, entries []float64, noise float64) int {
	var own, next float64
	for k, slot := range slots {
		if size := math.Abs(entries[k]); f.periodOf[slot] > f.now {
			next = max(next, size)
		} else if size > own {
			own = size
		}
	}
	if max(own, next) <= noise {
		return -1
	}
	latest, least := f.now, sparseShare*own
	if own < ownShare*next || own <= noise {
		latest, least = f.now+1, sparseShare*next
	}
	chosen, fewest := -1, math.MaxInt
	for k, slot := range slots {
		if size := math.Abs(entries[k]); size >= least && f.periodOf[slot] <= latest {
			// Counts within a quarter of each other are a tie, which the larger entry wins.
			count := f.rows[slot].count()
			if chosen < 0 || 5*count < 4*fewest || 4*count <= 5*fewest && size > math.Abs(entries[chosen]) {
				chosen, fewest = k, min(count, fewest)
			}
		}
	}
	return chosen
}

// subtract stores the pivot row in U and takes its multiples from the target rows.
func (f *front) subtract(slot int, targets []int32, multipliers []float64) {
	m := &f.made
	firstRun, firstValue := len(m.runs), len(m.values)
	f.gather(slot)
	runs, all := m.runs[firstRun:], m.values[firstValue:]
	f.work += len(targets) * len(all)

	clear(f.touched)
	for k, target := range targets {
		f.touched.add(int(target))
		f.rows[target].merge(f.rows[slot])
		row, values, factor := f.row(int(target)), all, -multipliers[k]
		for q, r := range runs {
			if at := f.places[q]; r.length == 1 {
				row[at] += factor * values[0]
			} else {
				floats.AddScaled(row[at:at+r.length], factor, values[:r.length])
			}
			values = values[r.length:]
		}
	}
	if len(targets) > 0 {
		for j := range f.sparseColumns(slot) {
			f.columns[j].merge(f.touched)
		}
	}
}

// gather appends the row's entries to U as runs.
func (f *front) gather(slot int) {
	m, row := &f.made, f.row(slot)
	f.places = f.places[:0]
	for ahead := range 3 {
		base := f.part(f.now + ahead)
		f.found = f.found[:0]
		for k := range f.within(slot, f.now+ahead).members() {
			if flush(row[base+k]) != 0 {
				f.found = append(f.found, int32(k))
			} else {
				row[base+k] = 0
				f.rows[slot].remove(base + k)
				f.columns[base+k].remove(slot)
			}
		}
		emit := func(first, last int32) {
			m.runs = append(m.runs, run{int32(ahead*f.n) + first, last - first + 1})
			m.values = append(m.values, row[base+int(first):base+int(last)+1]...)
			f.places = append(f.places, int32(base)+first)
		}
		for rest := f.found; len(rest) > 0; {
			count := 1
			for count < len(rest) && rest[count]-rest[count-1] <= longestGap+1 {
				count++
			}
			if count >= shortestRun {
				emit(rest[0], rest[count-1])
			} else {
				for _, k := range rest[:count] {
					emit(k, k)
				}
			}
			rest = rest[count:]
		}
	}
}

// dropSurplus discards one row for each unknown that had no pivot: the emptiest among the older ones.
func (f *front) dropSurplus() {
	for len(f.unused) < f.n {
		chosen, least := -1, math.Inf(1)
		for slot, period := range f.periodOf {
			if period < 0 || period > f.now {
				continue
			}
			size := 0.0
			for j := range f.rows[slot].members() {
				size += math.Abs(f.row(slot)[j])
			}
			if chosen < 0 || size < least {
				chosen, least = slot, size
			}
		}
		f.release(chosen)
	}
}
