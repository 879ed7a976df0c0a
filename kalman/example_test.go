package kalman_test

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"dsgo/kalman"
)

// An AR(1), x(t) = 0.5 x(t-1) + e(t), observed exactly but for a gap.
func Example() {
	one := func(v float64) *mat.Dense { return mat.NewDense(1, 1, []float64{v}) }
	system := &kalman.System{A: one(0.5), B: one(1), C: one(0.5), D: one(1), Q: mat.NewSymDense(1, []float64{1})}
	filter := kalman.NewFilter(1, 1, mat.NewDense(3, 1, []float64{1, math.NaN(), 4}))

	smoothed, err := filter.Smooth(system)
	if err != nil {
		fmt.Println(err)
		return
	}
	// The gap's expectation is 0.5 (1 + 4) / (1 + 0.5²).
	fmt.Printf("%.2f\n", mat.Col(nil, 0, smoothed.States))
	// Output: [1.00 2.00 4.00]
}
