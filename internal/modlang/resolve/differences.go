package resolve

import (
	"slices"
	"strings"

	"dsgo/internal/modlang/syntax"
	"dsgo/internal/num/expr"
	"dsgo/model"
)

// differenced returns the model's differentiate_forward_vars option, if the file has a path for it to change.
func differenced(statements []syntax.Statement) (option *syntax.Option) {
	hasPath := false
	for _, s := range statements {
		if m, ok := s.(*syntax.Model); ok && option == nil {
			option = m.Option("differentiate_forward_vars")
		} else if c, ok := s.(*syntax.Command); ok {
			hasPath = hasPath || c.Keyword == "simul" || strings.HasPrefix(c.Keyword, "perfect_foresight_")
		}
	}
	if !hasPath {
		return nil
	}
	return option
}

// differenceLeads writes x(+1) as x plus the lead of a new variable, x - x(-1). Since that ends at zero, a path ends
// where x stops changing, and not at x's terminal value.
func (r *resolver) differenceLeads(equations []expr.Equation, option *syntax.Option) []expr.Equation {
	g, changes := r.graph, map[int]int{}
	var added []expr.Equation
	change := func(i int) int {
		if _, known := changes[i]; !known {
			changes[i] = len(r.definition.Variables)
			v := r.definition.Variables[i]
			r.definition.Variables = append(r.definition.Variables,
				model.Symbol{Name: "AUX_DIFF_FWRD_" + v.Name, LongName: "Change in " + v.Label(), Pos: option.Pos})
			r.definition.Equations = append(r.definition.Equations, model.Equation{Pos: option.Pos})
			n := g.Sub(g.Endo(changes[i], 0), g.Sub(g.Endo(i, 0), g.Endo(i, -1)))
			added = append(added, expr.Equation{Dynamic: n, Static: n})
		}
		return changes[i]
	}
	for i := range equations {
		equations[i].Dynamic = g.Rewrite(equations[i].Dynamic, func(t expr.Term) expr.Node {
			named := func(token syntax.Token) bool { return token.Text == r.definition.Variables[t.Index].Name }
			if t.Lag <= 0 || option.Tokens != nil && !slices.ContainsFunc(option.Tokens, named) {
				return g.Endo(t.Index, t.Lag)
			}
			sum := g.Endo(t.Index, 0)
			for lead := 1; lead <= min(t.Lag, MaxLag+1); lead++ {
				sum = g.Add(sum, g.Endo(change(t.Index), lead))
			}
			return sum
		}, expr.Endo)
	}
	return append(equations, added...)
}
