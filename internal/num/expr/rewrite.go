package expr

import "slices"

// Below lists the roots and every node under them, arguments first.
func (g *Graph) Below(roots ...Node) []Node {
	return g.below(roots, func(Node) bool { return true })
}

// below is Below, less the nodes that keep refuses and what lies only under them.
func (g *Graph) below(roots []Node, keep func(Node) bool) []Node {
	var found []Node
	seen := map[Node]bool{}
	visit := func(n Node) {
		if !seen[n] && keep(n) {
			seen[n] = true
			found = append(found, n)
		}
	}
	for _, n := range roots {
		visit(n)
	}
	for i := 0; i < len(found); i++ {
		t := g.terms[found[i]]
		if t.Op.Arity() > 0 {
			visit(t.A)
		}
		if t.Op.Arity() > 1 {
			visit(t.B)
		}
	}
	slices.Sort(found)
	return found
}

// Leaves lists the distinct leaves of the given kinds under n.
func (g *Graph) Leaves(n Node, kinds ...Op) []Term {
	var leaves []Term
	for _, m := range g.below([]Node{n}, func(m Node) bool { return g.Holds(m, kinds...) }) {
		if t := g.terms[m]; t.Op.Arity() == 0 {
			leaves = append(leaves, t)
		}
	}
	return leaves
}

// Rewrite rebuilds n with each node of the given kinds (leaves, or Expect) replaced by what
// replace makes of it. The argument of an Expect is rewritten before replace sees it.
func (g *Graph) Rewrite(n Node, replace func(Term) Node, kinds ...Op) Node {
	done := map[Node]Node{}
	get := func(m Node) Node {
		if r, ok := done[m]; ok {
			return r
		}
		return m
	}
	for _, m := range g.below([]Node{n}, func(m Node) bool { return g.Holds(m, kinds...) }) {
		t := g.terms[m]
		t.A, t.B = get(t.A), get(t.B)
		switch {
		case slices.Contains(kinds, t.Op):
			done[m] = replace(t)
		case t.Op == Expect:
			done[m] = g.Expectation(t.Lag, t.A)
		case t.Op.Arity() == 1:
			done[m] = g.Unary(t.Op, t.A)
		default:
			done[m] = g.Binary(t.Op, t.A, t.B)
		}
	}
	return get(n)
}

// Shift moves every variable, shock and expectation in n by the given number of periods.
func (g *Graph) Shift(n Node, periods int) Node {
	return g.Rewrite(n, func(t Term) Node {
		t.Lag += periods
		return g.intern(t)
	}, Endo, Exo, Expect)
}

// Steady is Dynare's STEADY_STATE(n): a constant of the dynamic model.
func (g *Graph) Steady(n Node) Node { return g.timeless(n, SteadyEndo, SteadyExo) }

// Static is n in the static model, where every date of a variable, and its steady state, are one unknown.
func (g *Graph) Static(n Node) Node { return g.timeless(n, Endo, Exo) }

func (g *Graph) timeless(n Node, variable, shock Op) Node {
	return g.Rewrite(n, func(t Term) Node {
		switch t.Op {
		case Endo, SteadyEndo:
			return g.intern(Term{Op: variable, Index: t.Index})
		case Exo, SteadyExo:
			return g.intern(Term{Op: shock, Index: t.Index})
		}
		return t.A
	}, Endo, Exo, SteadyEndo, SteadyExo, Expect)
}
