package peak

import (
	"math"
	"testing"
)

type densityFunc func(x []float64) float64

func (f densityFunc) LogDensity(x []float64) float64 { return f(x) }
func (f densityFunc) new() Density                   { return f }

func search(t *testing.T, f densityFunc, threads int, starts ...[]float64) ([]Mode, int64) {
	t.Helper()
	modes, evaluations, err := Search(t.Context(), Problem{NewDensity: f.new, Starts: starts}, threads)
	if err != nil {
		t.Fatal(err)
	}
	return modes, evaluations
}

func rosenbrock(x []float64) float64 {
	return -1000 - 100*math.Pow(x[1]-x[0]*x[0], 2) - math.Pow(1-x[0], 2)
}

func TestCurvedValley(t *testing.T) {
	modes, _ := search(t, rosenbrock, 2, []float64{-1.2, 1}, []float64{3, -3})
	if len(modes) != 1 || modes[0].Starts != 2 || math.Abs(modes[0].At[0]-1) > 2e-3 {
		t.Fatalf("got %+v, want one mode at (1, 1)", modes)
	}
	c, err := Hessian(t.Context(), densityFunc(rosenbrock).new, []float64{1, 1}, 2)
	if err != nil || c.Repaired || math.Abs(c.Covariance.At(0, 1)-1) > 1e-3 || math.Abs(c.LogDet+math.Log(400)) > 1e-3 {
		t.Fatalf("got %+v, %v", c, err)
	}
}
