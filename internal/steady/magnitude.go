package steady

import "dsgo/internal/expr"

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
