package matlab

import (
	"maps"
	"math"
	"slices"
)

// colon is a lone colon among subscripts.
var colon = Text(":")

func (m *Machine) value(n *node) Value {
	values := m.values(n, 1)
	if len(values) == 0 {
		return m.Fail("this expression has no value")
	}
	return values[0]
}

// values evaluates an expression. A call gives as many values as are wanted, and c{:} as many as it holds.
func (m *Machine) values(n *node, wanted int) []Value {
	if !m.Spend(1) {
		return []Value{m.Fail("the run has stopped")}
	}
	switch n.op {
	case "name":
		if v := m.table(n.name)[n.name]; v != nil {
			v.private = false
			m.Note(v.origins...)
			return []Value{v.value}
		} else if m.hosted(n.name) {
			return []Value{m.host.Get(n.name, "")}
		} else if n.name == "end" && len(m.ends) > 0 && m.ends[len(m.ends)-1] >= 0 {
			return []Value{Scalar(float64(m.ends[len(m.ends)-1]))}
		}
		return m.call(n.name, nil, wanted)
	case "()":
		return m.parentheses(n, wanted)
	case "{}":
		base := m.value(n.args[0])
		picked := m.index(base, m.subscripts(base, n.args[1:]))
		if picked.Kind == Cell {
			return picked.Items
		} else if picked.Kind != Unknown {
			picked = m.Fail("braces index only a cell")
		}
		return []Value{picked}
	}
	return []Value{m.single(n)}
}

func (m *Machine) parentheses(n *node, wanted int) []Value {
	var base Value
	switch head := n.args[0]; {
	case head.op == "name" && !m.isVariable(head.name):
		return m.call(head.name, m.list(n.args[1:]), wanted)
	case head.op == "name" && !m.hosted(head.name) && len(n.args) > 1:
		v := m.table(head.name)[head.name] // indexing copies, so the variable stays private
		base = v.value
		m.Note(v.origins...)
	default:
		base = m.value(head)
	}
	if base.Kind == Function {
		return m.callClosure(base.closure, m.list(n.args[1:]), wanted)
	}
	return []Value{m.index(base, m.subscripts(base, n.args[1:]))}
}

func (m *Machine) list(nodes []*node) []Value {
	values := make([]Value, 0, len(nodes))
	for _, n := range nodes {
		values = append(values, m.values(n, 1)...)
	}
	return values
}

func (m *Machine) subscripts(base Value, nodes []*node) []Value {
	var values []Value
	for i, n := range nodes {
		end := base.Len()
		if base.Kind == Unknown {
			end = -1
		} else if len(nodes) > 1 {
			end = []int{base.Rows, base.Cols, 1}[min(i, 2)]
		}
		m.ends = append(m.ends, end)
		values = append(values, m.values(n, 1)...)
		m.ends = m.ends[:len(m.ends)-1]
	}
	return values
}

func (m *Machine) single(n *node) Value {
	switch n.op {
	case "literal":
		return *n.value
	case "all":
		return colon
	case "bad":
		return m.Fail("dsgo cannot read this MATLAB expression")
	case ".":
		return m.field(n)
	case "matrix", "cell":
		return m.assemble(n)
	case "handle":
		return Value{Kind: Function, Rows: 1, Cols: 1, closure: &closure{name: n.name, program: m.scope.program}}
	case "lambda":
		return m.lambda(n)
	case "&&", "||":
		left := m.value(n.args[0])
		if left.IsNumber() && (left.Len() > 0 && !slices.Contains(left.Data, 0)) == (n.op == "&&") {
			left = m.value(n.args[1])
		}
		if !left.IsNumber() {
			return m.notNumber(left)
		}
		return truth(left.Len() > 0 && !slices.Contains(left.Data, 0))
	case "range":
		if len(n.args) == 2 {
			return m.span(m.value(n.args[0]), Scalar(1), m.value(n.args[1]))
		}
		return m.span(m.value(n.args[0]), m.value(n.args[1]), m.value(n.args[2]))
	case "negate":
		return m.Operate("*", Scalar(-1), m.value(n.args[0]))
	case "~":
		return m.Operate("==", Scalar(0), m.value(n.args[0]))
	case "'":
		return m.transpose(m.value(n.args[0]))
	}
	return m.Operate(n.op, m.value(n.args[0]), m.value(n.args[1]))
}

func (m *Machine) notNumber(values ...Value) Value {
	if v, ok := firstUnknown(values...); ok {
		return v
	}
	return m.Fail("a number must stand here")
}

func (m *Machine) field(n *node) Value {
	key := m.value(n.args[1])
	name, ok := key.Text()
	if !ok || name == "" {
		return m.Fail("the name of this field is not known")
	}
	if base := n.args[0]; base.op == "name" && m.hosted(base.name) {
		v := m.host.Get(base.name, name)
		m.Spend(v.weight() / 8)
		return v
	}
	base := m.value(n.args[0])
	if field, ok := base.Field(name); ok {
		m.Spend(len(base.Names) / 16)
		return field
	} else if base.Kind == Unknown {
		return base
	}
	return m.Fail("there is no field " + name)
}

func (m *Machine) lambda(n *node) Value {
	c := &closure{body: n.args[len(n.args)-1], captured: map[string]*variable{}, program: m.scope.program}
	for _, input := range n.args[:len(n.args)-1] {
		c.inputs = append(c.inputs, input.name)
	}
	var capture func(*node)
	capture = func(n *node) {
		if m.Spend(1) && n.op == "name" && m.isVariable(n.name) {
			c.captured[n.name] = &variable{value: m.value(n)}
		}
		for _, arg := range n.args {
			capture(arg)
		}
	}
	capture(c.body)
	m.Spend(20 + 5*len(c.captured))
	return Value{Kind: Function, Rows: 1, Cols: 1, closure: c}
}

// A closure is a handle to a named function, or an anonymous function with the values it saw.
type closure struct {
	name     string
	inputs   []string
	body     *node
	captured map[string]*variable
	program  *Program
}

func (m *Machine) callClosure(c *closure, args []Value, wanted int) (results []Value) {
	s := newScope(c.program)
	maps.Copy(s.variables, c.captured)
	for i, arg := range args[:min(len(args), len(c.inputs))] {
		s.variables[c.inputs[i]] = &variable{value: arg}
	}
	m.enter(s, func() {
		if c.body == nil {
			results = m.call(c.name, args, wanted)
		} else {
			results = m.values(c.body, wanted)
		}
	})
	return results
}

func (m *Machine) span(first, step, last Value) Value {
	from, ok1 := first.Scalar()
	by, ok2 := step.Scalar()
	to, ok3 := last.Scalar()
	count := math.Floor((to-from)/by*(1+1e-15)) + 1
	switch {
	case !ok1 || !ok2 || !ok3 || math.IsNaN(from+by+to):
		return m.notNumber(first, step, last)
	case by == 0 || count < 1:
		return row(nil)
	case !(count <= MaxElements) || !m.room(1, int(count)):
		return m.tooLarge()
	}
	return Matrix(1, int(count), func(_, j int) float64 { return from + float64(j)*by })
}
