package expr

// auxiliaries adds the variables that stand for long leads and lags, dated shocks and expectations.
type auxiliaries struct {
	g         *Graph
	declared  int
	known     map[Node]int // the variable that equals a node
	equations []Node
	meanings  []Node
}

// shorten rewrites n with variables dated -1 to +1 and current shocks only.
func (x *auxiliaries) shorten(n Node) Node {
	g := x.g
	n = g.Rewrite(n, func(t Term) Node {
		if t.Lag == 0 {
			return t.A // every equation holds in expectation already
		}
		return g.Endo(x.variableFor(x.shorten(g.Shift(t.A, -t.Lag))), t.Lag)
	}, Expect)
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
