package steady

import (
	"math"
	"slices"

	"dsgo/internal/num/expr"
)

// Magnitudes returns, for each equation, the size that it would have if none of its terms cancelled.
// A residual means little except beside that.
func Magnitudes(g *expr.Graph, equations []expr.Node) []expr.Node {
	size := map[expr.Node]expr.Node{}
	for _, node := range g.Below(equations...) {
		switch t := g.Term(node); t.Op {
		case expr.Add, expr.Sub:
			size[node] = g.Add(size[t.A], size[t.B])
		case expr.Neg:
			size[node] = size[t.A]
		case expr.Mul:
			size[node] = g.Mul(size[t.A], size[t.B])
		case expr.Div:
			size[node] = g.Div(size[t.A], g.Unary(expr.Abs, t.B))
		case expr.Log:
			size[node] = g.Add(expr.One, g.Unary(expr.Abs, node))
		default:
			size[node] = g.Unary(expr.Abs, node)
		}
	}
	sizes := make([]expr.Node, len(equations))
	for i, equation := range equations {
		sizes[i] = size[equation]
	}
	return sizes
}

// Positive marks the variables that are factors of what a logarithm, a root or a fractional power is taken of.
func Positive(g *expr.Graph, equations []expr.Node, variables int) []bool {
	positive, marked := make([]bool, variables), map[expr.Node]bool{}
	for _, node := range slices.Backward(g.Below(equations...)) {
		switch t := g.Term(node); t.Op {
		case expr.Log, expr.Log10, expr.Sqrt:
			marked[t.A] = true
		case expr.Pow:
			if power := g.Term(t.B); power.Op != expr.Const || power.Value != math.Trunc(power.Value) {
				marked[t.A] = true
			}
		case expr.Mul, expr.Div:
			if marked[node] {
				marked[t.A], marked[t.B] = true, true
			}
		case expr.Endo:
			positive[t.Index] = positive[t.Index] || marked[node]
		}
	}
	return positive
}
