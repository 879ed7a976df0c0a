package resolve

import (
	"fmt"
	"slices"
	"strings"

	"dsgo/internal/modlang/syntax"
	"dsgo/internal/num/expr"
	"dsgo/model"
)

const maxConstraints = 2

// switchOf names the parameter that is 1 where a constraint binds, as Dynare does.
func switchOf(constraint string) string { return "occbin_" + constraint + "_bind" }

// mergeRegimes makes one equation of the versions that bind and relax tags set apart: the sum of each times its regime's switches.
func (r *resolver) mergeRegimes(equations []syntax.Equation) (merged []syntax.Equation) {
	type identity struct {
		name   string
		static bool
	}
	isVersion := func(eq syntax.Equation) bool { return tag(eq, "bind") != nil || tag(eq, "relax") != nil }
	identify := func(eq syntax.Equation) identity { return identity{tag(eq, "name").Value, tag(eq, "static") != nil} }
	versions := map[identity][]syntax.Equation{}
	for _, eq := range equations {
		if isVersion(eq) && (tag(eq, "name") == nil || eq.Local != "") {
			r.problems.Add(eq.Pos, "an equation that is tagged bind or relax needs a name",
				"give all its versions the same, as in [name='rate', bind='zlb']")
			return equations
		} else if isVersion(eq) {
			versions[identify(eq)] = append(versions[identify(eq)], eq)
		}
	}
	sums := map[identity]*syntax.Expr{}
	for _, eq := range equations {
		if !isVersion(eq) {
			merged = append(merged, eq)
			continue
		}
		id, term := identify(eq), r.switched(eq)
		if sums[id] != nil {
			term = operation(sums[id], "+", term)
		}
		all := versions[id]
		if sums[id] = term; all[len(all)-1].Left != eq.Left { // it stands in the last version's place, after any local names
			continue
		}
		relaxed := slices.DeleteFunc(slices.Clone(all), func(eq syntax.Equation) bool { return tag(eq, "bind") != nil })
		if len(relaxed) != 1 {
			r.problems.Add(eq.Pos, fmt.Sprintf("the equation '%s' has %d versions for when no constraint binds", id.name, len(relaxed)),
				"exactly one must be tagged relax and not bind")
			continue
		}
		relaxed[0].Left, relaxed[0].Right = term, nil
		merged = append(merged, relaxed[0])
	}
	return merged
}

func operation(a *syntax.Expr, operator string, b *syntax.Expr) *syntax.Expr {
	return &syntax.Expr{At: a.At, Kind: syntax.Operator, Name: operator, Args: []*syntax.Expr{a, b}}
}

// switched is a version's residual in its own regimes, and zero in the others. It declares the switches.
func (r *resolver) switched(eq syntax.Equation) *syntax.Expr {
	term := eq.Left
	if eq.Right != nil {
		term = operation(term, "-", eq.Right)
	}
	for _, key := range []string{"bind", "relax"} {
		t := tag(eq, key)
		if t == nil {
			continue
		}
		for constraint := range strings.SplitSeq(t.Value, ",") {
			constraint = strings.TrimSpace(constraint)
			factor := &syntax.Expr{At: t.At, Kind: syntax.Symbol, Name: switchOf(constraint)}
			if !slices.ContainsFunc(r.tagged, func(n syntax.Name) bool { return n.Text == constraint }) {
				r.tagged = append(r.tagged, syntax.Name{At: t.At, Text: constraint})
				r.declare(&syntax.Declaration{Keyword: "parameters", Names: []syntax.Declared{{Name: nameOf(factor)}}})
			}
			if key == "relax" {
				factor = operation(&syntax.Expr{At: t.At, Kind: syntax.Number, Value: 1}, "-", factor)
			}
			term = operation(term, "*", factor)
		}
	}
	return term
}

