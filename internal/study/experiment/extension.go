package experiment

import (
	"fmt"
	"slices"

	"dsgo/internal/files/text"
	"dsgo/internal/num/expr"
	"dsgo/model"
)

// A constraint holds a variable or a formula on a path. It adds one variable, one equation and two shocks to the model: the
// target, and a switch that is 1 in the periods when the constraint binds.
type constraint struct {
	variable, on, target int
	shadowOf             int // the variable whose rule the new one follows, or -1 if the new one is zero when the constraint is off
}

// An extension is the model with what a scenario adds. The model's own symbols keep their places.
type extension struct {
	original    *model.Model
	g           *expr.Graph
	def         model.Definition
	equations   []expr.Equation
	additions   map[symbol][]symbol // the new variables and shocks that are added to a shock or a parameter
	constraints []*constraint
	remarks     []string // for the user: which equations are replaced

	extended *model.Model
}

func newExtension(m *model.Model, g *expr.Graph) extension {
	def := m.Definition
	def.Variables, def.Shocks, def.Equations = slices.Clone(def.Variables), slices.Clone(def.Shocks), slices.Clone(def.Equations)
	return extension{original: m, g: g, def: def, equations: slices.Clone(m.Compiled().Equations), additions: map[symbol][]symbol{}}
}

func (x *extension) newShock(name string) int {
	x.def.Shocks = append(x.def.Shocks, model.Symbol{Name: name})
	return len(x.def.Shocks) - 1
}

// columnOf returns the shock that moves a shock or a parameter. For a parameter it adds a shock, which holds the change.
func (x *extension) columnOf(l Line, s symbol) (int, error) {
	if err := x.checkUsed(l, s); err != nil || s.kind == expr.Exo {
		return s.index, err
	}
	for _, added := range x.additions[s] {
		if added.kind == expr.Exo {
			return added.index, nil
		}
	}
	column := x.newShock("the change in " + s.in(x.original).Name)
	x.additions[s] = append(x.additions[s], symbol{expr.Exo, column})
	return column, nil
}

func (x *extension) checkUsed(l Line, s symbol) error {
	for _, eq := range x.original.Compiled().Equations {
		if slices.ContainsFunc(x.g.Leaves(eq.Dynamic, s.kind), func(t expr.Term) bool { return t.Index == s.index }) {
			return nil
		}
	}
	return l.fault(s.in(x.original).Name + " appears in no equation, so moving it would do nothing")
}

// addConstraint adds the equation: subject = target while the switch is on, and otherwise idle = 0.
func (x *extension) addConstraint(l Line, name string, subject expr.Node, shadowOf int) *constraint {
	g := x.g
	v := &constraint{len(x.def.Variables), x.newShock("switch"), x.newShock("target"), shadowOf}
	on, idle := g.Exo(v.on, 0), g.Endo(v.variable, 0)
	if shadowOf >= 0 {
		idle = g.Sub(subject, idle)
	}
	equation := g.Add(g.Mul(on, g.Sub(subject, g.Exo(v.target, 0))), g.Mul(g.Sub(expr.One, on), idle))
	x.def.Variables = append(x.def.Variables, model.Symbol{Name: name})
	x.def.Equations = append(x.def.Equations, model.Equation{Name: l.Keyword + " " + l.Text, Pos: l.Pos})
	x.equations, x.constraints = append(x.equations, expr.Equation{Dynamic: equation, Static: equation}), append(x.constraints, v)
	return v
}

// addShadow moves a variable's own equation to a new shadow variable. The two are equal whenever the variable is not held.
func (x *extension) addShadow(l Line, variable int) (*constraint, error) {
	i, err := x.ownEquation(l, variable)
	if err != nil {
		return nil, err
	}
	name := x.original.Variables[variable].Name
	v := x.addConstraint(l, "the shadow of "+name, x.g.Endo(variable, 0), variable)
	x.rewrite(i, func(t expr.Term) expr.Node {
		if t.Index == variable {
			t.Index = v.variable
		}
		return x.g.Endo(t.Index, t.Lag)
	}, expr.Endo)
	if bound := x.equations[i].Bound; bound != nil && bound.Variable == variable {
		moved := *bound
		moved.Variable, x.equations[i].Bound = v.variable, &moved
	}
	x.remarks = append(x.remarks, fmt.Sprintf("While %s is set, %s runs on in the background.", name, x.original.DescribeEquation(i)))
	return v, nil
}

