package modesearch

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"dsgo/internal/num"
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
	across, along := x[1]-x[0]*x[0], 1-x[0]
	return -1000 - 100*across*across - along*along
}

func TestCurvedValley(t *testing.T) {
	modes, _ := search(t, rosenbrock, 2, []float64{-1.2, 1}, []float64{3, -3})
	if len(modes) != 1 || len(modes[0].Starts) != 2 || math.Abs(modes[0].At[0]-1) > 2e-3 {
		t.Fatalf("got %+v, want one mode at (1, 1)", modes)
	}
	c, err := Hessian(t.Context(), densityFunc(rosenbrock).new, []float64{1, 1}, 2)
	if err != nil || c.Repaired || math.Abs(c.Covariance.At(0, 1)-1) > 1e-3 || math.Abs(c.LogDet+math.Log(400)) > 1e-3 {
		t.Fatalf("got %+v, %v", c, err)
	}
}

// bowl is a correlated normal log density with its top, 0, at 1 in every coordinate.
func bowl(x []float64) (f float64) {
	last := 0.0
	for _, v := range x {
		f -= 2 * (v - 1 - 0.8*last) * (v - 1 - 0.8*last)
		last = v - 1
	}
	return f
}

func sphere(x []float64) (f float64) {
	for _, v := range x {
		f -= (v - 1) * (v - 1)
	}
	return f
}

func where(allowed func(x []float64) bool, f densityFunc) densityFunc {
	return func(x []float64) float64 {
		if !allowed(x) {
			return math.Inf(-1)
		}
		return f(x)
	}
}

func filled(n int, v float64) []float64 { return slices.Repeat([]float64{v}, n) }

func TestEdges(t *testing.T) {
	for _, c := range []struct {
		name    string
		density densityFunc
		start   []float64
		top     float64
		edge    bool
	}{
		{"slanted", where(func(x []float64) bool { return x[0]+2*x[1]+2*x[2] < 2 }, sphere), []float64{-4, 2, -1, 0, 3}, -1, true},
		{"round", where(func(x []float64) bool { return floats.Norm(x, 2) < 1 }, sphere), []float64{-0.5, 0.7, 0, -0.2}, -1, true},
		{"corner", where(func(x []float64) bool { return x[0] < 0 && x[1] < -1 }, sphere), []float64{-0.1, -4, 5, 9}, -5, true},
		{"correlated", where(func(x []float64) bool { return x[1] < 0 }, bowl), filled(8, -3), -2 / 1.64, true},
		{"one parameter", where(func(x []float64) bool { return x[0] < 0 }, sphere), []float64{-7}, -1, true},
		{"in the way", where(func(x []float64) bool { return math.Hypot(x[0]+1, x[1]+1.3) > 1.5 }, sphere), []float64{-4, -4, 0}, 0, false},
	} {
		modes, evaluations := search(t, c.density, 2, c.start)
		t.Log(c.name, evaluations, modes[0].LogDensity-c.top)
		if m := modes[0]; math.Abs(m.LogDensity-c.top) > 1e-3 || m.Edge != c.edge {
			t.Errorf("%s: got %+v, want a top of %g, edge %t", c.name, m, c.top, c.edge)
		}
	}
}

func TestUnitsDoNotMatter(t *testing.T) {
	units := []float64{1e-6, 1, 1e4, 1e-3, 50}
	f := densityFunc(func(x []float64) float64 { return bowl(floats.DivTo(make([]float64, 5), x, units)) - 1e4 })
	modes, _ := search(t, f, 1, make([]float64, 5))
	if modes[0].LogDensity < -1e4-1e-5 {
		t.Errorf("stopped %g below the top", -1e4-modes[0].LogDensity)
	}
	c, err := Hessian(t.Context(), f.new, units, 2)
	if err != nil || c.Repaired {
		t.Fatal(c, err)
	}
	variance := 0.0
	for i, unit := range units {
		variance = 0.64*variance + 0.25
		if got := c.Covariance.At(i, i) / (unit * unit); math.Abs(got/variance-1) > 1e-4 {
			t.Errorf("variance %d is %g, want %g", i, got, variance)
		}
	}
}