// constraints reads occbin_constraints, and checks it against the equations' tags.
func (r *resolver) constraints(statements []syntax.Statement) (all []expr.Constraint) {
	var lines []syntax.Assignment
	for _, s := range statements {
		if block, ok := s.(*syntax.Values); ok && block.Keyword == "occbin_constraints" {
			lines = append(lines, block.Lines...)
		}
	}
	named := func(name string) bool {
		return slices.ContainsFunc(all, func(c expr.Constraint) bool { return c.Name == name })
	}
	for len(lines) > 0 {
		first, given := lines[0], map[string]*syntax.Expr{}
		for len(lines) > 0 && (len(given) == 0 || lines[0].Names[0].Text != "name") {
			given[lines[0].Names[0].Text], lines = lines[0].Value, lines[1:]
		}
		switch name := given["name"]; {
		case name == nil || given["bind"] == nil:
			r.problems.Add(first.Pos, "a constraint needs a name, and then a bind condition", "write, for example: name 'zlb'; bind r < 0;")
			return nil
		case named(name.Name) || len(all) == maxConstraints:
			r.problems.Add(name.Pos, "occbin_constraints takes one or two constraints, each with a name of its own")
			return nil
		case !slices.ContainsFunc(r.tagged, func(n syntax.Name) bool { return n.Text == name.Name }):
			r.problems.Add(name.Pos, "no equation is tagged with the constraint "+name.Name,
				fmt.Sprintf("write two versions of one, tagged [name='rate', relax='%s'] and [name='rate', bind='%[1]s']", name.Name))
			return nil
		}
		c := expr.Constraint{Name: given["name"].Name, Bind: r.inequality(given["bind"])}
		c.Switch, c.Relax = r.Symbols[switchOf(c.Name)].Index, expr.Inequality{Gap: r.graph.Unary(expr.Neg, c.Bind.Gap), Strict: !c.Bind.Strict}
		if given["relax"] != nil {
			c.Relax = r.inequality(given["relax"])
		}
		all = append(all, c)
	}
	for _, name := range r.tagged {
		if !named(name.Text) {
			r.problems.Add(name.Pos, "no occbin_constraints block has the constraint "+name.Text,
				fmt.Sprintf("add one, as in: occbin_constraints; name '%s'; bind r < 0; end;", name.Text))
		}
	}
	return all
}

func (r *resolver) inequality(e *syntax.Expr) expr.Inequality {
	if e.Kind != syntax.Operator || e.Name[0] != '<' && e.Name[0] != '>' {
		r.problems.Add(e.Pos, "a condition of occbin_constraints must be an inequality, such as r < 0")
		return expr.Inequality{}
	}
	low, high := r.translate(e.Args[0], r.inCondition), r.translate(e.Args[1], r.inCondition)
	if e.Name[0] == '>' {
		low, high = high, low
	}
	gap := r.graph.Sub(low, high)
	if !r.graph.Holds(gap, expr.Endo) || r.graph.Holds(gap, expr.Expect) ||
		slices.ContainsFunc(r.graph.Leaves(gap, expr.Endo), func(t expr.Term) bool { return t.Lag != 0 }) {
		r.problems.Add(e.Pos, "a condition of occbin_constraints must hold variables of the current period, and of no other",
			"for a lead, a lag or a shock, define a variable in the model that equals it")
	}
	return expr.Inequality{Gap: gap, Strict: len(e.Name) == 1}
}

func (r *resolver) inCondition(e *syntax.Expr) expr.Node {
	switch symbol := r.need(nameOf(e), Variable, Parameter); {
	case symbol == nil:
		return expr.Zero
	case symbol.Kind == Parameter:
		return r.parameter(symbol, e)
	default:
		return r.graph.Endo(symbol.Index, r.lag(e))
	}
}

// IgnoredConstraints is the note for a result that takes every constraint for slack. It is nil if the model has none.
func (p *Program) IgnoredConstraints(pos model.Pos, result string) []*model.Error {
	if p.Model.Compiled().Constraints == nil {
		return nil
	}
	return []*model.Error{{Pos: pos, Message: result + " ignores occbin_constraints, and takes the equations that are tagged relax",
		Details: []string{"occbin_solver, the likelihood and the smoother honour the constraints"}}}
}
