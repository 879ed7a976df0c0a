package matlab

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

func init() {
	single := func(f func([]float64) float64) func([]float64) []float64 {
		return func(x []float64) []float64 { return []float64{f(x)} }
	}
	variance := func(x []float64) float64 {
		if len(x) == 1 {
			return x[0] - x[0]
		}
		return stat.Variance(x, nil)
	}
	for name, f := range map[string]func([]float64) []float64{
		"sum": single(floats.Sum), "prod": single(floats.Prod),
		"mean":    single(func(x []float64) float64 { return stat.Mean(x, nil) }),
		"cumsum":  func(x []float64) []float64 { return floats.CumSum(x, x) },
		"cumprod": func(x []float64) []float64 { return floats.CumProd(x, x) },
	} {
		builtIns[name] = along(2, Numeric, f)
	}
	builtIns["var"] = along(1, Numeric, single(variance))
	builtIns["std"] = along(1, Numeric, single(func(x []float64) float64 { return math.Sqrt(variance(x)) }))
	builtIns["diff"] = along(1, Numeric, func(x []float64) []float64 {
		return floats.SubTo(make([]float64, max(0, len(x)-1)), x[min(1, len(x)):], x[:max(0, len(x)-1)])
	})
	builtIns["any"] = along(2, Logical, func(x []float64) []float64 {
		return truth(slices.ContainsFunc(x, func(x float64) bool { return x != 0 })).Data
	})
	builtIns["all"] = along(2, Logical, func(x []float64) []float64 { return truth(!slices.Contains(x, 0)).Data })
	builtIns["max"], builtIns["min"] = extreme(1), extreme(-1)
	builtIns["kron"], builtIns["norm"] = kronecker, norm
	builtIns["inv"] = square(func(m *Machine, a Value) Value { return m.solve(a, identity(a.Rows, a.Rows)) })
	builtIns["det"] = square(func(_ *Machine, a Value) Value { return Scalar(mat.Det(a.dense())) })
	builtIns["trace"] = square(func(_ *Machine, a Value) Value { return Scalar(mat.Trace(a.dense())) })
	builtIns["chol"] = square(cholesky)
	builtIns["rcond"] = square(func(_ *Machine, a Value) Value { return Scalar(1 / mat.Cond(a.dense(), 1)) })
	builtIns["cond"] = square(func(_ *Machine, a Value) Value { return Scalar(mat.Cond(a.dense(), 2)) })
}

// along applies f to each column, or to the row of a row vector. With most = 2, an argument may give the dimension.
func along(most int, kind Kind, f func([]float64) []float64) builtIn {
	return func(m *Machine, args []Value, wanted int) []Value {
		if !numbers(args, 1, most) || wanted > 1 {
			return nil
		}
		v := args[0]
		if v.Rows+v.Cols == 0 && len(args) == 1 {
			v.Cols = 1
		}
		across := v.Rows == 1
		if len(args) == 2 {
			dimension, _ := args[1].Scalar()
			if across = dimension == 2; !across && dimension != 1 {
				return nil
			}
		}
		if across {
			v = m.transpose(v)
		}
		out := Value{Kind: kind, Rows: len(f(make([]float64, v.Rows))), Cols: v.Cols}
		for j := 0; j < v.Cols && m.Spend(1); j++ {
			out.Data = append(out.Data, f(slices.Clone(v.Data[j*v.Rows:][:v.Rows]))...)
		}
		if v.Kind == Unknown || m.halt != nil {
			return nil
		} else if across {
			out = m.transpose(out)
		}
		return one(out)
	}
}

// extreme makes max, or with sign -1 min. Both pass over NaN.
func extreme(sign float64) builtIn {
	beats := func(x, best float64) bool { return sign*x > sign*best || math.IsNaN(best) && !math.IsNaN(x) }
	place := func(x []float64) (at int) {
		for i := range x {
			if beats(x[i], x[at]) {
				at = i
			}
		}
		return at
	}
	return func(m *Machine, args []Value, _ int) []Value {
		if len(args) == 3 && args[1].Len() == 0 {
			args = []Value{args[0], args[2]}
		} else if numbers(args, 1, 1) && args[0].Len() == 0 {
			return []Value{{}, {}}
		}
		if len(args) == 0 || args[0].Len() == 0 {
			return nil
		}
		return append(along(2, Numeric, func(x []float64) []float64 { return []float64{x[place(x)]} })(m, args, 1),
			along(2, Numeric, func(x []float64) []float64 { return []float64{float64(place(x) + 1)} })(m, args, 1)...)
	}
}

func square(f func(*Machine, Value) Value) builtIn {
	return func(m *Machine, args []Value, wanted int) []Value {
		if !numbers(args, 1, 1) || wanted > 1 || args[0].Len() == 0 || args[0].Rows != args[0].Cols ||
			!m.reserveProduct(args[0], args[0].Cols) {
			return nil
		} else if !finite(args[0]) {
			return one(m.throw("this matrix holds NaN or an infinity"))
		}
		return one(f(m, args[0]))
	}
}

func cholesky(m *Machine, a Value) Value {
	var factor mat.Cholesky
	if !factor.Factorize(mat.NewSymDense(a.Rows, m.transpose(a).resized(a.Rows, a.Rows).Data)) {
		return m.throw("this matrix is not positive definite")
	}
	return fromDense(factor.RawU())
}

func kronecker(m *Machine, args []Value, _ int) []Value {
	if !numbers(args, 2, 2) || !m.reserve(args[0].Rows*args[1].Rows, args[0].Cols*args[1].Cols) {
		return nil
	}
	a, b := args[0], args[1]
	return one(Matrix(a.Rows*b.Rows, a.Cols*b.Cols, func(i, j int) float64 { return a.At(i/b.Rows, j/b.Cols) * b.At(i%b.Rows, j%b.Cols) }))
}

func norm(_ *Machine, args []Value, _ int) []Value {
	if !numbers(args, 1, 2) {
		return nil
	}
	order := append(slices.Clip(args), Scalar(2))[1]
	p, ok := order.Scalar()
	if name, _ := order.Text(); name == "fro" {
		return one(Scalar(floats.Norm(args[0].Data, 2)))
	} else if strings.EqualFold(name, "inf") {
		p, ok = math.Inf(1), true
	}
	return when(ok && p >= 1 && min(args[0].Rows, args[0].Cols) <= 1, Scalar(floats.Norm(args[0].Data, p)))
}
