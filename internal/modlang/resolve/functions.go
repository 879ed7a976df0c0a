package resolve

import (
	"fmt"
	"math"
	"slices"

	"dsgo/internal/modlang/syntax"
	"dsgo/internal/num/expr"
	"dsgo/model"
)

// maxCalls bounds the user's functions within one another.
const maxCalls = 20

// function returns the user's function that a call names, or nil if there is no such file.
func (r *resolver) function(call *syntax.Expr) *syntax.Function {
	f, known := r.functions[call.Name]
	if known || r.options.Function == nil {
		return f
	}
	f, err := r.options.Function(call.Name)
	if err != nil {
		r.problems.Add(call.Pos, "dsgo cannot use the function "+call.Name, err.Error())
		f = nil
	}
	r.functions[call.Name] = f
	return f
}

// inline writes out the first results of a call to one of the user's functions, so that its derivatives are exact.
func (r *resolver) inline(f *syntax.Function, call *syntax.Expr, names scope, wanted int) []expr.Node {
	results, values := slices.Repeat([]expr.Node{expr.Zero}, wanted), map[string]expr.Node{}
	switch r.rewritten += 10 + len(f.Lines); {
	case len(call.Args) > len(f.Inputs) || wanted > len(f.Outputs):
		r.problems.Add(call.Pos, fmt.Sprintf("%s has %d arguments and %d results", call.Name, len(f.Inputs), len(f.Outputs)))
	case r.calls >= maxCalls:
		r.problems.Add(call.Pos, fmt.Sprintf("functions call one another more than %d deep, which is dsgo's limit", maxCalls))
	}
	if r.problems.Err() != nil {
		return results
	}
	for i, arg := range call.Args {
		values[f.Inputs[i]] = r.translate(arg, names)
	}
	find := func(name string, pos model.Pos) expr.Node {
		if value, set := values[name]; set {
			return value
		} else if name == "pi" {
			return r.graph.Const(math.Pi)
		}
		r.problems.Add(pos, "the function "+call.Name+" gives no value to "+name)
		return expr.Zero
	}
	r.calls++
	for _, line := range r.linesFor(f, f.Outputs[:wanted]) {
		if line.Value == nil {
			r.problems.Add(line.Pos, line.Names[0].Text+" is not given by a plain formula, and the model needs it at "+call.Pos.String(),
				"dsgo takes from a function only arithmetic in single numbers, outside any if or loop")
			break
		}
		for i, value := range r.several(line, func(e *syntax.Expr) expr.Node { return find(e.Name, e.Pos) }) {
			values[line.Names[i].Text] = value
		}
	}
	r.calls--
	for i := 0; i < wanted && r.problems.Err() == nil; i++ {
		results[i] = find(f.Outputs[i], call.Pos)
	}
	return results
}

// linesFor picks the lines on which some of a function's results depend.
func (r *resolver) linesFor(f *syntax.Function, outputs []string) (lines []syntax.Assignment) {
	needed := map[string]bool{}
	for _, name := range outputs {
		needed[name] = true
	}
	for _, line := range slices.Backward(f.Lines) {
		if !slices.ContainsFunc(line.Names, func(n syntax.Name) bool { return needed[n.Text] }) {
			continue
		}
		for _, name := range line.Names {
			delete(needed, name.Text)
		}
		line.Value.Walk(func(e *syntax.Expr) { needed[e.Name], r.rewritten = true, r.rewritten+1 })
		lines = append(lines, line)
	}
	slices.Reverse(lines)
	return lines
}

// several gives a value for each name that a line assigns.
func (r *resolver) several(line syntax.Assignment, names scope) []expr.Node {
	if len(line.Names) == 1 {
		return []expr.Node{r.translate(line.Value, names)}
	} else if line.Value.Kind != syntax.Call {
		r.problems.Add(line.Pos, "only a function can give several values at once")
	} else if f := r.function(line.Value); f != nil {
		return r.inline(f, line.Value, names, len(line.Names))
	} else {
		r.unknownFunction(line.Value)
	}
	return slices.Repeat([]expr.Node{expr.Zero}, len(line.Names))
}

func (r *resolver) unknownFunction(call *syntax.Expr) {
	r.problems.Add(call.Pos, call.Name+" is neither a declared name nor a built-in function",
		"write the formula out, or put it in "+call.Name+".m beside the model")
}
