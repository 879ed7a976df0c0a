package matlab

import (
	"math"

	"dsgo/internal/expr"
)

// A builtIn returns nil for a use of the function that dsgo does not have.
type builtIn func(m *Machine, args []Value, wanted int) []Value

// builtIns only compute, and are never given unknown arguments. actions change the workspace or run other code.
var builtIns, actions = map[string]builtIn{}, map[string]builtIn{}

func one(v Value) []Value { return []Value{v} }

func init() {
	for op := expr.Exp; op <= expr.NormPDF; op++ {
		builtIns[op.String()] = elementwise(func(x float64) float64 { return op.Apply(x, 0) })
	}
}

// elementwise applies f to each element. Where MATLAB would go on in complex numbers, the result is unknown.
func elementwise(f func(float64) float64) builtIn {
	return func(m *Machine, args []Value, _ int) []Value {
		if len(args) != 1 || !args[0].IsNumber() {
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
