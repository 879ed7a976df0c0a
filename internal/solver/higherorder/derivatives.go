package higherorder

import (
	"slices"

	"dsgo/internal/num"
	"dsgo/internal/num/expr"
	"dsgo/internal/num/linalg"
)

// A layout numbers the arguments v of the equations: the lagged states, the current shocks, every current variable, and the
// forward variables of the next period.
type layout struct {
	states, forward          []int // the variables with a lag, and with a lead
	statePlace, forwardPlace []int // the inverses
	n, nx, nz, nf            int   // the numbers of variables, states, states and shocks, and forward variables
}

func newLayout(system *expr.System, states []int, shocks int) *layout {
	n := system.Size()
	l := &layout{states: states, statePlace: make([]int, n), forwardPlace: make([]int, n), n: n, nx: len(states), nz: len(states) + shocks}
	for i, v := range states {
		l.statePlace[v] = i
	}
	for v, lead := range system.HasLead {
		if lead {
			l.forwardPlace[v], l.forward = len(l.forward), append(l.forward, v)
		}
	}
	l.nf = len(l.forward)
	return l
}

func (l *layout) current(variable int) int { return l.nz + variable }
func (l *layout) firstLead() int           { return l.nz + l.n }
func (l *layout) arguments() int           { return l.nz + l.n + l.nf }

func (l *layout) argument(leaf expr.Term) int {
	switch {
	case leaf.Op == expr.Exo:
		return l.nx + leaf.Index
	case leaf.Lag < 0:
		return l.statePlace[leaf.Index]
	case leaf.Lag > 0:
		return l.firstLead() + l.forwardPlace[leaf.Index]
	}
	return l.current(leaf.Index)
}

// A hessian is a sparse symmetric matrix of second derivatives.
type hessian struct {
	arguments []int
	entries   []entry // one for each pair, in either order
}

// An entry's i and j are places in its hessian's arguments, and value is its place among the derivatives' values.
type entry struct{ i, j, value int }

func (h *hessian) place(argument int) int {
	i := slices.Index(h.arguments, argument)
	if i < 0 {
		i, h.arguments = len(h.arguments), append(h.arguments, argument)
	}
	return i
}

func (h *hessian) add(a, b, value int) {
	h.entries = append(h.entries, entry{h.place(a), h.place(b), value})
}

// A nonlinearEquation holds an equation's second derivatives, and for each of their arguments the Hessian of that first derivative.
type nonlinearEquation struct {
	index  int
	second hessian
	third  []hessian
}

// derivatives are the second and third derivatives of a model's equations that are not always zero.
type derivatives struct {
	equations []nonlinearEquation
	machine   *expr.Machine
	values    []float64
	owner     []int // each value's equation
}

// differentiate takes each distinct derivative of the equations once. It adds nodes to g.
func differentiate(g *expr.Graph, equations []expr.Node, l *layout, order int) *derivatives {
	d := &derivatives{}
	var nodes []expr.Node
	// partials calls visit with the derivatives of n for the arguments from first on.
	partials := func(n expr.Node, first int, visit func(argument int, derivative expr.Node)) {
		for _, p := range g.Gradient(n, expr.Endo, expr.Exo) {
			if a := l.argument(p.Leaf); a >= first && p.Value != expr.Zero {
				visit(a, p.Value)
			}
		}
	}
	for index, residual := range equations {
		eq, third := nonlinearEquation{index: index}, map[int]*hessian{}
		keep := func(n expr.Node) int {
			nodes, d.owner = append(nodes, n), append(d.owner, index)
			return len(nodes) - 1
		}
		addThird := func(a, b, c, value int) {
			if third[a] == nil {
				third[a] = &hessian{}
				eq.second.place(a)
			}
			third[a].add(b, c, value)
		}
		partials(residual, 0, func(a int, first expr.Node) {
			partials(first, a, func(b int, second expr.Node) {
				if eq.second.add(a, b, keep(second)); order < 3 {
					return
				}
				partials(second, b, func(c int, n expr.Node) {
					value := keep(n)
					if addThird(a, b, c, value); b != a {
						addThird(b, a, c, value)
					}
					if c != b {
						addThird(c, a, b, value)
					}
				})
			})
		})
		if eq.second.entries == nil {
			continue
		}
		eq.third = make([]hessian, len(eq.second.arguments))
		for a, h := range third {
			eq.third[eq.second.place(a)] = *h
		}
		d.equations = append(d.equations, eq)
	}
	d.machine, d.values = g.Compile(nodes...).NewMachine(), make([]float64, len(nodes))
	return d
}

// evaluate computes the derivatives, and returns the first equation with one that is not finite, or -1.
func (d *derivatives) evaluate(at *expr.Inputs) int {
	d.machine.Run(at, d.values)
	for k, v := range d.values {
		if !num.Finite(v) {
			return d.owner[k]
		}
	}
	return -1
}

// differentiateWithValues is differentiate with numbers in place of the parameters. Then the third derivative of x^p at x = 0 and
// p = 2 is zero, and not zero times infinity.
func differentiateWithValues(system *expr.System, at *expr.Inputs, l *layout, order int) *derivatives {
	g, equations := system.Graph.Clone(), slices.Clone(system.Dynamic)
	values := map[expr.Op][]float64{expr.Param: at.Parameters, expr.SteadyEndo: at.SteadyVariables, expr.SteadyExo: at.SteadyShocks}
	for i, n := range equations {
		equations[i] = g.Rewrite(n, func(t expr.Term) expr.Node { return g.Const(values[t.Op][t.Index]) },
			expr.Param, expr.SteadyEndo, expr.SteadyExo)
	}
	return differentiate(g, equations, l, order)
}

// times gives the rows of v that are h's arguments, and the product of h with them.
func (h *hessian) times(arena *linalg.Arena, values []float64, v *linalg.Matrix) (rows, product *linalg.Matrix) {
	k := len(h.arguments)
	dense := arena.Zeros(k, k)
	for _, e := range h.entries {
		dense.Set(e.i, e.j, values[e.value])
		dense.Set(e.j, e.i, values[e.value])
	}
	rows = pickRows(arena, v, h.arguments)
	return rows, arena.Mul(dense, rows)
}

// quadratic writes v' h v to dst, packed.
func (h *hessian) quadratic(dst []float64, arena *linalg.Arena, values []float64, v *linalg.Matrix) {
	mark := arena.Mark()
	square := arena.TMul(h.times(arena, values, v))
	for a := range square.Rows {
		dst = dst[copy(dst, square.Row(a)[a:]):]
	}
	arena.Release(mark)
}

// eachLeadPair visits both orders of the entries whose arguments are both leads, with their places among the forward variables.
func (h *hessian) eachLeadPair(l *layout, values []float64, visit func(i, j int, value float64)) {
	for _, e := range h.entries {
		if i, j := h.arguments[e.i]-l.firstLead(), h.arguments[e.j]-l.firstLead(); i >= 0 && j >= 0 {
			if visit(i, j, values[e.value]); i != j {
				visit(j, i, values[e.value])
			}
		}
	}
}

// expected is the mean of w' h w, where w is the surprise in the leads, with the given covariance.
func (h *hessian) expected(l *layout, values []float64, covariance *linalg.Matrix) (sum float64) {
	h.eachLeadPair(l, values, func(i, j int, value float64) { sum += value * covariance.At(i, j) })
	return sum
}
