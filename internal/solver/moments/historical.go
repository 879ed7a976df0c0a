package moments

import (
	"gonum.org/v1/gonum/mat"

	"dsgo/internal/num/linalg"
)

// A History is what a smoother found, in deviations from steady state. It gives the states of the
// first period, because some initialisations of the filter leave those of the period before undefined.
type History struct {
	Shocks            *mat.Dense // period by shock
	States, Variables []float64  // in the first period
}

// Decompose splits the paths of some variables into the parts that each of some shocks caused, and that which the start
// would have caused without them. It writes dst as [variable][source][period], with the start as the last source.
func (s System) Decompose(dst []float64, variables, shocks []int, h History) {
	periods, _ := h.Shocks.Dims()
	n, p, q := len(s.States), len(variables), len(shocks)
	// One product a period takes each source's states and shocks to its next states and its variables.
	step := linalg.New(n+q, n+p)
	column := func(j int, onStates, onShocks []float64) {
		for i, x := range onStates {
			step.Set(i, j, x)
		}
		for k, shock := range shocks {
			step.Set(n+k, j, onShocks[shock])
		}
	}
	for i := range n {
		column(i, s.Transition.Row(i), s.Impact.Row(i))
	}
	for i, v := range variables {
		column(n+i, s.Loading.Row(v), s.Direct.Row(v))
	}
	in, out := linalg.New(q+1, n+q), linalg.New(q+1, n+p)
	for t := range periods {
		for k, shock := range shocks {
			in.Set(k, n+k, h.Shocks.At(t, shock))
		}
		if out.Mul(in, step); t == 0 {
			start := out.Row(q)
			copy(start, h.States)
			for i, v := range variables {
				start[n+i] = h.Variables[v]
			}
			for k := range q {
				for j, x := range out.Row(k) {
					start[j] -= x
				}
			}
		}
		for k := range q + 1 {
			copy(in.Row(k)[:n], out.Row(k))
			for i, x := range out.Row(k)[n:] {
				dst[(i*(q+1)+k)*periods+t] = x
			}
		}
	}
}
