package interp

import (
	"math"
	"strings"

	"dsgo/internal/modlang/diag"
	"dsgo/internal/modlang/matlab"
	"dsgo/internal/modlang/resolve"
	"dsgo/internal/modlang/syntax"
	"dsgo/model"
)

// A slot is the place of one value in force.
type slot struct {
	kind  resolve.Kind
	index int
}

func slotOf(s *resolve.Symbol) slot { return slot{s.Kind, s.Index} }

func (s slot) in(c *model.Calibration) *float64 {
	switch s.kind {
	case resolve.Variable:
		return &c.Variables[s.index]
	case resolve.Shock:
		return &c.Shocks[s.index]
	}
	return &c.Parameters[s.index]
}

func hasValue(s *resolve.Symbol) bool {
	return s.Kind >= resolve.Variable && s.Kind <= resolve.Parameter
}

func (r *runner) get(s *resolve.Symbol) matlab.Value {
	if why := r.unknown[slotOf(s)]; why != nil {
		return matlab.Doubtful(why)
	}
	if r.estimatedNames[s.Name] {
		r.machine.Note(s.Name)
	}
	return matlab.Scalar(*slotOf(s).in(r.values))
}

// evaluate computes an expression outside the model. A name that is not declared is MATLAB's.
func (r *runner) evaluate(e *syntax.Expr) matlab.Value {
	m := r.machine
	m.Spend(1)
	args := make([]matlab.Value, len(e.Args))
	for i, arg := range e.Args {
		if e.Kind == syntax.Call && arg.Kind == syntax.Symbol && arg.Name == "end" {
			args[i] = r.lastPlace(e, i)
		} else {
			args[i] = r.evaluate(arg)
		}
	}
	symbol := r.Symbols.Find(e.Name)
	switch e.Kind {
	case syntax.Number:
		return matlab.Scalar(e.Value)
	case syntax.Quoted:
		return matlab.Text(e.Name)
	case syntax.List:
		return m.Beside(args)
	case syntax.Negate:
		return m.Operate("*", matlab.Scalar(-1), args[0])
	case syntax.Operator:
		return m.Operate(e.Name, args[0], args[1])
	case syntax.Symbol:
		if hasValue(symbol) {
			return r.get(symbol)
		}
		return m.Reference(strings.Split(e.Name, "."), nil)
	case syntax.Call:
		if hasValue(symbol) {
			return m.Fail(e.Name + " has a lead or lag outside the model block")
		} else if resolve.IsFunction(e.Name) {
			return m.BuiltIn(strings.ToLower(e.Name), args)
		}
		return m.Reference(strings.Split(e.Name, "."), args)
	}
	return m.Fail("EXPECTATION belongs in the model block")
}

// lastPlace is MATLAB's end, as subscript i of an array.
func (r *runner) lastPlace(e *syntax.Expr, i int) matlab.Value {
	array := r.machine.Reference(strings.Split(e.Name, "."), nil)
	if len(e.Args) == 1 {
		return r.machine.BuiltIn("numel", []matlab.Value{array})
	}
	return r.machine.BuiltIn("size", []matlab.Value{array, matlab.Scalar(float64(i + 1))})
}

// number computes an expression that must be one number, or says why it is not known.
func (r *runner) number(e *syntax.Expr) (float64, *model.Error) {
	r.machine.Pos = e.Pos
	return r.scalar(r.evaluate(e))
}

func (r *runner) scalar(v matlab.Value) (float64, *model.Error) {
	if r.machine.Doubt != nil {
		return math.NaN(), r.machine.Doubt
	} else if x, ok := v.Scalar(); ok {
		return x, nil
	} else if v.Kind == matlab.Unknown {
		return math.NaN(), v.Why
	}
	return math.NaN(), diag.New(r.machine.Pos, "this value is not one number")
}
