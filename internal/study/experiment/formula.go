package experiment

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"dsgo/internal/modlang/diag"
	"dsgo/internal/modlang/resolve"
	"dsgo/internal/modlang/syntax"
	"dsgo/internal/num/expr"
	"dsgo/model"
)

// A reader turns the formulas of one line into algebra.
type reader struct {
	line  Line
	model *model.Model
	graph *expr.Graph

	// amounts allows stderr_e and period, which are parameters past the model's own: first one for each shock, then the period.
	amounts bool
}

func (r reader) read(formula string) (expr.Node, error) {
	e, err := r.parse(formula)
	if err != nil {
		return 0, err
	}
	return r.translate(e)
}

func (r reader) parse(formula string) (*syntax.Expr, error) {
	if strings.Contains(formula, "%") { // the scanner would take the rest for a comment
		return nil, r.line.fault("% can only end the amount after += or -=", "write, for example: g += 1% in 1:8, or g += 0.01*y in 1:8")
	}
	e, err := syntax.ParseExpression(formula, model.Pos{})
	if known, ok := errors.AsType[*model.Error](err); ok {
		return nil, r.line.fault(known.Message, known.Details...)
	}
	return e, err
}

func (r reader) translate(e *syntax.Expr) (expr.Node, error) {
	switch e.Kind {
	case syntax.Number:
		return r.graph.Const(e.Value), nil
	case syntax.Symbol:
		return r.name(e.Name, 0)
	case syntax.Negate:
		return r.apply(expr.Neg, e)
	case syntax.Call, syntax.Operator:
	default:
		return 0, r.line.fault("a number or a name must stand in place of a list, a text or an expectation")
	}
	op, builtIn := resolve.Operation(e)
	if len(e.Args) == 1 && strings.EqualFold(e.Name, "steady_state") {
		a, err := r.translate(e.Args[0])
		return r.graph.Steady(a), err
	} else if len(e.Args) == 1 && (!builtIn || r.model.Variables.Index(e.Name) >= 0) {
		if lag, whole := e.Args[0].Integer(); whole && max(lag, -lag) <= syntax.MaxLag {
			return r.name(e.Name, lag)
		}
	}
	if !builtIn {
		return 0, r.line.fault(e.Name + " is not a function")
	}
	return r.apply(op, e)
}

func (r reader) apply(op expr.Op, e *syntax.Expr) (expr.Node, error) {
	if len(e.Args) != op.Arity() {
		return 0, r.line.fault(fmt.Sprintf("%s is given %d arguments, but takes %d", e.Name, len(e.Args), op.Arity()))
	}
	a, err := r.translate(e.Args[0])
	if err != nil || op.Arity() == 1 {
		return r.graph.Unary(op, a), err
	}
	b, err := r.translate(e.Args[1])
	return r.graph.Binary(op, a, b), err
}

func (r reader) name(name string, lag int) (expr.Node, error) {
	m := r.model
	if i := m.Variables.Index(name); i >= 0 {
		return r.graph.Endo(i, lag), nil
	} else if i := m.Shocks.Index(name); i >= 0 {
		return r.graph.Exo(i, lag), nil
	}
	constants := m.Parameters.Names()
	if r.amounts {
		for _, shock := range m.Shocks {
			constants = append(constants, "stderr_"+shock.Name)
		}
		constants = append(constants, "period")
	}
	i := slices.Index(constants, name)
	if i < 0 {
		return 0, r.line.fault("the model has no variable, shock or parameter "+name,
			diag.Suggest(name, slices.Concat(m.Variables.Names(), m.Shocks.Names(), constants))...)
	} else if lag != 0 {
		return 0, r.line.fault(name+" has no leads or lags", "to multiply, write "+name+"*(...)")
	}
	return r.graph.Param(i), nil
}
