package detrend

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func rough(n int) []float64 {
	series := make([]float64, n)
	for t := range series {
		series[t] = 100 + 0.3*float64(t) + math.Sin(float64(t*t))
	}
	return series
}

// At the minimum, the cycle is λ D'D times the trend, with D for second differences.
func TestHPMeetsItsFirstOrderCondition(t *testing.T) {
	for _, n := range []int{1, 2, 3, 4, 5, 60} {
		series := rough(n)
		cycle, want := HP(series, 1600), make([]float64, n)
		trend := floats.SubTo(make([]float64, n), series, cycle)
		for i := range n - 2 {
			bend := 1600 * (trend[i] - 2*trend[i+1] + trend[i+2])
			want[i], want[i+1], want[i+2] = want[i]+bend, want[i+1]-2*bend, want[i+2]+bend
		}
		if !floats.EqualApprox(cycle, want, 1e-7) {
			t.Errorf("%d periods: %v, want %v", n, cycle, want)
		}
	}
}

func TestOneSidedIsTheLastPointSoFar(t *testing.T) {
	series := rough(30)
	for i, got := range OneSidedHP(series, 400) {
		if want := HP(series[:i+1], 400)[i]; math.Abs(got-want) > 1e-9 {
			t.Errorf("period %d: %v, want %v", i, got, want)
		}
	}
}

func TestBaxterKingKeepsItsBand(t *testing.T) {
	for period, gain := range map[float64]float64{3: 0, 12: 1, 1000: 0} {
		series := make([]float64, 25)
		for i := range series {
			series[i] = 7 + math.Cos(2*math.Pi*float64(i-BaxterKingReach)/period)
		}
		if got := BaxterKing(series, 6, 32); len(got) != 1 || math.Abs(got[0]-gain) > 0.08 {
			t.Errorf("a cycle of %v periods keeps %v", period, got)
		}
	}
}
