package matlab

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A file may calibrate a parameter as the root of an equation. Solvers differ in which of several roots they find,
// so dsgo takes only a root that any of them would: the one change of sign in an interval, or the point to which
// Newton's method falls straight from the guess.
func init() {
	actions["fzero"], actions["fsolve"], actions["csolve"] = solver("fzero"), solver("fsolve"), solver("csolve")
	for _, name := range []string{"optimset", "optimoptions"} {
		actions[name] = func(*Machine, []Value, int) []Value { return one(Value{Kind: Struct, Rows: 1, Cols: 1}) }
	}
}

func solver(name string) builtIn {
	return func(m *Machine, args []Value, _ int) []Value {
		if len(args) < 2 || !finite(args[1]) || args[1].Len() > 200 {
			return one(m.notNumber(args...))
		}
		extra := args[min(len(args), map[string]int{"fzero": 3, "fsolve": 3, "csolve": 5}[name]):]
		guess, failures := args[1], m.failures
		var unknown *Value
		f := func(x []float64) []float64 {
			at := Value{Rows: guess.Rows, Cols: guess.Cols, Data: slices.Clone(x)}
			if len(x) == 1 {
				at = Scalar(x[0])
			}
			y := append(callByName(m, slices.Concat([]Value{args[0], at}, extra), 1), Value{})[0]
			if y.Kind == Unknown {
				unknown = &y
			}
			if !finite(y) || y.Len() != len(x) {
				return nil
			}
			return slices.Clone(y.Data)
		}
		var root []float64
		if name == "fzero" && guess.Len() == 2 {
			root, guess = bisect(f, guess.Data[0], guess.Data[1]), Scalar(0)
		} else {
			root = m.newton(f, slices.Clone(guess.Data))
		}
		if root == nil && unknown != nil {
			return one(*unknown)
		} else if root == nil {
			return one(m.Fail("dsgo finds no root that " + name + " would be sure to find"))
		}
		residual := Column(f(root)) // last, so that any globals which the function sets are those of the root
		m.failures, guess.Data = failures, root
		if name == "csolve" {
			return []Value{guess, Scalar(0)}
		}
		return []Value{guess, residual, Scalar(1)}
	}
}

func bisect(f func([]float64) []float64, low, high float64) []float64 {
	const pieces = 64
	sign := func(x float64) float64 { return math.Copysign(1, append(f([]float64{x}), math.NaN())[0]) }
	from, width, changes := low, (high-low)/pieces, 0
	for i := range pieces {
		if a, b := from+float64(i)*width, from+float64(i+1)*width; sign(a) != sign(b) {
			low, high, changes = a, b, changes+1
		}
	}
	if changes != 1 {
		return nil
	}
	for range 100 {
		if middle := (low + high) / 2; sign(middle) == sign(low) {
			low = middle
		} else {
			high = middle
		}
	}
	if y := f([]float64{low}); y == nil || math.Abs(y[0]) > 1e-6 {
		return nil
	}
	return []float64{low}
}

func (m *Machine) newton(f func([]float64) []float64, x []float64) []float64 {
	n, y := len(x), f(x)
	for iteration := 0; y != nil && iteration < 100; iteration++ {
		size := floats.Norm(y, 2)
		if size < 1e-14 {
			return x
		}
		jacobian := Value{Rows: n, Cols: n}
		for j := range n {
			moved, h := slices.Clone(x), 1e-7*max(math.Abs(x[j]), 0.01)
			moved[j] += h
			column := f(moved)
			if column == nil {
				return nil
			}
			floats.Sub(column, y)
			jacobian.Data = append(jacobian.Data, floats.ScaleTo(column, 1/h, column)...)
		}
		step := m.solve(jacobian, Column(y))
		var next, value []float64
		for share := 1.0; step.Kind != Unknown && share > 0.01 && value == nil; share /= 2 {
			next = floats.AddScaledTo(make([]float64, n), x, -share, step.Data)
			if value = f(next); value != nil && floats.Norm(value, 2) >= size {
				value = nil
			}
		}
		if value == nil && size < 1e-10 {
			return x
		}
		x, y = next, value
	}
	return nil
}
