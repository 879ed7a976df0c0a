package matlab

import (
	"slices"
	"strings"

	"dsgo/internal/modlang/diag"
	"dsgo/internal/modlang/syntax"
	"dsgo/model"
)

// Formulas reads the first function of a file as a list of formulas in numbers, which an equation can take in.
func Formulas(path, source string) (*syntax.Function, error) {
	program, err := parseFile(path, source)
	if err != nil {
		return nil, err
	} else if len(program.body) > 0 || len(program.functions) != 1 {
		return nil, diag.New(model.Pos{File: path, Line: 1}, "a file that the model calls must hold one function and nothing else")
	}
	f := program.functions[0]
	w := &formulaWriter{Function: syntax.Function{Inputs: f.inputs, Outputs: f.outputs}, variables: map[string]bool{}}
	for _, name := range f.inputs {
		w.variables[name] = true
	}
	return &w.Function, w.body(f.body, true)
}

type formulaWriter struct {
	syntax.Function
	variables map[string]bool
}

// body adds a line for each assignment. One that is not sure to run, or is no formula, gets no value.
func (w *formulaWriter) body(body []statement, sure bool) error {
	for _, s := range body {
		switch {
		case s.kind == "assign" || s.kind == "for":
			w.assignment(s, sure && s.kind == "assign")
		case s.kind == "if" || s.kind == "switch" || s.kind == "while":
		case s.kind == "expression" && (harmless[s.value.root()] || s.value.root() == "error" && !sure):
		default:
			return diag.New(s.pos, "dsgo cannot tell what this statement does to the function's results",
				"a function that the model calls must be plain formulas in its arguments")
		}
		for _, b := range s.branches {
			if err := w.body(b.body, false); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *formulaWriter) assignment(s statement, plain bool) {
	at := syntax.At{Pos: s.pos}
	line := syntax.Assignment{At: at}
	if plain && !slices.ContainsFunc(s.targets, func(n *node) bool { return n.op != "name" }) {
		line.Value = w.formula(s.value, at)
	}
	for _, target := range s.targets {
		line.Names, w.variables[target.root()] = append(line.Names, syntax.Name{At: at, Text: target.root()}), true
	}
	w.Lines = append(w.Lines, line)
}

var (
	scalarOperators = map[string]string{"+": "+", "-": "-", "*": "*", "/": "/", "^": "^", ".*": "*", "./": "/", ".^": "^",
		"==": "==", "~=": "!=", "<": "<", ">": ">", "<=": "<=", ">=": ">="}
	// These mean something else in an equation.
	falseFriends = strings.Fields("adl diff steady_state")
)

// formula gives nil for what is not arithmetic in single numbers.
func (w *formulaWriter) formula(n *node, at syntax.At) *syntax.Expr {
	e, args := &syntax.Expr{At: at, Name: n.name}, n.args
	switch {
	case n.op == "literal" && n.value.Kind == Numeric && n.value.Len() == 1:
		e.Value = n.value.Data[0]
	case n.op == "name":
		e.Kind = syntax.Symbol
	case n.op == "negate":
		e.Kind = syntax.Negate
	case scalarOperators[n.op] != "":
		e.Kind, e.Name = syntax.Operator, scalarOperators[n.op]
	case n.op == "()" && args[0].op == "name" && !w.variables[args[0].name] && !slices.Contains(falseFriends, strings.ToLower(args[0].name)):
		e.Kind, e.Name, args = syntax.Call, args[0].name, args[1:]
	default:
		return nil
	}
	for _, arg := range args {
		operand := w.formula(arg, at)
		if operand == nil {
			return nil
		}
		e.Args = append(e.Args, operand)
	}
	return e
}
