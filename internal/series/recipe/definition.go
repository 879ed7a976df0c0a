package recipe

import (
	"errors"
	"fmt"
	"slices"

	"dsgo/internal/series/calendar"
	"dsgo/internal/series/frame"
)

// A Definition is one line that stands outside a recipe, to be worked out on many sets of series:
//
//	[let] NAME ["TITLE"] = FORMULA
type Definition struct {
	Name, Title string
	Helper      bool // it starts with let

	formula tokens
}

// ParseDefinition reads a line. Faults within its formula show when it is worked out.
func ParseDefinition(line string) (*Definition, error) {
	statements, err := scan(line)
	if e, ok := errors.AsType[*frame.LineError](err); ok {
		return nil, e.Err
	}
	wrong := errors.New(`write one NAME = FORMULA, such as: annual = sum(dy, 4)`)
	if len(statements) != 1 {
		return nil, wrong
	}
	t := tokens(statements[0])
	d := &Definition{Helper: t[1].kind == nameToken && t.accept("let")}
	name := t.next()
	if t.peek().kind == textToken {
		d.Title = t.next().text
	}
	if name.kind != nameToken || !t.accept("=") {
		return nil, wrong
	}
	d.Name, d.formula = name.text, t
	return d, nil
}

// Names lists what the formula refers to, other than functions.
func (d *Definition) Names() (names []string) {
	for i, t := range d.formula {
		if t.kind != nameToken || slices.Contains(names, t.text) {
			continue
		}
		if _, known := functions[t.text]; !known || d.formula[i+1].text != "(" {
			names = append(names, t.text)
		}
	}
	return names
}

// Called reports whether the formula uses a name as it would a function.
func (d *Definition) Called(name string) bool {
	for i, t := range d.formula {
		if t.kind == nameToken && t.text == name && d.formula[i+1].text == "(" {
			return true
		}
	}
	return false
}

// Inputs are what definitions refer to by name.
type Inputs struct {
	First   calendar.Date // of every series
	Sample  int           // the number of first periods over which means and trends are fitted
	Series  map[string][]float64
	Numbers map[string]float64
}

// Evaluate works out definitions in turn, and returns the last one's values with their first date. A number has neither.
func Evaluate(definitions []*Definition, in Inputs) (first calendar.Date, values []float64, err error) {
	sc := &scope{defined: map[string]value{}, sample: &span{in.First, in.First.Add(in.Sample - 1)}, out: &frame.Frame{}}
	for name, values := range in.Series {
		sc.defined[name] = series{first: in.First, values: values}
	}
	for name, x := range in.Numbers {
		sc.defined[name] = constant(x)
	}
	var v value
	for _, d := range definitions {
		t := d.formula
		if v, err = sc.sum(&t); err != nil {
			return first, nil, err
		} else if t.peek().kind != endToken {
			return first, nil, fmt.Errorf("expected the end of the formula, but found %s", t.peek())
		}
		sc.defined[d.Name] = v
	}
	s, _ := v.(series)
	return s.first, s.values, nil
}
