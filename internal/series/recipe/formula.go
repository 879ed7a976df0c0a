package recipe

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"dsgo/internal/num"
	"dsgo/internal/series/calendar"
)

// Formulas are worked out as they are read, by recursive descent.

var operators = map[string]func(a, b float64) float64{
	"+": func(a, b float64) float64 { return a + b },
	"-": func(a, b float64) float64 { return a - b },
	"*": func(a, b float64) float64 { return a * b },
	"/": func(a, b float64) float64 { return a / b },
	"^": math.Pow,
}

func (sc *scope) sum(t *tokens) (value, error) { return sc.chain(t, "+", "-", sc.product) }

func (sc *scope) product(t *tokens) (value, error) { return sc.chain(t, "*", "/", sc.signed) }

func (sc *scope) chain(t *tokens, one, other string, operand func(*tokens) (value, error)) (value, error) {
	left, err := operand(t)
	for sign := t.peek().text; err == nil && (t.accept(one) || t.accept(other)); sign = t.peek().text {
		var right value
		if right, err = operand(t); err == nil {
			left, err = sc.operate(sign, left, right)
		}
	}
	return left, err
}

// signed reads a power, perhaps with a sign: -x^2 is -(x^2).
func (sc *scope) signed(t *tokens) (value, error) {
	defer func() { sc.depth-- }()
	if sc.depth++; sc.depth > maxDepth {
		return nil, fmt.Errorf("the formula nests more than %d deep", maxDepth)
	}
	var left value = constant(0)
	sign := t.peek().text
	if !t.accept("-") && !t.accept("+") {
		var err error
		if left, err = sc.primary(t); err != nil || !t.accept("^") {
			return left, err
		}
		sign = "^"
	}
	right, err := sc.signed(t)
	if err != nil {
		return nil, err
	}
	return sc.operate(sign, left, right)
}

func (sc *scope) primary(t *tokens) (value, error) {
	if t.accept("(") {
		v, err := sc.sum(t)
		if err != nil {
			return nil, err
		}
		return v, t.expect(")")
	}
	switch first := t.next(); first.kind {
	case numberToken:
		x, err := strconv.ParseFloat(first.text, 64)
		if err != nil {
			return nil, fmt.Errorf("%s is too large a number", first)
		}
		return constant(x), nil
	case dateToken:
		d, err := parseDate(first)
		return date(d), err
	case textToken:
		return word(first.text), nil
	case nameToken:
		return sc.named(first.text, t)
	default:
		return nil, fmt.Errorf("expected a series, a number or a function, but found %s", first)
	}
}

func (sc *scope) named(name string, t *tokens) (value, error) {
	switch {
	case t.accept("("):
		return sc.call(name, t)
	case t.accept("."):
		if t.peek().kind != nameToken {
			return nil, fmt.Errorf("expected a series' name after the dot, but found %s", t.peek())
		}
		return sc.choose(name, []string{t.next().text})
	case t.accept("["):
		var parts []string
		for more := true; more; more = t.accept(",") {
			if t.peek().kind != textToken {
				return nil, fmt.Errorf("expected a series' name in quotes, but found %s", t.peek())
			}
			parts = append(parts, t.next().text)
		}
		if err := t.expect("]"); err != nil {
			return nil, err
		}
		return sc.choose(name, parts)
	}
	return sc.lookUp(name)
}

func (sc *scope) operate(sign string, left, right value) (value, error) {
	return sc.apply(operators[sign], left, right, func(a, b float64) string { return fmt.Sprintf("%g %s %g", a, sign, b) })
}

// apply works out f period by period, where both operands have a value.
// A result that is not finite is an error within the sample, and missing outside it.
func (sc *scope) apply(f func(a, b float64) float64, left, right value, show func(a, b float64) string) (value, error) {
	var readers [2]func(n int) float64
	var shape *series
	var common span
	for i, v := range []value{left, right} {
		switch v := v.(type) {
		case constant:
			readers[i] = func(int) float64 { return float64(v) }
		case series:
			readers[i] = v.at
			if shape == nil {
				shape, common = &series{first: v.first, dummy: v.dummy}, v.span()
			} else if a, b := shape.first.Frequency, v.first.Frequency; a != b {
				return nil, mixedFrequencies(a, b)
			}
			shape.dummy, common = shape.dummy && v.dummy, common.overlap(v.span())
		default:
			return nil, fmt.Errorf("cannot calculate with %s", v.describe())
		}
	}
	if shape == nil {
		a, b := readers[0](0), readers[1](0)
		if x := f(a, b); num.Finite(x) {
			return constant(x), nil
		}
		return nil, fmt.Errorf("%s has no finite value", show(a, b))
	}
	if common.len() == 0 {
		return nil, errors.New("the two series have no period in common")
	}
	out, err := sc.newSeries(common)
	if err != nil {
		return nil, err
	}
	sample, err := sc.sampled(out)
	for i := 0; i < len(out.values) && err == nil; i++ {
		d := common.first.Add(i)
		a, b := readers[0](d.N), readers[1](d.N)
		switch x := f(a, b); {
		case math.IsNaN(a) || math.IsNaN(b):
		case num.Finite(x):
			out.values[i] = x
		case sample.holds(d.N):
			err = fmt.Errorf("in %s, %s has no finite value\n"+
				"  check the data there, or leave that period out with sample or window", d, show(a, b))
		}
	}
	out.dummy = shape.dummy
	return out, err
}

func mixedFrequencies(a, b calendar.Frequency) error {
	if coarser := min(a, b); coarser != calendar.Undated && coarser != calendar.HalfYearly {
		return fmt.Errorf("a series that is %s meets one that is %s\n  convert the %s one with %s(...)", a, b, max(a, b), coarser)
	}
	return fmt.Errorf("a series that is %s meets one that is %s", a, b)
}
