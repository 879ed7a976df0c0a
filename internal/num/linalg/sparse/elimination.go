package sparse

import (
	"math"
	"slices"

	"dsgo/internal/num/linalg"
)

// An Elimination solves a square sparse system for many dense right-hand sides. Its work follows the entries that are not
// zero, and it allocates nothing. The columns' order is fixed in advance, and the pivots' rows are chosen by their values.
//
// Successive matrices mostly lead to the same pivots, so each step keeps the places that it worked on. They are found anew
// from the first step whose pivot is another, and the result never depends on earlier matrices.
type Elimination struct {
	n      int
	order  []int // of the columns
	values []float64
	given  []bitset // the pattern, by row

	// The entries not yet eliminated, by row and by column, and each row's multipliers, while places are being found.
	rows, columns, multipliers []bitset
	steps                      []pivotStep
	store                      []int32 // for the steps' lists

	place             []int // for each row, the column that it is the pivot of
	forward, backward *linalg.RowOps
}

// A pivotStep eliminates one column.
type pivotStep struct {
	candidates     []int32 // the rows that have the column, shortest first
	pivot          int
	earlier, later []int32 // the pivot row's other columns: those that are eliminated, and those that are not
}

// pivotThreshold is how much smaller than the largest of its column a pivot may be, for the sake of sparsity.
const pivotThreshold = 0.25

// NewElimination prepares for matrices that have the given columns in each row.
func NewElimination(pattern [][]int) *Elimination {
	n := len(pattern)
	e := &Elimination{
		n: n, values: make([]float64, n*n), given: newBitsets(n, n),
		rows: newBitsets(n, n), columns: newBitsets(n, n), multipliers: newBitsets(n, n),
		steps: make([]pivotStep, 0, n), store: make([]int32, 0, 2*n*n),
		place: make([]int, n), forward: linalg.NewRowOps(n, n*n/2), backward: linalg.NewRowOps(n, n*n/2),
	}
	for i, columns := range pattern {
		for _, j := range columns {
			e.given[i].add(j)
		}
	}
	e.chooseOrder()
	return e
}

// rewind sets the pattern to that before the first step.
func (e *Elimination) rewind() {
	for i := range e.n {
		copy(e.rows[i], e.given[i])
		clear(e.columns[i])
		clear(e.multipliers[i])
	}
	for i, row := range e.rows {
		for j := range row.members() {
			e.columns[j].add(i)
		}
	}
}

// chooseOrder eliminates symbolically, each time by the pivot that can fill in the least (Markowitz 1957).
func (e *Elimination) chooseOrder() {
	e.rewind()
	done, lengths := make([]bool, e.n), make([]int, e.n)
	for range e.n {
		for i, row := range e.rows {
			lengths[i] = row.count()
		}
		column, row, least := -1, -1, math.MaxInt
		for j := 0; j < e.n && least > 0; j++ {
			if done[j] {
				continue
			} else if column < 0 {
				column = j
			}
			others := e.columns[j].count() - 1
			for i := range e.columns[j].members() {
				if fill := others * (lengths[i] - 1); fill < least {
					column, row, least = j, i, fill
				}
			}
		}
		if e.order, done[column] = append(e.order, column), true; row >= 0 {
			e.detach(row, column)
		}
	}
}

// detach takes a pivot's row and column out of the pattern, and adds the fill that they cause.
func (e *Elimination) detach(row, column int) {
	below, right := e.columns[column], e.rows[row]
	below.remove(row)
	right.remove(column)
	for j := range right.members() {
		e.columns[j].merge(below)
		e.columns[j].remove(row)
	}
	for i := range below.members() {
		e.rows[i].merge(right)
		e.rows[i].remove(column)
		e.multipliers[i].add(column)
	}
	clear(below)
	clear(right)
}

// Add adds to an entry of the matrix that the next Factor takes. The entry must be in the pattern.
func (e *Elimination) Add(row, column int, value float64) { e.values[row*e.n+column] += value }

// Factor uses up the matrix, and reports whether every pivot was finite and not zero.
func (e *Elimination) Factor() bool {
	e.forward.Reset()
	e.backward.Reset()
	finding := false
	for k, column := range e.order {
		if !finding && (k == len(e.steps) || e.choosePivot(e.steps[k].candidates, column) != e.steps[k].pivot) {
			e.keepSteps(k)
			finding = true
		}
		if finding && !e.addStep(column) {
			clear(e.values)
			return false
		}
		e.eliminate(&e.steps[k], column)
	}
	e.backward.Reverse()
	return true
}

// keepSteps forgets all but so many steps, and sets the pattern to that after them.
func (e *Elimination) keepSteps(count int) {
	e.rewind()
	e.steps, e.store = e.steps[:count], e.store[:0]
	for k, s := range e.steps {
		e.detach(s.pivot, e.order[k])
		e.store = e.store[:len(e.store)+len(s.candidates)+len(s.earlier)+len(s.later)]
	}
}

func (e *Elimination) addStep(column int) bool {
	list := func(set bitset) []int32 {
		first := len(e.store)
		for i := range set.members() {
			e.store = append(e.store, int32(i))
		}
		return e.store[first:]
	}
	s := pivotStep{candidates: list(e.columns[column])}
	slices.SortStableFunc(s.candidates, func(a, b int32) int { return e.rows[a].count() - e.rows[b].count() })
	if s.pivot = e.choosePivot(s.candidates, column); s.pivot < 0 {
		return false
	}
	e.rows[s.pivot].remove(column)
	s.earlier, s.later = list(e.multipliers[s.pivot]), list(e.rows[s.pivot])
	e.steps = append(e.steps, s)
	e.detach(s.pivot, column)
	return true
}

// choosePivot returns the first of the rows whose entry is large enough, or -1.
func (e *Elimination) choosePivot(rows []int32, column int) int {
	largest := 0.0
	for _, i := range rows {
		if size := math.Abs(e.values[int(i)*e.n+column]); size > largest {
			largest = size
		}
	}
	if largest > 1e-300 && largest <= math.MaxFloat64 {
		for _, i := range rows {
			if math.Abs(e.values[int(i)*e.n+column]) >= pivotThreshold*largest {
				return int(i)
			}
		}
	}
	return -1
}

// eliminate leaves the pivot's row of values empty.
func (e *Elimination) eliminate(s *pivotStep, column int) {
	values := e.values[s.pivot*e.n:][:e.n]
	inverse := 1 / values[column]
	values[column], e.place[s.pivot] = 0, column
	for _, j := range s.earlier {
		e.forward.Term(int(j), values[j])
		values[j] = 0
	}
	e.forward.End(column, 1)
	for _, i := range s.candidates {
		if int(i) == s.pivot {
			continue
		}
		below := e.values[int(i)*e.n:][:e.n]
		multiplier := -inverse * below[column]
		below[column] = multiplier
		for _, j := range s.later {
			below[j] += multiplier * values[j]
		}
	}
	for _, j := range s.later {
		e.backward.Term(int(j), -values[j])
		values[j] = 0
	}
	e.backward.End(column, inverse)
}

// Place is the row of x in which Solve expects the right-hand side of an equation, after Factor.
func (e *Elimination) Place(equation int) int { return e.place[equation] }

// Solve replaces the right-hand sides, each in its Place, by the solution, which has a row for each column of the matrix.
func (e *Elimination) Solve(x *linalg.Matrix) {
	e.forward.Apply(x, x)
	e.backward.Apply(x, x)
}
