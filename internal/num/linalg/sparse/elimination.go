package sparse

import (
	"math"
	"math/bits"

	"dsgo/internal/num/linalg"
)

// An Elimination solves a square sparse system for many dense right-hand sides. Its work follows the entries that are not
// zero, and it allocates nothing. The columns' order is fixed in advance, and the pivots' rows are chosen by their values.
type Elimination struct {
	n      int
	order  []int // of the columns
	values []float64
	// The entries not yet eliminated, by row and by column, and each row's multipliers. All are empty between factorisations.
	rows, columns, multipliers []bitset
	place                      []int // for each row, the column that it is the pivot of
	pivotRow                   []element
	forward, backward          *linalg.RowOps
}

// pivotThreshold is how much smaller than the largest of its column a pivot may be, for the sake of sparsity.
const pivotThreshold = 0.25

// NewElimination orders the columns for a matrix that usually has the given columns in each row.
func NewElimination(pattern [][]int) *Elimination {
	n := len(pattern)
	e := &Elimination{
		n: n, values: make([]float64, n*n), rows: newBitsets(n, n), columns: newBitsets(n, n), multipliers: newBitsets(n, n),
		place: make([]int, n), pivotRow: make([]element, 0, n), forward: linalg.NewRowOps(n, n*n/2), backward: linalg.NewRowOps(n, n*n/2),
	}
	for i, columns := range pattern {
		for _, j := range columns {
			e.Add(i, j, 0)
		}
	}
	e.chooseOrder()
	e.clear()
	return e
}

// chooseOrder eliminates symbolically, each time by the pivot that can fill in the least (Markowitz 1957).
func (e *Elimination) chooseOrder() {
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
			for i := range e.columns[column].members() {
				e.rows[i].merge(e.rows[row])
				e.rows[i].remove(column)
			}
			clear(e.rows[row])
			clear(e.columns[column])
		}
	}
}

// detach takes a pivot out of the pattern, and gives its row's columns the fill that it causes.
func (e *Elimination) detach(row, column int) {
	below := e.columns[column]
	below.remove(row)
	e.rows[row].remove(column)
	e.pivotRow = e.pivotRow[:0]
	values := e.values[row*e.n:][:e.n]
	for w, word := range e.rows[row] {
		for ; word != 0; word &= word - 1 {
			j := w<<6 + bits.TrailingZeros64(word)
			e.columns[j].merge(below)
			e.columns[j].remove(row)
			e.pivotRow, values[j] = append(e.pivotRow, element{int32(j), values[j]}), 0
		}
	}
}

func (e *Elimination) clear() {
	clear(e.values)
	for i := range e.n {
		clear(e.rows[i])
		clear(e.columns[i])
		clear(e.multipliers[i])
	}
}

// Add adds to an entry of the matrix that the next Factor takes.
func (e *Elimination) Add(row, column int, value float64) {
	e.values[row*e.n+column] += value
	e.rows[row].add(column)
	e.columns[column].add(row)
}

// Factor uses up the matrix, and reports whether every pivot was finite and not zero.
func (e *Elimination) Factor() bool {
	e.forward.Reset()
	e.backward.Reset()
	for _, column := range e.order {
		row := e.choosePivot(column)
		if row < 0 {
			e.clear()
			return false
		}
		e.eliminate(row, column)
	}
	e.backward.Reverse()
	return true
}

// choosePivot returns the shortest of the rows whose entry is large enough, or -1.
func (e *Elimination) choosePivot(column int) int {
	largest := 0.0
	for w, word := range e.columns[column] {
		for ; word != 0; word &= word - 1 {
			if size := math.Abs(e.values[(w<<6+bits.TrailingZeros64(word))*e.n+column]); size > largest {
				largest = size
			}
		}
	}
	best, shortest := -1, math.MaxInt
	if !(largest > 1e-300 && largest <= math.MaxFloat64) {
		return best
	}
	for w, word := range e.columns[column] {
		for ; word != 0; word &= word - 1 {
			if i := w<<6 + bits.TrailingZeros64(word); math.Abs(e.values[i*e.n+column]) >= pivotThreshold*largest {
				if length := e.rows[i].count(); length < shortest {
					best, shortest = i, length
				}
			}
		}
	}
	return best
}

func (e *Elimination) eliminate(row, column int) {
	values := e.values[row*e.n:][:e.n]
	inverse := 1 / values[column]
	values[column], e.place[row] = 0, column
	for w, word := range e.multipliers[row] {
		for e.multipliers[row][w] = 0; word != 0; word &= word - 1 {
			j := w<<6 + bits.TrailingZeros64(word)
			e.forward.Term(j, values[j])
			values[j] = 0
		}
	}
	e.forward.End(column, 1)
	e.detach(row, column)
	for _, u := range e.pivotRow {
		e.backward.Term(int(u.index), -u.value)
	}
	e.backward.End(column, inverse)
	for w, word := range e.columns[column] {
		for e.columns[column][w] = 0; word != 0; word &= word - 1 {
			i := w<<6 + bits.TrailingZeros64(word)
			below := e.values[i*e.n:][:e.n]
			multiplier := -inverse * below[column]
			below[column] = multiplier
			for _, u := range e.pivotRow {
				below[u.index] += multiplier * u.value
			}
			e.multipliers[i].add(column)
			e.rows[i].merge(e.rows[row])
			e.rows[i].remove(column)
		}
	}
	clear(e.rows[row])
}

// Place is the row of x in which Solve expects the right-hand side of an equation, after Factor.
func (e *Elimination) Place(equation int) int { return e.place[equation] }

// Solve replaces the right-hand sides, each in its Place, by the solution, which has a row for each column of the matrix.
func (e *Elimination) Solve(x *linalg.Matrix) {
	e.forward.Apply(x, x)
	e.backward.Apply(x, x)
}
