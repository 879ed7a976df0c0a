package matlab

import (
	"math"
	"slices"

	"dsgo/internal/modlang/matlab/ast"
)

func isColon(v Value) bool { return v.Kind == Char && v.Len() == 1 && v.Data[0] == ':' }

// places turns a subscript into positions counted from zero, and gives the size that they need.
func places(subscript Value, size int) (at []int, needed int, ok bool) {
	if isColon(subscript) {
		at = make([]int, size)
		for i := range at {
			at[i] = i
		}
		return at, size, true
	}
	for i, x := range subscript.Data {
		switch {
		case subscript.Kind == Logical && x == 0:
			continue
		case subscript.Kind == Logical:
			x = float64(i + 1)
		case x < 1 || x > MaxElements || x != math.Trunc(x):
			return nil, 0, false
		}
		at, needed = append(at, int(x)-1), max(needed, int(x))
	}
	return at, needed, subscript.IsNumber()
}

// pick gathers elements of an array into one of the given shape.
func (v Value) pick(rows, cols int, source func(k int) int) Value {
	out := Value{Kind: v.Kind, Rows: rows, Cols: cols}
	for k := range rows * cols {
		if v.Kind == Cell {
			out.Items = append(out.Items, v.Items[source(k)])
		} else {
			out.Data = append(out.Data, v.Data[source(k)])
		}
	}
	return out
}

// reserveLike is reserve for an array like v, whose elements are much larger if it is a cell.
func (m *Machine) reserveLike(v Value, rows, cols int) bool {
	return m.reserve(rows, cols) && (v.Kind != Cell || m.reserve(16*rows, cols))
}

const badSubscript = "a subscript is out of range, or not a whole number"

func (m *Machine) index(base Value, subscripts []Value) Value {
	if v, ok := firstUnknown(append([]Value{base}, subscripts...)...); ok {
		return v
	}
	if len(subscripts) == 0 {
		return base
	} else if base.Kind == Array || len(subscripts) > 2 {
		return m.indexArray(base, subscripts)
	}
	if base.Kind > Cell {
		if x, _ := subscripts[0].Scalar(); x != 1 || len(subscripts) > 1 {
			return m.Fail("dsgo has no arrays of structs")
		}
		return base
	}
	if len(subscripts) == 2 {
		rows, height, ok1 := places(subscripts[0], base.Rows)
		cols, width, ok2 := places(subscripts[1], base.Cols)
		if !ok1 || !ok2 || height > base.Rows || width > base.Cols {
			return m.throw(badSubscript)
		} else if !m.reserveLike(base, len(rows), len(cols)) {
			return m.tooLarge()
		}
		return base.pick(len(rows), len(cols), func(k int) int { return rows[k%len(rows)] + base.Rows*cols[k/len(rows)] })
	}
	subscript := subscripts[0]
	at, needed, ok := places(subscript, base.Len())
	if !ok || needed > base.Len() {
		return m.throw(badSubscript)
	} else if !m.reserveLike(base, len(at), 1) || !m.Spend(subscript.Len()/8) {
		return m.tooLarge()
	}
	rows, cols := len(at), 1
	switch vector := subscript.Rows == 1 || subscript.Cols == 1; {
	case isColon(subscript) || vector && base.Cols == 1 && base.Rows != 1:
	case vector && base.Rows == 1 && base.Cols != 1, subscript.Rows == 1:
		rows, cols = 1, len(at)
	case subscript.Kind != Logical:
		rows, cols = subscript.Rows, subscript.Cols
	}
	return base.pick(rows, cols, func(k int) int { return at[k] })
}

// store assigns to a name, or to a part of it. With remove, the part is deleted.
func (m *Machine) store(target *ast.Node, v Value, remove bool) {
	var path []*ast.Node
	for n := target; n.Op != "name"; n = n.Args[0] {
		path = append(path, n)
	}
	slices.Reverse(path)
	name := target.Root()
	if m.Doubt != nil {
		v = Doubtful(m.Doubt)
	}
	if m.Hosted(name) && len(path) > 0 && path[0].Op == "." {
		field, ok := m.value(path[0].Args[1]).Text()
		if !ok || field == "" {
			m.refuse("dsgo cannot tell which field of " + name + " this sets")
			return
		}
		m.stop(m.host.Set(name, field, m.put(m.host.Get(name, field), path[1:], v, remove, false)))
		return
	}
	var old variable
	if known := m.table(name)[name]; known != nil && path != nil {
		old = *known
		m.Note(old.origins...)
	}
	inPlace := len(path) == 1 && path[0].Op != "." && !remove && !m.outlivesTrial(name)
	doubt := m.Doubt
	m.Doubt = nil // v carries the doubt, and the other fields of a struct stay known
	m.Assign(name, m.put(old.value, path, v, remove, inPlace && old.private))
	if m.Doubt = doubt; inPlace && !m.Hosted(name) {
		m.table(name)[name].private = true
	}
}

