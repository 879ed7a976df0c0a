package matlab

import (
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"dsgo/internal/modlang/matlab/tape"
	"dsgo/internal/num/expr"

	"dsgo/internal/modlang/matlab/ast"
)

// operations are the operators that work element by element.
var operations = func() map[string]*tape.Operation {
	power := &tape.Operation{Real: expr.Pow.Apply, Widens: true, Complex: func(a, b complex128) complex128 {
		if b == 2 {
			return a * a
		}
		return cmplx.Pow(a, b)
	}}
	all := map[string]*tape.Operation{"+": tape.Add, "-": tape.Sub, "*": tape.Mul, ".*": tape.Mul, "/": tape.Div, "./": tape.Div,
		"^": power, ".^": power,
		"==": test(func(a, b complex128) bool { return a == b }), "~=": test(func(a, b complex128) bool { return a != b }),
		"&": test(func(a, b complex128) bool { return a != 0 && b != 0 }), "|": test(func(a, b complex128) bool { return a != 0 || b != 0 })}
	for op := expr.Less; op <= expr.GreaterEqual; op++ { // MATLAB orders complex numbers by their real parts
		all[op.String()] = test(func(a, b complex128) bool { return op.Apply(real(a), real(b)) != 0 })
	}
	all["!="] = all["~="]
	return all
}()

// test makes an operation whose result is 1 or 0.
func test(holds func(a, b complex128) bool) *tape.Operation {
	return &tape.Operation{Real: func(a, b float64) float64 { return number(holds(complex(a, 0), complex(b, 0))) },
		Complex: func(a, b complex128) complex128 { return complex(number(holds(a, b)), 0) }}
}

const complexResult = "the result is a complex number"

// Operate applies a binary operator.
func (m *Machine) Operate(op string, a, b Value) Value {
	switch {
	case !a.IsNumber() || !b.IsNumber():
		return m.notNumber(a, b)
	case op == `.\` || op == `\` && a.Len() == 1:
		return m.Operate("./", b, a)
	case op == "*" && a.Len() != 1 && b.Len() != 1:
		return m.ofMatrices(m.product, a, b)
	case op == `\`:
		return m.ofMatrices(m.solve, a, b)
	case op == "/" && b.Len() != 1:
		return m.transpose(m.ofMatrices(m.solve, m.transpose(b), m.transpose(a)))
	case op == "^" && (a.Len() != 1 || b.Len() != 1):
		return m.ofMatrices(m.matrixPower, a, b)
	case strings.ContainsAny(op, "<>=&|"):
		return m.elementwise(operations[op], a, b, Logical)
	}
	return m.elementwise(operations[op], a, b, Numeric)
}

func (m *Machine) ofMatrices(f func(a, b Value) Value, a, b Value) Value {
	return m.opaque([]Value{a, b}, func(v []Value) []Value { return one(f(v[0], v[1])) })[0]
}

// elementwise is pairwise for numbers that may be traced or complex. In a script, a complex result is unknown.
func (m *Machine) elementwise(op *tape.Operation, a, b Value, kind Kind) Value {
	if !a.IsNumber() || !b.IsNumber() {
		return m.notNumber(a, b)
	}
	return m.realUnlessStrict(m.pairwise(a, b, kind, func(x, y float64) float64 { return m.apply(op, x, y) }))
}

func (m *Machine) realUnlessStrict(v Value) Value {
	if !m.strict && slices.ContainsFunc(v.Data, tape.IsComplex) {
		m.tape.Release(0)
		return m.Fail(complexResult)
	}
	return v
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
		return m.throw("the sizes of these arrays do not agree")
	} else if !m.reserve(rows, cols) || !m.Spend(rows*cols/8) {
		return m.tooLarge()
	}
	v := Matrix(rows, cols, func(i, j int) float64 { return f(a.At(i%a.Rows, j%a.Cols), b.At(i%b.Rows, j%b.Cols)) })
	v.Kind = kind
	return v
}

func (m *Machine) transpose(v Value) Value {
	if v.Kind == Array {
		return m.notNumber(v)
	} else if v.Kind > Cell {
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
		return m.throw("the sizes of these matrices do not agree")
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
	case !a.IsNumber() || !b.IsNumber() || a.Len()*b.Len() == 0:
		return m.notNumber(a, b)
	case !finite(a) || !finite(b):
		return m.throw("this matrix holds NaN or an infinity")
	case a.Rows != b.Rows || a.Rows < a.Cols:
		return m.Fail("the sizes of these matrices do not agree")
	case !m.reserveProduct(a, a.Rows+b.Cols):
		return m.tooLarge()
	case x.Solve(a.dense(), b.dense()) != nil:
		return m.throw("this matrix is singular")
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
	if out.Kind == Char {
		return m.guard(out)[0]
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
