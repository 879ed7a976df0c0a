package macro

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"dsgo/internal/num/expr"
)

var arithmetic = map[string]expr.Op{"+": expr.Add, "-": expr.Sub, "*": expr.Mul, "/": expr.Div, "^": expr.Pow}
var comparisons = map[string]expr.Op{"<": expr.Less, "<=": expr.LessEqual, ">": expr.Greater, ">=": expr.GreaterEqual}

func (x *expander) operate(op string, a, b value) (value, error) {
	if err := x.spend(a.weight + b.weight); err != nil {
		return a, err
	}
	both := func(k kind) bool { return a.kind == k && b.kind == k }
	compute, isArithmetic := arithmetic[op]
	compare, isComparison := comparisons[op]
	switch {
	case op == "==" || op == "!=":
		return boolean(a.equals(b) == (op == "==")), nil
	case op == "in" && b.kind >= tupleKind:
		return boolean(slices.ContainsFunc(b.items, a.equals)), nil
	case isArithmetic && both(realKind):
		return number(compute.Apply(a.number, b.number)), nil
	case isComparison && both(realKind):
		return boolean(compare.Apply(a.number, b.number) != 0), nil
	case isComparison && both(stringKind):
		return boolean(compare.Apply(float64(strings.Compare(a.text, b.text)), 0) != 0), nil
	case op == "+" && both(stringKind):
		return str(a.text + b.text), nil
	case op == "+" && both(arrayKind):
		return collection(arrayKind, slices.Concat(a.items, b.items)), nil
	case op == "*" && both(arrayKind):
		return x.product(a, b)
	case op == "^" && a.kind == arrayKind && b.kind == realKind && b.number >= 1 && b.number == math.Trunc(b.number):
		power, err := a, error(nil)
		for i := 1.0; i < b.number && err == nil; i++ {
			power, err = x.product(power, a)
		}
		return power, err
	case (op == "-" || op == "|" || op == "&") && both(arrayKind):
		return combine(op, a.items, b.items), nil
	}
	return a, fmt.Errorf("%s does not apply to %v and %v", op, a.kind, b.kind)
}

// combine gives the difference, union or intersection of two arrays.
func combine(op string, a, b []value) value {
	if op == "-" {
		a, b = b, a
	}
	type key struct {
		kind kind
		text string
	}
	inA := map[key]bool{}
	for _, item := range a {
		inA[key{item.kind, item.String()}] = true
	}
	var items []value
	if op == "|" {
		items = slices.Clone(a)
	}
	for _, item := range b {
		if k := (key{item.kind, item.String()}); inA[k] == (op == "&") {
			items = append(items, item)
			inA[k] = inA[k] || op == "|"
		}
	}
	return collection(arrayKind, items)
}

func (x *expander) product(a, b value) (value, error) {
	if len(a.items)*len(b.items) >= maxItems {
		return a, errTooLong
	}
	parts := func(v value) []value {
		if v.kind == tupleKind {
			return v.items
		}
		return []value{v}
	}
	var items []value
	for _, left := range a.items {
		for _, right := range b.items {
			tuple := collection(tupleKind, slices.Concat(parts(left), parts(right)))
			if err := x.spend(tuple.weight); err != nil {
				return a, err
			}
			items = append(items, tuple)
		}
	}
	return collection(arrayKind, items), x.spend(1)
}

var functions = func() map[string]func(float64) float64 {
	table := map[string]func(float64) float64{"ln": math.Log, "floor": math.Floor, "ceil": math.Ceil, "trunc": math.Trunc,
		"round": math.Round, "gamma": math.Gamma, "lgamma": func(x float64) float64 { y, _ := math.Lgamma(x); return y }}
	for op := expr.Exp; op <= expr.NormPDF; op++ {
		table[op.String()] = func(x float64) float64 { return op.Apply(x, 0) }
	}
	return table
}()

var pairFunctions = map[string]func(a, b float64) float64{"max": math.Max, "min": math.Min, "mod": math.Mod}

var kindTests = map[string]kind{"isboolean": boolKind, "isreal": realKind, "isstring": stringKind, "istuple": tupleKind,
	"isarray": arrayKind}

func builtIn(written string, args []value) (value, error) {
	name := strings.ToLower(written)
	allReal := func(values []value) bool {
		return !slices.ContainsFunc(values, func(v value) bool { return v.kind != realKind })
	}
	k, isTest := kindTests[name]
	switch count := len(args); {
	case count == 1 && isTest:
		return boolean(args[0].kind == k), nil
	case count == 1 && name == "length" && args[0].kind >= stringKind:
		return number(float64(len(args[0].items) + len(args[0].text))), nil
	case count == 1 && (name == "isempty" || name == "empty") && args[0].kind >= stringKind:
		return boolean(len(args[0].items)+len(args[0].text) == 0), nil
	case count == 1 && name == "sum" && args[0].kind == arrayKind && allReal(args[0].items):
		var sum float64
		for _, item := range args[0].items {
			sum += item.number
		}
		return number(sum), nil
	case !allReal(args):
	case count == 1 && functions[name] != nil:
		return number(functions[name](args[0].number)), nil
	case count == 2 && pairFunctions[name] != nil:
		return number(pairFunctions[name](args[0].number, args[1].number)), nil
	case count == 3 && name == "normcdf":
		return number(functions[name]((args[0].number - args[1].number) / args[2].number)), nil
	case count == 3 && name == "normpdf":
		return number(functions[name]((args[0].number-args[1].number)/args[2].number) / args[2].number), nil
	}
	return value{}, fmt.Errorf("there is no macro function %s for these %d arguments", written, len(args))
}
