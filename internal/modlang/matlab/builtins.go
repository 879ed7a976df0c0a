package matlab

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"dsgo/internal/num"
	"dsgo/internal/num/expr"
)

// A builtIn returns nil for a use of the function that dsgo does not have.
type builtIn func(m *Machine, args []Value, wanted int) []Value

// builtIns only compute, and are never given unknown arguments. actions change the workspace or run other code.
// Each file of functions adds its own.
var builtIns, actions = map[string]builtIn{}, map[string]builtIn{}

func one(v Value) []Value { return []Value{v} }

func numbers(args []Value, least, most int) bool {
	return len(args) >= least && len(args) <= most && !slices.ContainsFunc(args, func(v Value) bool { return !v.IsNumber() })
}

func init() {
	for op := expr.Exp; op <= expr.NormPDF; op++ {
		builtIns[op.String()] = elementwise(func(x float64) float64 { return op.Apply(x, 0) })
	}
	same := func(x float64) float64 { return x }
	for name, f := range map[string]func(float64) float64{"ln": math.Log, "log2": math.Log2, "log1p": math.Log1p, "expm1": math.Expm1,
		"floor": math.Floor, "ceil": math.Ceil, "round": math.Round, "fix": math.Trunc, "gamma": math.Gamma, "erfinv": math.Erfinv,
		"erfcinv": math.Erfcinv, "real": same, "double": same, "full": same,
		"gammaln":   logGamma,
		"factorial": func(x float64) float64 { return math.Round(math.Gamma(x + 1)) }} {
		builtIns[name] = elementwise(f)
	}
	for name, f := range map[string]func(float64) bool{"isnan": math.IsNaN, "isinf": func(x float64) bool { return math.IsInf(x, 0) },
		"isfinite": num.Finite, "logical": func(x float64) bool { return x != 0 }, "not": func(x float64) bool { return x == 0 }} {
		builtIns[name] = func(m *Machine, args []Value, _ int) []Value {
			if !numbers(args, 1, 1) {
				return nil
			}
			return one(m.pairwise(args[0], Scalar(0), Logical, func(x, _ float64) float64 { return truth(f(x)).Data[0] }))
		}
	}
	for name, f := range map[string]func(x, y float64) float64{"mod": modulo, "rem": math.Mod, "atan2": math.Atan2, "hypot": math.Hypot} {
		builtIns[name] = func(m *Machine, args []Value, _ int) []Value {
			if !numbers(args, 2, 2) {
				return nil
			}
			return one(m.pairwise(args[0], args[1], Numeric, f))
		}
	}
	for name, op := range map[string]string{"power": ".^", "times": ".*", "plus": "+", "minus": "-", "rdivide": "./", "and": "&", "or": "|"} {
		builtIns[name] = func(m *Machine, args []Value, _ int) []Value {
			if len(args) != 2 {
				return nil
			}
			return one(m.Operate(op, args[0], args[1]))
		}
	}
	builtIns["normcdf"] = normal(func(x, mean, sd float64) float64 { return expr.NormCDF.Apply((x-mean)/sd, 0) })
	builtIns["normpdf"] = normal(func(x, mean, sd float64) float64 { return expr.NormPDF.Apply((x-mean)/sd, 0) / sd })
	builtIns["norminv"] = normal(func(p, mean, sd float64) float64 {
		if !(p >= 0 && p <= 1) {
			return math.NaN()
		}
		return mean + sd*mathext.NormalQuantile(p)
	})
	builtIns["logncdf"] = normal(func(x, mean, sd float64) float64 { return expr.NormCDF.Apply((math.Log(max(x, 0))-mean)/sd, 0) })
	builtIns["lognpdf"] = normal(func(x, mean, sd float64) float64 {
		if x <= 0 {
			return 0
		}
		return expr.NormPDF.Apply((math.Log(x)-mean)/sd, 0) / (sd * x)
	})
}

func logGamma(x float64) float64 {
	if y, _ := math.Lgamma(x); x >= 0 {
		return y
	}
	return math.NaN()
}

// modulo has the sign of y, and is zero where x is a multiple of a fractional y but for rounding.
func modulo(x, y float64) float64 {
	switch quotient := x / y; {
	case y == 0:
		return x
	case y != math.Trunc(y) && math.Abs(quotient-math.Round(quotient)) <= 0x1p-52*math.Abs(quotient):
		return 0
	default:
		return x - math.Floor(quotient)*y
	}
}

// elementwise applies f to each element. Where MATLAB would go on in complex numbers, the result is unknown.
func elementwise(f func(float64) float64) builtIn {
	return func(m *Machine, args []Value, _ int) []Value {
		if !numbers(args, 1, 1) {
			return nil
		}
		real := true
		result := m.pairwise(args[0], Scalar(0), Numeric, func(x, _ float64) float64 {
			y := f(x)
			real = real && (!math.IsNaN(y) || math.IsNaN(x))
			return y
		})
		if !real {
			return one(m.Fail(complexResult))
		}
		return one(result)
	}
}

// normal makes a function of a normal distribution, whose mean and deviation may be left out.
func normal(f func(x, mean, sd float64) float64) builtIn {
	return func(m *Machine, args []Value, _ int) []Value {
		if len(args) == 1 {
			args = []Value{args[0], Scalar(0), Scalar(1)}
		}
		if !numbers(args, 3, 3) || args[2].Len() != 1 || args[2].Data[0] <= 0 {
			return nil
		}
		return one(m.pairwise(args[0], args[1], Numeric, func(x, mean float64) float64 { return f(x, mean, args[2].Data[0]) }))
	}
}
