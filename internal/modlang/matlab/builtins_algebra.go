package matlab

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func init() {
	for name, f := range map[string]builtIn{"eig": square(eigenvalues), "roots": polynomialRoots, "polyval": polynomial, "dot": dot,
		"tril": triangle(1), "triu": triangle(-1), "blkdiag": blockDiagonal, "nnz": countNonzero} {
		builtIns[name] = f
	}
	builtIns["sort"] = along(2, Numeric, sorted)
	builtIns["median"] = along(2, Numeric, func(x []float64) []float64 {
		if len(x) == 0 || floats.HasNaN(x) {
			return []float64{math.NaN()}
		}
		x = sorted(x)
		return []float64{(x[(len(x)-1)/2] + x[len(x)/2]) / 2}
	})
}

// sorted puts NaN last, as MATLAB does.
func sorted(x []float64) []float64 {
	slices.Sort(x)
	missing := floats.Count(math.IsNaN, x)
	return slices.Concat(x[missing:], x[:missing])
}

func isVector(v Value) bool { return min(v.Rows, v.Cols) == 1 }

// eigenvalues gives those of a symmetric matrix in rising order, and others in the order of LAPACK, which MATLAB calls too.
func eigenvalues(m *Machine, a Value) Value {
	if !m.reserveProduct(a, 20*a.Cols) {
		return m.tooLarge()
	}
	var symmetric mat.EigenSym
	if mat.Equal(a.dense(), a.dense().T()) && symmetric.Factorize(mat.NewSymDense(a.Rows, slices.Clone(a.Data)), false) {
		return Column(symmetric.Values(nil))
	}
	var general mat.Eigen
	if !general.Factorize(a.dense(), mat.EigenNone) {
		return m.Fail("dsgo finds no eigenvalues of this matrix")
	}
	values := general.Values(nil)
	return m.realUnlessStrict(Matrix(len(values), 1, func(i, _ int) float64 { return m.tape.FromComplex(values[i]) }))
}

func polynomialRoots(m *Machine, args []Value, _ int) []Value {
	if !numbers(args, 1, 1) || !isVector(args[0]) {
		return nil
	} else if !finite(args[0]) {
		return one(m.throw("this polynomial has a coefficient that is NaN or infinite"))
	}
	c := args[0].Data
	for len(c) > 1 && c[0] == 0 {
		c = c[1:]
	}
	n := len(c) - 1
	if n < 1 {
		return one(Column(nil))
	} else if !m.reserve(n, n) {
		return nil
	}
	companion := Matrix(n, n, func(i, j int) float64 {
		if i == 0 {
			return -c[j+1] / c[0]
		}
		return number(i == j+1)
	})
	return square(eigenvalues)(m, one(companion), 1)
}

func polynomial(m *Machine, args []Value, _ int) []Value {
	if !numbers(args, 2, 2) || !isVector(args[0]) || !m.Spend(args[0].Len()*args[1].Len()/8) {
		return nil
	}
	return one(m.pairwise(args[1], Scalar(0), Numeric, func(x, sum float64) float64 {
		for _, c := range args[0].Data {
			sum = sum*x + c
		}
		return sum
	}))
}

func dot(_ *Machine, args []Value, _ int) []Value {
	if !numbers(args, 2, 2) || !isVector(args[0]) || !isVector(args[1]) || args[0].Len() != args[1].Len() {
		return nil
	}
	return one(Scalar(floats.Dot(args[0].Data, args[1].Data)))
}

// triangle makes tril, or with side -1 triu.
func triangle(side float64) builtIn {
	return func(_ *Machine, args []Value, _ int) []Value {
		if !numbers(args, 1, 2) {
			return nil
		}
		diagonal, ok := append(slices.Clip(args), Scalar(0))[1].Scalar()
		return when(ok, Matrix(args[0].Rows, args[0].Cols, func(i, j int) float64 {
			if side*(float64(j-i)-diagonal) > 0 {
				return 0
			}
			return args[0].At(i, j)
		}))
	}
}

func blockDiagonal(m *Machine, args []Value, _ int) []Value {
	var all Value
	for _, block := range args {
		top, left := all.Rows, all.Cols
		if !block.IsNumber() || !m.reserve(top+block.Rows, left+block.Cols) {
			return nil
		}
		before := all
		all = Matrix(top+block.Rows, left+block.Cols, func(i, j int) float64 {
			if i < top && j < left {
				return before.At(i, j)
			} else if i >= top && j >= left {
				return block.At(i-top, j-left)
			}
			return 0
		})
	}
	return one(all)
}

func countNonzero(_ *Machine, args []Value, _ int) []Value {
	if !numbers(args, 1, 1) {
		return nil
	}
	return one(Scalar(float64(floats.Count(func(x float64) bool { return x != 0 }, args[0].Data))))
}
