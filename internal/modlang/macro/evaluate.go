package macro

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"dsgo/internal/files/text"
)

func (x *expander) lookup(name string) (value, bool) {
	x.read[name] = true
	for _, scope := range slices.Backward(x.arguments) {
		if v, ok := scope[name]; ok {
			return v, true
		}
	}
	v, ok := x.globals[name]
	return v, ok
}

func (x *expander) evaluate(t *term) (value, error) {
	x.depth++
	defer func() { x.depth-- }()
	if x.depth > 2*maxTerms {
		return value{}, errors.New("macro expressions are nested too deep")
	}
	v, err := x.compute(t)
	if err != nil {
		return v, err
	}
	if v.depth > MaxDepth {
		return v, fmt.Errorf("arrays are nested more than %d deep, which is dsgo's limit", MaxDepth)
	}
	if t.op == "name" {
		return v, x.spend(1)
	}
	return v, x.spend(1 + v.weight)
}

func (x *expander) condition(t *term) (bool, error) {
	v, err := x.evaluate(t)
	if err != nil {
		return false, err
	}
	return v.truth()
}

func (x *expander) compute(t *term) (value, error) {
	switch t.op {
	case "literal":
		return t.value, nil
	case "name":
		if v, ok := x.lookup(t.name); ok {
			return v, nil
		}
		hint := "define it with @#define or -D"
		if near := text.Nearest(t.name, slices.Sorted(maps.Keys(x.globals))); near != nil {
			hint = "did you mean " + strings.Join(near, " or ") + "?"
		}
		x.steps += len(x.globals)
		return value{}, fmt.Errorf("unknown macro variable %s: %s", t.name, hint)
	case "!", "&&", "||":
		holds, err := x.condition(t.args[0])
		if err == nil && t.op != "!" && holds == (t.op == "&&") {
			holds, err = x.condition(t.args[1])
		}
		return boolean(holds != (t.op == "!")), err
	case "collect":
		return x.collect(t.args[0], t.args[1])
	case "call":
		if strings.EqualFold(t.name, "defined") && len(t.args) == 1 && t.args[0].op == "name" {
			_, ok := x.lookup(t.args[0].name)
			return boolean(ok || x.functions[t.args[0].name] != nil), nil
		}
	}
	args := make([]value, len(t.args))
	for i, arg := range t.args {
		var err error
		if args[i], err = x.evaluate(arg); err != nil {
			return value{}, err
		}
	}
	return x.apply(t, args)
}

func (x *expander) apply(t *term, args []value) (value, error) {
	switch t.op {
	case "array":
		return collection(arrayKind, args), nil
	case "tuple":
		return collection(tupleKind, args), nil
	case "cast":
		if len(args) == 0 {
			return value{}, errors.New("a cast needs a value after it")
		}
		return args[0].cast(t.name)
	case "negate":
		return x.operate("-", number(0), args[0])
	case "index":
		return index(args[0], args[1:])
	case ":":
		return span(args)
	case "call":
		if definition := x.functions[t.name]; definition != nil {
			return x.call(definition, args)
		}
		if len(args) == 1 && strings.EqualFold(t.name, "sum") {
			x.steps += args[0].weight
		}
		return builtIn(t.name, args)
	}
	return x.operate(t.op, args[0], args[1])
}

func (x *expander) call(definition *term, args []value) (value, error) {
	head := definition.args[0]
	if len(args) != len(head.args) {
		return value{}, fmt.Errorf("the macro function %s takes %d arguments, not %d", head.name, len(head.args), len(args))
	}
	if len(x.arguments) >= MaxDepth {
		return value{}, fmt.Errorf("macro functions call one another more than %d deep, which is dsgo's limit", MaxDepth)
	}
	scope := map[string]value{}
	for i, arg := range head.args {
		scope[arg.name] = args[i]
	}
	x.arguments = append(x.arguments, scope)
	defer func() { x.arguments = x.arguments[:len(x.arguments)-1] }()
	return x.evaluate(definition.args[1])
}

// each runs body for the items of a loop or comprehension that meet its condition.
func (x *expander) each(loop *term, body func(item value) error) error {
	target, condition := loop.args[0], loop.args[2]
	array, err := x.evaluate(loop.args[1])
	if err != nil {
		return err
	} else if array.kind != arrayKind {
		return fmt.Errorf("a loop needs an array, not %v", array.kind)
	}
	scope := x.globals
	if len(x.arguments) > 0 {
		scope = x.arguments[len(x.arguments)-1]
	}
	for _, item := range array.items {
		if target.op == "name" {
			scope[target.name] = item
		} else if item.kind != tupleKind || len(item.items) != len(target.args) {
			return fmt.Errorf("each item of this loop must be a tuple of %d", len(target.args))
		}
		for i, name := range target.args {
			scope[name.name] = item.items[i]
		}
		holds, err := true, x.spend(1+len(target.args))
		if err == nil && condition != nil {
			holds, err = x.condition(condition)
		}
		if err == nil && holds {
			err = body(item)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (x *expander) collect(loop, result *term) (value, error) {
	var items []value
	err := x.each(loop, func(item value) (err error) {
		if result != nil {
			item, err = x.evaluate(result)
		}
		items = append(items, item)
		return err
	})
	return collection(arrayKind, items), err
}

// maxItems bounds a range or a product before it is built.
const maxItems = 1_000_000

var errTooLong = fmt.Errorf("this array would have more than %d items, which is dsgo's limit", maxItems)

func span(args []value) (value, error) {
	if slices.ContainsFunc(args, func(v value) bool { return v.kind != realKind }) {
		return value{}, errors.New("a range needs numbers")
	}
	from, step, to := args[0].number, 1.0, args[len(args)-1].number
	if len(args) == 3 {
		step = args[1].number
	}
	if step != 0 && (to-from)/step > maxItems {
		return value{}, errTooLong
	}
	var items []value
	for x := from; step > 0 && x <= to || step < 0 && x >= to; x += step {
		if items = append(items, number(x)); len(items) > maxItems {
			return value{}, errTooLong
		}
	}
	return collection(arrayKind, items), nil
}

func index(v value, subscripts []value) (value, error) {
	if v.kind < stringKind {
		return v, fmt.Errorf("%v cannot be indexed", v.kind)
	}
	var items []value
	var letters []byte
	length := max(len(v.items), len(v.text))
	for _, subscript := range subscripts {
		places, _ := subscript.cast("array")
		for _, place := range places.items {
			if i := place.number; place.kind != realKind || i != math.Trunc(i) || i < 1 || i > float64(length) {
				return v, fmt.Errorf("the index %s is not a whole number from 1 to %d", text.Shorten(place.String(), 40), length)
			} else if len(items)+len(letters) > maxItems {
				return v, errTooLong
			} else if v.kind == stringKind {
				letters = append(letters, v.text[int(i)-1])
			} else {
				items = append(items, v.items[int(i)-1])
			}
		}
	}
	if v.kind == stringKind {
		return str(string(letters)), nil
	} else if len(items) == 1 {
		return items[0], nil
	}
	return collection(arrayKind, items), nil
}