// put returns base with the part that path names set to v.
func (m *Machine) put(base Value, path []*ast.Node, v Value, remove, inPlace bool) Value {
	if len(path) == 0 {
		return v
	} else if base.Kind == Unknown {
		return base
	} else if base.Kind == Array {
		return m.Fail(noArrays)
	}
	step, rest := path[0], path[1:]
	if step.Op == "." {
		name, ok := m.value(step.Args[1]).Text()
		if !ok || base.Kind != Struct && base.Len() > 0 {
			return m.Fail("dsgo cannot set this field")
		}
		old, _ := base.Field(name)
		m.Spend(base.weight() / 8)
		return base.With(name, m.put(old, rest, v, remove, false))
	}
	subscripts := m.subscripts(base, step.Args[1:])
	switch {
	case step.Op == "{}":
		var old Value
		if len(rest) > 0 {
			if picked := m.index(base, subscripts); len(picked.Items) == 1 {
				old = picked.Items[0]
			}
		}
		v = Value{Kind: Cell, Rows: 1, Cols: 1, Items: []Value{m.put(old, rest, v, remove, false)}}
	case len(rest) > 0:
		return m.Fail("dsgo has no arrays of structs")
	case remove:
		return m.without(base, subscripts)
	case base.Kind == Cell && v.Kind != Cell:
		v = Value{Kind: Cell, Rows: 1, Cols: 1, Items: []Value{v}}
	}
	return m.assignAt(base, subscripts, v, inPlace)
}

func (m *Machine) assignAt(base Value, subscripts []Value, v Value, inPlace bool) Value {
	if unknown, ok := firstUnknown(append([]Value{v}, subscripts...)...); ok {
		return unknown
	}
	if base.Len() == 0 {
		base.Kind = v.Kind
	}
	if base.Kind > Cell || v.Kind > Cell || (base.Kind == Cell) != (v.Kind == Cell) || len(subscripts) == 0 || len(subscripts) > 2 {
		return m.Fail("dsgo cannot make this assignment")
	}
	at, rows, cols, ok := m.targets(base, subscripts, v)
	if !ok || v.Len() != 1 && v.Len() != len(at) {
		return m.throw("the two sides of this assignment do not fit")
	}
	if !inPlace || rows != base.Rows && base.Cols*cols != 1 {
		if !m.reserveLike(base, rows, cols) {
			return m.tooLarge()
		}
		base = base.resized(rows, cols)
	} else if more := rows*cols - base.Len(); more > 0 { // growth at the end, which a loop does again and again
		if rows*cols > MaxElements || !m.reserveLike(base, more, 1) {
			return m.tooLarge()
		}
		added := Value{Kind: base.Kind}.resized(more, 1)
		base.Data, base.Items = append(base.Data, added.Data...), append(base.Items, added.Items...)
	}
	if base.Rows, base.Cols = rows, cols; base.Kind != v.Kind {
		base.Kind = Numeric
	}
	for k, place := range at {
		if base.Kind == Cell {
			base.Items[place] = v.Items[k%v.Len()]
		} else {
			base.Data[place] = v.Data[k%v.Len()]
		}
	}
	return base
}

// targets gives the shape that base has after an assignment, and the places assigned in that shape.
func (m *Machine) targets(base Value, subscripts []Value, v Value) (at []int, rows, cols int, ok bool) {
	if len(subscripts) == 1 {
		at, needed, ok := places(subscripts[0], base.Len())
		switch m.Spend((len(at) + subscripts[0].Len()) / 8); {
		case needed <= base.Len():
			return at, base.Rows, base.Cols, ok
		case base.Rows <= 1:
			return at, 1, needed, ok
		}
		return at, needed, 1, ok && base.Cols == 1
	}
	height, width := base.Rows, base.Cols
	if height+width == 0 { // a colon into an empty matrix takes its length from the right side
		height, width = v.Rows, v.Cols
		if subscripts[0].Len() == 1 && subscripts[1].Len() == 1 && isColon(subscripts[0]) != isColon(subscripts[1]) {
			height, width = v.Len(), v.Len()
		}
	}
	down, rows, ok1 := places(subscripts[0], height)
	across, cols, ok2 := places(subscripts[1], width)
	rows, cols = max(rows, base.Rows), max(cols, base.Cols)
	if !m.reserve(len(down), len(across)) {
		return nil, 0, 0, false
	}
	for _, j := range across {
		for _, i := range down {
			at = append(at, i+j*rows)
		}
	}
	return at, rows, cols, ok1 && ok2
}

// resized copies v into the corner of a larger array.
func (v Value) resized(rows, cols int) Value {
	out := Value{Kind: v.Kind, Rows: rows, Cols: cols}
	if v.Kind == Cell {
		out.Items = make([]Value, rows*cols)
	} else {
		out.Data = make([]float64, rows*cols)
	}
	for j := range v.Cols * min(1, v.Rows) {
		if v.Kind == Cell {
			copy(out.Items[j*rows:], v.Items[j*v.Rows:][:v.Rows])
		} else {
			copy(out.Data[j*rows:], v.Data[j*v.Rows:][:v.Rows])
		}
	}
	return out
}

func (m *Machine) without(base Value, subscripts []Value) Value {
	others := func(subscript Value, size int) Value {
		at, needed, ok := places(subscript, size)
		if !ok || needed > size {
			return m.throw(badSubscript)
		}
		keep := Value{Kind: Logical, Rows: 1, Cols: size, Data: slices.Repeat([]float64{1}, size)}
		for _, i := range at {
			keep.Data[i] = 0
		}
		return keep
	}
	switch {
	case len(subscripts) == 1:
		return m.index(base, []Value{others(subscripts[0], base.Len())})
	case len(subscripts) == 2 && isColon(subscripts[0]):
		return m.index(base, []Value{colon, others(subscripts[1], base.Cols)})
	case len(subscripts) == 2 && isColon(subscripts[1]):
		return m.index(base, []Value{others(subscripts[0], base.Rows), colon})
	}
	return m.Fail("only whole rows or columns can be deleted")
}
