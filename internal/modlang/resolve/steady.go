package resolve

import (
	"fmt"
	"maps"
	"slices"

	"dsgo/internal/modlang/diag"
	"dsgo/internal/modlang/syntax"
	"dsgo/internal/num/expr"
	"dsgo/model"
)

// Overridden is the kind of the note that a setting replaces steady_state_model's assignment to the parameter of this name.
type Overridden string

func (o Overridden) Error() string { return "this assignment to " + string(o) + " gives way to --set" }

// steadyBlock substitutes each line of steady_state_model into those that follow it.
func (r *resolver) steadyBlock(blocks []*syntax.Values) *expr.SteadyBlock {
	r.locals = map[string]expr.Node{}
	for _, block := range blocks {
		for _, line := range block.Lines {
			for i, value := range r.several(line, r.inSteadyBlock) {
				r.setInSteadyBlock(line.Names[i], value)
			}
		}
	}
	for _, symbol := range r.logged() {
		if value, set := r.locals[symbol.Name]; set {
			r.locals[logPrefix+symbol.Name] = r.graph.Unary(expr.Log, value)
		}
	}
	steady := &expr.SteadyBlock{}
	for _, symbol := range r.declared {
		if value, set := r.locals[symbol.Name]; set && symbol.Kind == Variable {
			steady.Variables = append(steady.Variables, expr.Assignment{Index: symbol.Index, Value: value})
		} else if set && symbol.Kind == Parameter {
			steady.Parameters = append(steady.Parameters, expr.Assignment{Index: symbol.Index, Value: value})
		}
	}
	return steady
}

func (r *resolver) setInSteadyBlock(name syntax.Name, value expr.Node) {
	switch symbol := r.Symbols.Find(name.Text); {
	case symbol.Kind == Shock:
		r.problems.Add(name.Pos, "steady_state_model cannot set the shock "+name.Text, "give its value in initval")
	case symbol.Kind == Parameter && r.options.Fixed[name.Text]:
		if kind := Overridden(name.Text); !slices.ContainsFunc(r.Notes, func(n *model.Error) bool { return n.Kind == kind }) {
			r.Notes = append(r.Notes, &model.Error{Pos: name.Pos, Message: kind.Error(), Kind: kind})
		}
		return
	case symbol.Kind == Parameter:
		r.SetInSteady[symbol.Index] = name.Pos
	}
	r.locals[name.Text] = value
}

func (r *resolver) inSteadyBlock(e *syntax.Expr) expr.Node {
	symbol := r.Symbols.Find(e.Name)
	if symbol.Kind != Parameter && symbol.Kind != Undeclared && r.lag(e) != 0 {
		r.problems.Add(e.Pos, e.Name+" cannot have a lead or lag in steady_state_model")
	}
	if value, set := r.locals[e.Name]; set {
		if symbol.Kind == Undeclared && r.lag(e) != 0 {
			r.problems.Add(e.Pos, e.Name+" is one number, so it takes no subscript", "to multiply, write "+e.Name+"*(...)")
		}
		return value
	}
	switch symbol.Kind {
	case Parameter:
		return r.parameter(symbol, e)
	case Shock:
		return r.graph.Exo(symbol.Index, 0)
	case Variable:
		if r.PolicyCommand != nil { // an instrument
			return r.graph.Endo(symbol.Index, 0)
		}
		fallthrough
	default:
		r.problems.Add(e.Pos, fmt.Sprintf("%s, %v, is used before steady_state_model gives it a value", e.Name, symbol.Kind))
	case Undeclared:
		if !r.problems.Full() {
			known := slices.Concat(slices.Sorted(maps.Keys(r.locals)), r.definition.Parameters.Names())
			r.problems.Add(e.Pos, "unknown name "+e.Name, append(diag.Suggest(e.Name, known),
				"steady_state_model sees parameters, shocks and what its earlier lines set")...)
		}
	}
	return expr.Zero
}
