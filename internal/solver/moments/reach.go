package moments

import "dsgo/internal/num/linalg"

// A reach cuts a system down to the states that one impulse can move. A shock leaves the other shocks' processes at zero,
// and those are often most of the states.
type reach struct {
	transition, loading *linalg.Matrix // transposed: a row for each state
	moves               [][]int        // the states that each one moves in the next period
	states              []int          // those that the last impulse reaches
	reached             []bool
}

// set takes a system, and the rows of its Loading that are wanted.
func (r *reach) set(transition, loading *linalg.Matrix, arena *linalg.Arena) {
	n := transition.Rows
	if r.transition, r.loading = arena.Transpose(transition), arena.Transpose(loading); len(r.moves) != n {
		r.moves, r.reached = make([][]int, n), make([]bool, n)
	}
	for from := range r.moves {
		moves := r.moves[from][:0]
		for to, x := range r.transition.Row(from) {
			if x != 0 {
				moves = append(moves, to)
			}
		}
		r.moves[from] = moves
	}
}

// cut returns, over the states that an impact on them reaches, that impact and the transposes of the transition and the loading.
// The loading has room for one more row.
func (r *reach) cut(impact []float64, arena *linalg.Arena) (first, transition, loading *linalg.Matrix) {
	r.states = r.states[:0]
	for i, x := range impact {
		if r.reached[i] = x != 0; x != 0 {
			r.states = append(r.states, i)
		}
	}
	for k := 0; k < len(r.states) && len(r.states) < len(impact); k++ {
		for _, to := range r.moves[r.states[k]] {
			if !r.reached[to] {
				r.reached[to], r.states = true, append(r.states, to)
			}
		}
	}
	m := len(r.states)
	first, transition, loading = arena.New(1, m), arena.New(m, m), arena.New(m+1, r.loading.Cols)
	for k, from := range r.states {
		first.Data[k] = impact[from]
		copy(loading.Row(k), r.loading.Row(from))
		row, whole := transition.Row(k), r.transition.Row(from)
		for l, to := range r.states {
			row[l] = whole[to]
		}
	}
	return first, transition, loading.Shape(m, loading.Cols)
}