func TestDistinctModesOnAnyThreads(t *testing.T) {
	f := func(x []float64) float64 {
		return math.Log(math.Exp(sphere(x)) + 0.5*math.Exp(sphere([]float64{x[0] + 6, x[1], x[2]})))
	}
	starts := [][]float64{{-6, 0, 0}, {2, 2, 2}, {1e3, 0, 0}, {-4, 3, 1}, {0, -1, 0}, {-5, 0, 2}}
	modes, evaluations := search(t, f, 1, starts...)
	if len(modes) != 2 || len(modes[0].Starts) != 2 || len(modes[1].Starts) != 3 || math.Abs(modes[1].LogDensity-math.Log(0.5)) > 1e-5 {
		t.Errorf("got %+v", modes)
	}
	if again, count := search(t, f, 3, starts...); !reflect.DeepEqual(again, modes) || count != evaluations {
		t.Errorf("three threads give %+v in %d evaluations, one gives %+v in %d", again, count, modes, evaluations)
	}
}

func TestHundredParameters(t *testing.T) {
	if modes, evaluations := search(t, bowl, 2, filled(100, -2)); modes[0].LogDensity < -1e-5 || evaluations > 10_000 {
		t.Errorf("reached %g in %d evaluations", modes[0].LogDensity, evaluations)
	}
}

func TestHessianIsRepaired(t *testing.T) {
	for name, f := range map[string]densityFunc{
		"saddle": func(x []float64) float64 { return x[0]*x[0] - x[1]*x[1] },
		"ridge":  func(x []float64) float64 { return -1000 - (x[0]-x[1])*(x[0]-x[1]) },
		"unused": func(x []float64) float64 { return -x[0] * x[0] },
		"sliver": where(func(x []float64) bool { return x[1] == 0 }, sphere),
	} {
		c, err := Hessian(t.Context(), f.new, []float64{0, 0}, 2)
		if err != nil || !c.Repaired || !new(mat.Cholesky).Factorize(c.Covariance) || !num.Finite(c.LogDet) {
			t.Errorf("%s: got %+v, %v", name, c, err)
		}
	}
}

func TestHessianOnAnEdge(t *testing.T) {
	f := where(func(x []float64) bool { return x[0]+x[1] <= 0 }, sphere)
	c, err := Hessian(t.Context(), f.new, []float64{0, 0, 1}, 2)
	if err != nil || c.Repaired || math.Abs(c.LogDet-3*math.Log(0.5)) > 1e-4 {
		t.Errorf("got %+v, %v", c, err)
	}
}

func TestNoStartAndCancellation(t *testing.T) {
	nowhere := densityFunc(func([]float64) float64 { return math.NaN() })
	if _, _, err := Search(t.Context(), Problem{NewDensity: nowhere.new, Starts: [][]float64{{0}}}, 1); !errors.Is(err, ErrNoStart) {
		t.Errorf("got %v, want ErrNoStart", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := Search(ctx, Problem{NewDensity: densityFunc(sphere).new, Starts: [][]float64{{0}}}, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
}

// stepped is a standard normal's log density, with a step and a kink beside its mode unless it is held.
type stepped struct{ held bool }

func (s *stepped) Jump() float64    { return 1 }
func (s *stepped) Hold(_ []float64) { s.held = true }

func (s *stepped) LogDensity(x []float64) float64 {
	if x[0] > 1e-6 && !s.held {
		return -x[0]*x[0]/2 - 0.5 - x[0]
	}
	return -x[0] * x[0] / 2
}

func TestAJumpBesideAModeIsNoCurvature(t *testing.T) {
	c, err := Hessian(t.Context(), func() Density { return &stepped{} }, []float64{0}, 1)
	if err != nil || c.Repaired || math.Abs(c.Covariance.At(0, 0)-1) > 1e-6 {
		t.Errorf("got %+v, %v", c, err)
	}
}
