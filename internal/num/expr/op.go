package expr

import "math"

// An Op is what a node does.
type Op uint8

// Leaves, then operations on one argument, then on two.
const (
	Const Op = iota
	Param
	Endo
	Exo
	SteadyEndo
	SteadyExo

	Expect // the argument, expected with the information of Lag periods from now
	Neg
	Exp
	Log
	Log10
	Sqrt
	Cbrt
	Abs
	Sign
	Sin
	Cos
	Tan
	Asin
	Acos
	Atan
	Sinh
	Cosh
	Tanh
	Asinh
	Acosh
	Atanh
	Erf
	Erfc
	NormCDF // standard normal
	NormPDF // standard normal

	Add
	Sub
	Mul
	Div
	Pow
	Max
	Min
	Less
	LessEqual
	Greater
	GreaterEqual
	Equal
	NotEqual
)

var opNames = [...]string{
	Const: "constant", Param: "parameter", Endo: "variable", Exo: "shock",
	SteadyEndo: "steady_state", SteadyExo: "steady_state", Expect: "expectation",
	Neg: "-", Exp: "exp", Log: "log", Log10: "log10", Sqrt: "sqrt", Cbrt: "cbrt", Abs: "abs", Sign: "sign",
	Sin: "sin", Cos: "cos", Tan: "tan", Asin: "asin", Acos: "acos", Atan: "atan",
	Sinh: "sinh", Cosh: "cosh", Tanh: "tanh", Asinh: "asinh", Acosh: "acosh", Atanh: "atanh",
	Erf: "erf", Erfc: "erfc", NormCDF: "normcdf", NormPDF: "normpdf",
	Add: "+", Sub: "-", Mul: "*", Div: "/", Pow: "^", Max: "max", Min: "min",
	Less: "<", LessEqual: "<=", Greater: ">", GreaterEqual: ">=", Equal: "==", NotEqual: "!=",
}

func (op Op) String() string { return opNames[op] }

// Arity is the number of arguments that op takes.
func (op Op) Arity() int {
	switch {
	case op < Expect:
		return 0
	case op < Add:
		return 1
	}
	return 2
}

var unaryFunctions = [...]func(float64) float64{
	Expect: func(x float64) float64 { return x },
	Neg:    func(x float64) float64 { return -x },
	Exp:    math.Exp, Log: math.Log, Log10: math.Log10, Sqrt: math.Sqrt, Cbrt: math.Cbrt, Abs: math.Abs, Sign: sign,
	Sin: math.Sin, Cos: math.Cos, Tan: math.Tan, Asin: math.Asin, Acos: math.Acos, Atan: math.Atan,
	Sinh: math.Sinh, Cosh: math.Cosh, Tanh: math.Tanh, Asinh: math.Asinh, Acosh: math.Acosh, Atanh: math.Atanh,
	Erf: math.Erf, Erfc: math.Erfc,
	NormCDF: func(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 },
	NormPDF: func(x float64) float64 { return math.Exp(-x*x/2) / (math.Sqrt2 * math.SqrtPi) },
}

// Apply computes op on numbers. An operation on one argument ignores b.
func (op Op) Apply(a, b float64) float64 {
	switch op {
	case Add:
		return a + b
	case Sub:
		return a - b
	case Mul:
		return a * b
	case Div:
		return a / b
	case Pow:
		return power(a, b)
	case Max:
		return max(a, b)
	case Min:
		return min(a, b)
	case Less:
		return truth(a < b)
	case LessEqual:
		return truth(a <= b)
	case Greater:
		return truth(a > b)
	case GreaterEqual:
		return truth(a >= b)
	case Equal:
		return truth(a == b)
	case NotEqual:
		return truth(a != b)
	}
	return unaryFunctions[op](a)
}

func power(a, b float64) float64 {
	if b == 2 {
		return a * a
	}
	return math.Pow(a, b)
}

func sign(x float64) float64 {
	switch {
	case x > 0:
		return 1
	case x < 0:
		return -1
	}
	return x // zero or NaN
}

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}
