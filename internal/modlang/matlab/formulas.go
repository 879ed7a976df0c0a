package matlab

import (
	"slices"
	"strings"

	"dsgo/internal/modlang/diag"
	"dsgo/internal/modlang/matlab/ast"
	"dsgo/internal/modlang/syntax"
	"dsgo/model"
)

// Formulas reads the first function of a file as a list of formulas in numbers, which an equation can take in.
func Formulas(path, source string) (*syntax.Function, error) {
	program, err := ParseFile(path, source)
	if err != nil {
		return nil, err
	} else if len(program.Body) > 0 || len(program.Functions) != 1 {
		return nil, diag.New(model.Pos{File: path, Line: 1}, "a file that the model calls must hold one function and nothing else")
	}
	f := program.Functions[0]
	w := &formulaWriter{Function: syntax.Function{Inputs: f.Inputs, Outputs: f.Outputs}, variables: map[string]bool{}}
	for _, name := range f.Inputs {
		w.variables[name] = true
	}
	return &w.Function, w.body(f.Body, true)
}

type formulaWriter struct {
	syntax.Function
	variables map[string]bool
}

// body adds a line for each assignment. One that is not sure to run, or is no formula, gets no value.
func (w *formulaWriter) body(body []ast.Statement, sure bool) error {
	for _, s := range body {
		switch {
		case s.Kind == "assign" || s.Kind == "for":
			w.assignment(s, sure && s.Kind == "assign")
		case s.Kind == "if" || s.Kind == "switch" || s.Kind == "while":
		case s.Kind == "expression" && (harmless[s.Value.Root()] || s.Value.Root() == "error" && !sure):
		default:
			return diag.New(s.Pos, "dsgo cannot tell what this statement does to the function's results",
				"a function that the model calls must be plain formulas in its arguments")
		}
		for _, b := range s.Branches {
			if err := w.body(b.Body, false); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *formulaWriter) assignment(s ast.Statement, plain bool) {
	at := syntax.At{Pos: s.Pos}
	line := syntax.Assignment{At: at}
	if plain && !slices.ContainsFunc(s.Targets, func(n *ast.Node) bool { return n.Op != "name" }) {
		line.Value = w.formula(s.Value, at)
	}
	for _, target := range s.Targets {
		line.Names, w.variables[target.Root()] = append(line.Names, syntax.Name{At: at, Text: target.Root()}), true
	}
	w.Lines = append(w.Lines, line)
}

var (
	scalarOperators = map[string]string{"+": "+", "-": "-", "*": "*", "/": "/", "^": "^", ".*": "*", "./": "/", ".^": "^",
		"==": "==", "~=": "!=", "<": "<", ">": ">", "<=": "<=", ">=": ">="}
	// These mean something else in an equation.
	dynareOperators = strings.Fields("adl diff steady_state")
)

// formula gives nil for what is not arithmetic in single numbers.
func (w *formulaWriter) formula(n *ast.Node, at syntax.At) *syntax.Expr {
	e, args := &syntax.Expr{At: at, Name: n.Name}, n.Args
	switch {
	case n.Op == "number":
		e.Value = n.Number
	case n.Op == "name":
		e.Kind = syntax.Symbol
	case n.Op == "negate":
		e.Kind = syntax.Negate
	case scalarOperators[n.Op] != "":
		e.Kind, e.Name = syntax.Operator, scalarOperators[n.Op]
	case n.Op == "()" && args[0].Op == "name" && !w.variables[args[0].Name] &&
		!slices.Contains(dynareOperators, strings.ToLower(args[0].Name)):
		e.Kind, e.Name, args = syntax.Call, args[0].Name, args[1:]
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
