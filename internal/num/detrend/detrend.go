// Package detrend takes the trend out of a series, by the filters that business-cycle moments are defined with.
package detrend

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// HP is a series less its Hodrick-Prescott trend.
func HP(series []float64, lambda float64) []float64 {
	// With D for second differences the cycle is D'(DD' + I/λ)⁻¹ D y, which is accurate for any λ and level.
	n, cycle := len(series)-2, make([]float64, len(series))
	if n < 1 {
		return cycle
	}
	width := min(2, n-1)
	band, differences := mat.NewSymBandDense(n, width, nil), mat.NewVecDense(n, nil)
	for t := range n {
		differences.SetVec(t, series[t]-2*series[t+1]+series[t+2])
		for k, x := range []float64{6 + 1/lambda, -4, 1} {
			if t+k < n {
				band.SetSymBand(t, t+k, x)
			}
		}
	}
	factor, ok := lapack64.Pbtrf(band.RawSymBand())
	if !ok {
		floats.AddConst(math.NaN(), cycle)
		return cycle
	}
	lapack64.Pbtrs(factor, blas64.General{Rows: n, Cols: 1, Stride: 1, Data: differences.RawVector().Data})
	for t, x := range differences.RawVector().Data {
		cycle[t], cycle[t+1], cycle[t+2] = cycle[t]+x, cycle[t+1]-2*x, cycle[t+2]+x
	}
	return cycle
}

// OneSided gives the one-sided Hodrick-Prescott cycle, a period at a time: in each, the last point of the
// ordinary cycle of the data so far. Set Lambda before its first use.
type OneSided struct {
	Lambda float64

	// The state is the trend's level and slope, in information form, so the start needs no prior:
	// the criterion so far is z'Jz - 2h'z, with J = (jll jls; jls jss).
	jll, jls, jss, hl, hs float64
	seen                  int
	origin                float64
}

// Next takes the next period's value, which is NaN if it is missing.
func (f *OneSided) Next(y float64) float64 {
	// The slope changes at a cost of lambda times the change squared; then the level moves by it.
	keep := f.Lambda / (f.jss + f.Lambda)
	f.jll, f.hl = f.jll-f.jls*f.jls*keep/f.Lambda, f.hl-f.jls*f.hs*keep/f.Lambda
	f.jls, f.jss, f.hs = f.jls*keep, f.jss*keep, f.hs*keep
	f.jls, f.jss, f.hs = f.jls-f.jll, f.jss-2*f.jls+f.jll, f.hs-f.hl
	if math.IsNaN(y) {
		return y
	}
	if f.seen++; f.seen == 1 {
		f.origin = y
	}
	f.jll, f.hl = f.jll+1, f.hl+y-f.origin
	if f.seen <= 2 {
		return 0 // a line passes through two points
	}
	return y - f.origin - (f.jss*f.hl-f.jls*f.hs)/(f.jll*f.jss-f.jls*f.jls)
}

// OneSidedHP applies the one-sided filter to a whole series.
func OneSidedHP(series []float64, lambda float64) []float64 {
	filter, cycle := OneSided{Lambda: lambda}, make([]float64, len(series))
	for t, y := range series {
		cycle[t] = filter.Next(y)
	}
	return cycle
}

// BaxterKingReach is the number of periods that BaxterKing loses at each end.
const BaxterKingReach = 12

// BaxterKing keeps the cycles of shortest to longest periods, by the ideal filter cut short and made to sum to zero.
func BaxterKing(series []float64, shortest, longest float64) []float64 {
	low, high := 2*math.Pi/longest, 2*math.Pi/max(shortest, 2)
	weights := make([]float64, 2*BaxterKingReach+1)
	for i := range weights {
		k := float64(i - BaxterKingReach)
		weights[i] = (math.Sin(k*high) - math.Sin(k*low)) / (k * math.Pi)
	}
	weights[BaxterKingReach] = (high - low) / math.Pi
	floats.AddConst(-stat.Mean(weights, nil), weights)
	cycle := make([]float64, max(0, len(series)-2*BaxterKingReach))
	for t := range cycle {
		cycle[t] = floats.Dot(weights, series[t:t+len(weights)])
	}
	return cycle
}
