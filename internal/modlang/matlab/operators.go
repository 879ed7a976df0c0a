package matlab

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"dsgo/internal/num/expr"

	"dsgo/internal/modlang/matlab/ast"
)

var elementOps = map[string]expr.Op{"+": expr.Add, "-": expr.Sub, "*": expr.Mul, ".*": expr.Mul, "/": expr.Div, "./": expr.Div,
	"^": expr.Pow, ".^": expr.Pow, "<": expr.Less, "<=": expr.LessEqual, ">": expr.Greater, ">=": expr.GreaterEqual,
	"==": expr.Equal, "~=": expr.NotEqual, "!=": expr.NotEqual}

const complexResult = "the result is a complex number"

// Operate applies a binary operator.
func (m *Machine) Operate(op string, a, b Value) Value {
	switch {
	case !a.IsNumber() || !b.IsNumber():
		return m.notNumber(a, b)
	case op == `.\` || op == `\` && a.Len() == 1:
		return m.Operate("./", b, a)
	case op == "*" && a.Len() != 1 && b.Len() != 1:
		return m.product(a, b)
	case op == `\`:
		return m.solve(a, b)
	case op == "/" && b.Len() != 1:
		return m.transpose(m.solve(m.transpose(b), m.transpose(a)))
	case op == "^" && (a.Len() != 1 || b.Len() != 1):
		return m.matrixPower(a, b)
	case op == "&":
		return m.pairwise(a, b, Logical, func(x, y float64) float64 { return truth(x != 0 && y != 0).Data[0] })
	case op == "|":
		return m.pairwise(a, b, Logical, func(x, y float64) float64 { return truth(x != 0 || y != 0).Data[0] })
	}
	operation, kind, real := elementOps[op], Numeric, true
	if operation >= expr.Less {
		kind = Logical
	}
	result := m.pairwise(a, b, kind, func(x, y float64) float64 {
		real = real && (operation != expr.Pow || !(x < 0) || !(y > math.Floor(y)))
		return operation.Apply(x, y)
	})
	if !real {
		return m.Fail(complexResult)
	}
	return result
}

// pairwise combines two arrays element by element, repeating any dimension of length one.
func (m *Machine) pairwise(a, b Value, kind Kind, f func(x, y float64) float64) Value {
	fit := func(p, q int) int {
		if p == 1 {
			return q
		} else if q != 1 && p != q {
			return -1
		}
		return p
	}
	rows, cols := fit(a.Rows, b.Rows), fit(a.Cols, b.Cols)
	if rows < 0 || cols < 0 {
		return m.Fail("the sizes of these arrays do not agree")
	} else if !m.reserve(rows, cols) || !m.Spend(rows*cols/8) {
		return m.tooLarge()
	}
	v := Matrix(rows, cols, func(i, j int) float64 { return f(a.At(i%a.Rows, j%a.Cols), b.At(i%b.Rows, j%b.Cols)) })
	v.Kind = kind
	return v
}

func (m *Machine) transpose(v Value) Value {
	if v.Kind > Cell {
		return v
	} else if !m.reserveLike(v, v.Rows, v.Cols) {
		return m.tooLarge()
	}
	return v.pick(v.Cols, v.Rows, func(k int) int { return k/v.Cols + k%v.Cols*v.Rows })
}

func (v Value) dense() mat.Matrix { return mat.NewDense(v.Cols, v.Rows, v.Data).T() }

func fromDense(d mat.Matrix) Value {
	rows, cols := d.Dims()
	return Matrix(rows, cols, d.At)
}

// reserveProduct counts the work of a product or factorisation, and reports whether it may be done.
func (m *Machine) reserveProduct(v Value, cols int) bool {
	return m.reserve(max(v.Rows, v.Cols), cols) && m.Spend(v.Len()*cols/32)
}

func (m *Machine) product(a, b Value) Value {
	switch {
	case a.Cols != b.Rows:
		return m.Fail("the sizes of these matrices do not agree")
	case !m.reserveProduct(a, b.Cols):
		return m.tooLarge()
	}
	return Matrix(a.Rows, b.Cols, func(i, j int) (sum float64) {
		for k := range a.Cols {
			sum += a.At(i, k) * b.At(k, j)
		}
		return sum
	})
}

func finite(v Value) bool {
	return v.IsNumber() && v.Len() > 0 && !slices.ContainsFunc(v.Data, func(x float64) bool { return math.IsNaN(x - x) })
}

func (m *Machine) solve(a, b Value) Value {
	var x mat.Dense
	switch {
	case !finite(a) || !finite(b):
		return m.notNumber(a, b)
	case a.Rows != b.Rows || a.Rows < a.Cols:
		return m.Fail("the sizes of these matrices do not agree")
	case !m.reserveProduct(a, a.Rows+b.Cols):
		return m.tooLarge()
	case x.Solve(a.dense(), b.dense()) != nil:
		return m.Fail("this matrix is singular")
	}
	return fromDense(&x)
}

func identity(rows, cols int) Value {
	return Matrix(rows, cols, func(i, j int) float64 { return expr.Equal.Apply(float64(i), float64(j)) })
}

func (m *Machine) matrixPower(a, b Value) Value {
	power, ok := b.Scalar()
	if !ok || a.Rows != a.Cols || power != math.Trunc(power) || math.Abs(power) > 1e9 {
		return m.Fail("dsgo raises only square matrices to whole powers")
	}
	result := identity(a.Rows, a.Rows)
	if power < 0 {
		a = m.solve(a, result)
	}
	for n := int(math.Abs(power)); n > 0; n /= 2 {
		if n%2 == 1 {
			result = m.Operate("*", result, a)
		}
		a = m.Operate("*", a, a)
	}
	return result
}

// assemble evaluates [a b; c d] or {a b; c d}.
func (m *Machine) assemble(n *ast.Node) Value {
	var rows []Value
	for _, line := range n.Args {
		items := m.list(line.Args)
		if n.Op == "cell" {
			for i, item := range items {
				items[i] = Value{Kind: Cell, Rows: 1, Cols: 1, Items: []Value{item}}
			}
		}
		rows = append(rows, m.Beside(items))
	}
	v := m.stack(rows)
	if n.Op == "cell" && v.Kind != Unknown {
		v.Kind = Cell
	}
	return v
}

// Beside joins arrays side by side.
func (m *Machine) Beside(parts []Value) Value {
	if v, ok := firstUnknown(parts...); ok {
		return v
	} else if len(parts) == 1 {
		return parts[0]
	}
	var out Value
	for i, part := range parts {
		if i == 0 || part.Kind > out.Kind && part.Kind != Logical || out.Kind == Logical {
			out.Kind = part.Kind
		}
	}
	for _, part := range parts {
		if part.Len() == 0 {
			continue
		} else if out.Kind == Cell && part.Kind != Cell {
			part = Value{Rows: 1, Cols: 1, Items: []Value{part}}
		}
		if out.Kind > Cell || out.Cols > 0 && part.Rows != out.Rows {
			return m.Fail("these arrays cannot be joined")
		} else if out.Len()+part.Len() > MaxElements || !m.reserveLike(out, part.Rows, part.Cols) {
			return m.tooLarge()
		}
		out.Rows, out.Cols = part.Rows, out.Cols+part.Cols
		out.Data, out.Items = append(out.Data, part.Data...), append(out.Items, part.Items...)
	}
	return out
}

// stack joins arrays one above another.
func (m *Machine) stack(parts []Value) Value {
	if len(parts) == 1 {
		return parts[0]
	}
	anyCell := slices.ContainsFunc(parts, func(v Value) bool { return v.Kind == Cell })
	turned := make([]Value, len(parts))
	for i, part := range parts {
		if turned[i] = part; part.Kind == Cell || !anyCell {
			turned[i] = m.transpose(part)
		}
	}
	return m.transpose(m.Beside(turned))
}
