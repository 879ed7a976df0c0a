package fisher

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// A frequency in (0, π), with its weight in an average.
type frequency struct{ angle, weight float64 }

// frequencies is the midpoint rule after a Möbius map of the circle, which crowds the points where persistent
// states put peaks. Its error falls as the largest mapped root to twice the number of points.
func (p *Point) frequencies() []frequency {
	const fewest, most, logError = 64, 1024, -11.0
	n := p.a.Rows
	a := mat.NewDense(n, n, nil)
	for i := range n {
		a.SetRow(i, p.a.Row(i))
	}
	roots := []complex128{-0.8, 0.97} // room for the spectrum's zeros, which are not known
	var eigen mat.Eigen
	if eigen.Factorize(a, mat.EigenNone) {
		roots = append(roots, slices.DeleteFunc(eigen.Values(nil), func(z complex128) bool { return cmplx.Abs(z) > 1-1e-6 })...)
	}
	squeeze, slowest := 1.0, 1.0
	for c := 2.0; c > 0.005; c *= 0.8 {
		shift, largest := complex((1-c)/(1+c), 0), 0.0
		for _, z := range roots {
			largest = max(largest, cmplx.Abs((z-shift)/(1-shift*z)))
		}
		if largest < slowest {
			squeeze, slowest = c, largest
		}
	}
	grid := make([]frequency, max(fewest, n+1, int(min(most, math.Abs(logError/(2*math.Log(slowest)))))))
	for i := range grid {
		tangent := math.Tan(math.Pi / 2 * (float64(i) + 0.5) / float64(len(grid)))
		squeezed := squeeze * tangent
		grid[i] = frequency{2 * math.Atan(squeezed), squeeze * (1 + tangent*tangent) / (1 + squeezed*squeezed) / float64(len(grid))}
	}
	return grid
}
