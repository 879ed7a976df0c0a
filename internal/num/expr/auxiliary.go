package expr

import "slices"

// auxiliaries adds the variables that stand for long leads and lags, dated shocks and expectations.
type auxiliaries struct {
	g         *Graph
	declared  int
	known     map[Node]int // the variable that equals a node
	equations []Node
	meanings  []Node
	exact     bool // see Source.ExactExpectations
}

// shorten rewrites n with variables dated -1 to +1 and current shocks only.
func (x *auxiliaries) shorten(n Node) Node {
	g := x.g
	n = g.Rewrite(n, func(t Term) Node {
		if t.Lag == 0 && (!x.exact || g.lead(t.A) == 0) {
			return t.A // every equation holds in expectation already
		}
		return g.Endo(x.variableFor(x.shorten(g.Shift(t.A, -t.Lag))), t.Lag)
	}, Expect)
	if x.exact {
		n = x.replaceTerms(n, map[Node]Node{})
	}
	return g.Rewrite(n, func(t Term) Node {
		variable, lag := t.Index, t.Lag
		if t.Op == Exo {
			if lag == 0 {
				return g.Exo(t.Index, 0)
			}
			variable = x.variableFor(g.Exo(t.Index, 0))
		}
		step := max(-1, min(1, lag))
		for ; lag != step; lag -= step {
			variable = x.variableFor(g.Endo(variable, step))
		}
		return g.Endo(variable, step)
	}, Endo, Exo)
}

// replaceTerms replaces each term of n that is nonlinear in a lead beyond one by its expectation in the next period.
// The law of iterated expectations allows that through sums, and through factors that are known by then.
func (x *auxiliaries) replaceTerms(n Node, done map[Node]Node) Node {
	if r, ok := done[n]; ok {
		return r
	}
	g, t, r := x.g, x.g.Term(n), n
	switch {
	case t.Op.Arity() == 0 || g.lead(n) < 2:
	case t.Op == Neg:
		r = g.Unary(Neg, x.replaceTerms(t.A, done))
	case t.Op == Add, t.Op == Sub, t.Op == Mul && min(g.lead(t.A), g.lead(t.B)) < 2, t.Op == Div && g.lead(t.B) < 2:
		r = g.Binary(t.Op, x.replaceTerms(t.A, done), x.replaceTerms(t.B, done))
	default:
		r = g.Endo(x.variableFor(x.shorten(g.Shift(n, -1))), 1)
	}
	done[n] = r
	return r
}

// lead is the longest lead in n, or zero.
func (g *Graph) lead(n Node) (longest int) {
	for _, leaf := range g.Leaves(n, Endo, Exo) {
		longest = max(longest, leaf.Lag)
	}
	return longest
}

// HasExactExpectations reports whether s is the system that Source.ExactExpectations would give.
func (s *System) HasExactExpectations() bool {
	if s.ExactExpectations {
		return true
	}
	x := auxiliaries{g: s.Graph.Clone(), declared: s.Declared, known: map[Node]int{}, exact: true}
	for i, eq := range s.Equations {
		if x.shorten(eq.Dynamic) != s.Dynamic[i] {
			return false
		}
	}
	return slices.Equal(x.equations, s.Dynamic[s.Declared:])
}

// variableFor returns the auxiliary variable that equals n, which is already short.
func (x *auxiliaries) variableFor(n Node) int {
	if i, ok := x.known[n]; ok {
		return i
	}
	g, i := x.g, x.declared+len(x.equations)
	x.known[n] = i
	x.equations = append(x.equations, g.Sub(g.Endo(i, 0), n))
	x.meanings = append(x.meanings, g.Rewrite(n, func(t Term) Node {
		if t.Index < x.declared {
			return g.Endo(t.Index, t.Lag)
		}
		return g.Shift(x.meanings[t.Index-x.declared], t.Lag)
	}, Endo))
	return i
}
