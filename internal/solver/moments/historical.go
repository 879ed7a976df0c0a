package moments

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"dsgo/internal/num/linalg"
)

// A History is what a smoother found, in deviations from steady state. It gives the states of the
// first period, because some initialisations of the filter leave those of the period before undefined.
type History struct {
	Shocks            *mat.Dense // period by shock
	States, Variables []float64  // in the first period
}

// A Decomposer is one goroutine's workspace for historical decompositions. The zero value is ready to use.
type Decomposer struct{ arena linalg.Arena }

// Decompose splits the paths of some variables into the parts that each of some shocks caused, and that which the start
// would have caused without them. It adds them to sum, which has a row for each source and variable in that order,
// with the start as the last source, and a column for each period.
func (d *Decomposer) Decompose(sum *linalg.Matrix, s System, variables, shocks []int, h History) {
	periods, _ := h.Shocks.Dims()
	n, p, q, arena := len(s.States), len(variables), len(shocks), &d.arena
	arena.Release(linalg.Mark{})
	// Block t has a row for each source: its part of the states that period t inherits.
	// Four more blocks let a transpose read whole quads of periods.
	states, transition, impact := arena.New((periods+4)*(q+1), n), arena.Transpose(s.Transition), arena.Transpose(s.Impact)
	block := func(t int) *linalg.Matrix { return states.View(t*(q+1), 0, q+1, n) }
	block(0).Zero()
	for t := 1; t < periods; t++ {
		now := block(t)
		now.Mul(block(t-1), transition)
		for k, shock := range shocks {
			floats.AddScaled(now.Row(k), h.Shocks.At(t-1, shock), impact.Row(shock))
		}
		if t == 1 {
			copy(now.Row(q), h.States)
			for k := range q {
				floats.Sub(now.Row(q), now.Row(k))
			}
		}
	}
	// One product for each source takes its states, and below them its shock, to the variables.
	rule, inputs := arena.New(p, n+1), arena.New(n+4, periods)
	unexplained := make([]float64, p) // in the first period
	for i, v := range variables {
		copy(rule.Row(i), s.Loading.Row(v))
		unexplained[i] = h.Variables[v]
	}
	for k := range q + 1 {
		own := linalg.Matrix{Rows: periods, Cols: n, Stride: (q + 1) * states.Stride, Data: states.Data[k*states.Stride:]}
		inputs.Shape(n, periods).Transpose(&own)
		depth := n
		if k < q {
			depth++
			mat.Col(inputs.Row(n), shocks[k], h.Shocks)
			for i, v := range variables {
				rule.Set(i, n, s.Direct.At(v, shocks[k]))
				unexplained[i] -= rule.At(i, n) * inputs.At(n, 0)
			}
		}
		paths := sum.View(k*p, 0, p, periods)
		paths.AddMul(paths, rule.View(0, 0, p, depth), inputs.Shape(depth, periods))
	}
	for i, x := range unexplained {
		sum.Row(q*p + i)[0] += x
	}
}
