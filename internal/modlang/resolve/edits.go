package resolve

import (
	"fmt"
	"slices"

	"dsgo/internal/modlang/syntax"
	"dsgo/internal/num/expr"
	"dsgo/model"
)

// namesIn gives the names that equations hold.
func namesIn(equations ...syntax.Equation) map[string]bool {
	used := map[string]bool{}
	for _, eq := range equations {
		for _, side := range []*syntax.Expr{eq.Left, eq.Right} {
			side.Walk(func(e *syntax.Expr) { used[e.Name] = true })
		}
	}
	return used
}

// remove takes out the equations that model_remove or model_replace lists. Under model_remove the variable of each
// becomes a shock, or leaves the model if no other equation has it.
func (r *resolver) remove(equations []syntax.Equation, edit *syntax.Model) []syntax.Equation {
	if edit.Remove == nil {
		return equations
	}
	hasAll := func(eq syntax.Equation, tags []syntax.Tag) bool {
		return !slices.ContainsFunc(tags, func(t syntax.Tag) bool { return tag(eq, t.Key) == nil || tag(eq, t.Key).Value != t.Value })
	}
	for _, tags := range edit.Remove {
		if !slices.ContainsFunc(equations, func(eq syntax.Equation) bool { return hasAll(eq, tags) }) {
			r.problems.Add(tags[0].Pos, fmt.Sprintf("no equation before this %s has the tag %s='%s'", edit.Keyword, tags[0].Key, tags[0].Value),
				"give the equation a tag, as in [name='Euler']; where several tags stand in brackets, it must have them all")
		}
	}
	var kept []syntax.Equation
	var freed []*Symbol
	for _, eq := range equations {
		if !slices.ContainsFunc(edit.Remove, func(tags []syntax.Tag) bool { return hasAll(eq, tags) }) {
			kept = append(kept, eq)
		} else if edit.Keyword == "model_remove" {
			freed = append(freed, r.variableOf(eq)...)
		}
	}
	used := namesIn(kept...)
	for _, symbol := range freed {
		if symbol.Kind = Dropped; used[symbol.Name] {
			symbol.Kind = Shock
		}
	}
	return kept
}

// variableOf gives the one variable that an equation determines, or nothing after an error.
func (r *resolver) variableOf(eq syntax.Equation) (found []*Symbol) {
	names := namesIn(syntax.Equation{Left: eq.Left})
	if t := tag(eq, "endogenous"); t != nil {
		names = map[string]bool{t.Value: true}
	}
	for name := range names {
		if symbol := r.Symbols.Find(name); symbol.Kind == Variable {
			found = append(found, symbol)
		}
	}
	if len(found) != 1 {
		r.problems.Add(eq.Pos, "model_remove cannot tell which variable this equation determines",
			"put that variable alone on the left, or add a tag such as endogenous='c'")
		return nil
	}
	return found
}

// removeNames runs var_remove.
func (r *resolver) removeNames(c *syntax.Command, equations []syntax.Equation) {
	used := namesIn(equations...)
	for _, name := range c.Names {
		if symbol := r.need(name, Variable, Shock, Parameter); symbol != nil && used[name.Text] {
			r.problems.Add(name.Pos, "var_remove cannot remove "+name.Text+", which an equation still has")
		} else if symbol != nil {
			symbol.Kind = Dropped
		}
	}
}

const logPrefix = "LOG_"

// logged lists the variables of var(log).
func (r *resolver) logged() (symbols []*Symbol) {
	for _, symbol := range r.declared {
		if symbol.Kind == Variable && symbol.declaration.Log {
			symbols = append(symbols, symbol)
		}
	}
	return symbols
}

func (r *resolver) declareLogs() {
	for _, symbol := range r.logged() {
		name := logPrefix + symbol.Name
		if first := r.Symbols[name]; first != nil {
			r.problems.Add(first.Pos, name+" cannot be declared: var(log) "+symbol.Name+" needs that name")
			continue
		}
		r.add(&Symbol{Symbol: model.Symbol{Name: name, LongName: "Log of " + symbol.Label(), Pos: symbol.Pos}, Kind: Variable,
			declaration: &syntax.Declaration{}})
	}
}

// takeLogs writes each x of var(log) as exp(LOG_x), and ties the two by an equation. The static equations keep x, for which
// the file gives the guess.
func (r *resolver) takeLogs(equations []expr.Equation) []expr.Equation {
	g, written := r.graph, len(equations)
	for _, symbol := range r.logged() {
		r.Logs[symbol.Index] = r.Symbols[logPrefix+symbol.Name].Index
		x, log := g.Endo(symbol.Index, 0), g.Endo(r.Logs[symbol.Index], 0)
		equations = append(equations, expr.Equation{Dynamic: g.Sub(x, g.Unary(expr.Exp, log)), Static: g.Sub(log, g.Unary(expr.Log, x))})
		r.definition.Equations = append(r.definition.Equations, model.Equation{Name: logPrefix + symbol.Name, Pos: symbol.Pos})
	}
	for i := 0; i < written && len(r.Logs) > 0; i++ {
		equations[i].Dynamic = g.Rewrite(equations[i].Dynamic, func(t expr.Term) expr.Node {
			if log, logged := r.Logs[t.Index]; logged {
				return g.Unary(expr.Exp, g.Endo(log, t.Lag))
			}
			return g.Endo(t.Index, t.Lag)
		}, expr.Endo)
	}
	return equations
}
