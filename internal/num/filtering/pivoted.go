package filtering

import (
	"math"

	"dsgo/internal/num/linalg"
)

// pivoted is a Cholesky factorisation with pivoting, which reveals the rank of a covariance.
type pivoted struct {
	order []int          // the pivots, then the other variables
	root  *linalg.Matrix // a row for each pivot, with the variables in their own order
	left  []float64      // each variable's variance that the pivots do not explain
}

func newPivoted(n int) pivoted { return pivoted{make([]int, n), linalg.New(n, n), make([]float64, n)} }

// factor takes pivots until no variable has more variance left than the floor, once that is multiplied by its weight.
// It returns their number.
func (f *pivoted) factor(cov *linalg.Matrix, weights []float64, floor float64) (rank int) {
	n := cov.Rows
	order, left := f.order[:n], f.left[:n]
	for i := range n {
		order[i], left[i] = i, cov.At(i, i)
	}
	for f.root.Shape(0, n); rank < n; rank++ {
		best, most := -1, floor
		for j, i := range order[rank:] {
			if share := left[i] * weights[i]; share > most {
				best, most = rank+j, share
			}
		}
		if best < 0 {
			break
		}
		order[rank], order[best] = order[best], order[rank]
		pivot := order[rank]
		f.root.RowRange(rank, rank+1).SubTMul(cov.RowRange(pivot, pivot+1), f.root.View(0, pivot, rank, 1), f.root)
		f.root.Rows++
		row, scale := f.root.Row(rank)[:n], 1/math.Sqrt(left[pivot])
		for i, v := range row {
			v *= scale
			row[i], left[i] = v, left[i]-v*v
		}
	}
	return rank
}