// addInstrument frees a shock, a parameter, or the residual of a variable's own equation.
func (x *extension) addInstrument(l Line, subject expr.Node, instrument symbol) (*constraint, error) {
	name := instrument.in(x.original).Name
	if instrument.kind != expr.Endo {
		v := x.addConstraint(l, name, subject, -1)
		x.additions[instrument] = append(x.additions[instrument], symbol{expr.Endo, v.variable})
		return v, x.checkUsed(l, instrument)
	}
	i, err := x.ownEquation(l, instrument.index)
	if err != nil {
		return nil, err
	}
	v := x.addConstraint(l, "the residual of "+name, subject, -1)
	eq, residual := &x.equations[i], x.g.Endo(v.variable, 0)
	eq.Dynamic, eq.Static = x.g.Sub(eq.Dynamic, residual), x.g.Sub(eq.Static, residual)
	x.remarks = append(x.remarks, fmt.Sprintf("While %s is the instrument, %s is set aside.", name, x.original.DescribeEquation(i)))
	return v, nil
}

// ownEquation finds the one equation that is named for a variable, or else has it as the only variable on its left.
func (x *extension) ownEquation(l Line, variable int) (int, error) {
	m, name := x.original, x.original.Variables[variable].Name
	if i := slices.IndexFunc(m.Equations, func(eq model.Equation) bool { return eq.Name == name }); i >= 0 {
		return i, nil
	}
	now := x.g.Term(x.g.Endo(variable, 0))
	var found []int
	var shocks []string
	for i, eq := range m.Compiled().Equations {
		left := eq.Dynamic
		if t := x.g.Term(left); t.Op == expr.Sub {
			left = t.A
		}
		if slices.Equal(x.g.Leaves(left, expr.Endo), []expr.Term{now}) {
			found = append(found, i)
		}
		if slices.Contains(x.g.Leaves(eq.Dynamic, expr.Endo), now) {
			for _, t := range x.g.Leaves(eq.Dynamic, expr.Exo) {
				shocks = append(shocks, m.Shocks[t.Index].Name)
			}
		}
	}
	if len(found) == 1 {
		return found[0], nil
	}
	remedy := "name a shock or a parameter after 'by'"
	if slices.Sort(shocks); shocks != nil {
		remedy += "; the equations with " + name + " have " + text.List(slices.Compact(shocks))
	}
	return 0, l.fault(fmt.Sprintf("cannot tell which equation sets %s, since %d have it alone on the left", name, len(found)),
		remedy, fmt.Sprintf("or tag its equation [name='%s']", name))
}

func (x *extension) rewrite(i int, replace func(expr.Term) expr.Node, kinds ...expr.Op) {
	eq := &x.equations[i]
	eq.Dynamic, eq.Static = x.g.Rewrite(eq.Dynamic, replace, kinds...), x.g.Rewrite(eq.Static, replace, kinds...)
}

// compile builds the extended model. It leaves out the steady-state block, which does not set the new variables and would
// recalibrate parameters after a reform.
func (x *extension) compile(needed bool) (err error) {
	if x.extended = x.original; !needed {
		return nil
	}
	for i := range x.equations {
		x.rewrite(i, x.withAdditions, expr.Param, expr.Exo, expr.SteadyExo)
	}
	x.def.Linear = false
	x.extended, err = model.New(x.def, expr.Source{Graph: x.g, Equations: x.equations})
	return err
}

func (x *extension) withAdditions(t expr.Term) expr.Node {
	g, s, sum := x.g, symbol{expr.Exo, t.Index}, expr.Zero
	if t.Op == expr.Param {
		s.kind = expr.Param
	}
	for _, part := range append([]symbol{s}, x.additions[s]...) {
		switch part.kind {
		case expr.Param:
			sum = g.Add(sum, g.Param(part.index))
		case expr.Exo:
			sum = g.Add(sum, g.Exo(part.index, t.Lag))
		default:
			sum = g.Add(sum, g.Endo(part.index, t.Lag))
		}
	}
	if t.Op == expr.SteadyExo {
		return g.Steady(sum)
	}
	return sum
}

// widenVariables appends the steady state of the constraints' variables to values of the model's own variables.
func (x *extension) widenVariables(values []float64) []float64 {
	wide := make([]float64, len(x.def.Variables))
	copy(wide, values)
	for _, v := range x.constraints {
		if v.shadowOf >= 0 {
			wide[v.variable] = values[v.shadowOf]
		}
	}
	return wide
}

func (x *extension) widenShocks(values []float64) []float64 {
	wide := make([]float64, len(x.def.Shocks))
	copy(wide, values)
	return wide
}
