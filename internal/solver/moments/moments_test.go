package moments

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"dsgo/internal/num/linalg"
)

func matrix(rows, cols int, values ...float64) *linalg.Matrix {
	m := linalg.New(rows, cols)
	for k, x := range values {
		m.Set(k/cols, k%cols, x)
	}
	return m
}

func randomSystem(seed uint64, p, n, q int) (System, []int) {
	random := rand.New(rand.NewPCG(seed, 1))
	draw := func(rows, cols int, scale float64) *linalg.Matrix {
		values := make([]float64, rows*cols)
		for k := range values {
			values[k] = scale * random.NormFloat64()
		}
		return matrix(rows, cols, values...)
	}
	s := System{make([]int, n), draw(p, n, 1), draw(p, q, 1), draw(n, n, 0.5/math.Sqrt(float64(n))), draw(n, q, 1), draw(q, q, 1)}
	for i := range q {
		clear(s.Impulses.Row(i)[i+1:])
	}
	variables := make([]int, p)
	for i := range variables {
		variables[i] = p - 1 - i
	}
	return s, variables
}

// responses simulates each impulse, as [shock][variable][period].
func responses(s System, variables []int, periods int) (all [][][]float64) {
	q := s.Impulses.Rows
	for j := range q {
		shocks := make([][]float64, periods)
		for t := range shocks {
			shocks[t] = make([]float64, q)
		}
		for i := range q {
			shocks[0][i] = s.Impulses.At(i, j)
		}
		all = append(all, s.Simulate(variables, nil, shocks))
	}
	return all
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*(1+math.Abs(want))) {
		t.Errorf("%s = %.12g, want %.12g", what, got, want)
	}
}

func set(t testing.TB, s System, variables []int) *Workspace {
	t.Helper()
	w := New(variables)
	if err := w.Set(s); err != nil {
		t.Fatal(err)
	}
	return w
}

func products(a, b []float64, lag, count int) (sum float64) {
	for k := range count {
		sum += a[k+lag] * b[k]
	}
	return sum
}

func TestMomentsAreSumsOfResponses(t *testing.T) {
	for seed, size := range [][3]int{{1, 1, 1}, {3, 0, 2}, {2, 3, 0}, {5, 7, 3}, {9, 4, 6}} {
		s, variables := randomSystem(uint64(seed), size[0], size[1], size[2])
		w, paths, horizons := set(t, s, variables), responses(s, variables, 403), []int{4, 1, 400}
		lagged, parts, errors := w.Autocovariances(3), w.Contributions(), w.ForecastErrors(horizons)
		for i := range variables {
			for lag, m := range lagged {
				for j := range variables {
					want := 0.0
					for _, path := range paths {
						want += products(path[i], path[j], lag, 400)
					}
					near(t, "autocovariance", m.At(i, j), want, 1e-10)
				}
			}
			for j, path := range paths {
				near(t, "contribution", parts.At(i, j), products(path[i], path[i], 0, 400), 1e-10)
				for k, h := range horizons {
					near(t, "forecast error", errors[k].At(i, j), products(path[i], path[i], 0, h), 1e-10)
				}
			}
		}
	}
}

// The filter 1 - L is one whose moments follow from the unfiltered ones.
func TestFilteredDifferences(t *testing.T) {
	s, variables := randomSystem(7, 3, 5, 2)
	w := set(t, s, variables)
	got, parts, err := w.Filtered(func(f float64) float64 { return 2 * math.Sin(f/2) }, DefaultGrid, 1)
	if err != nil {
		t.Fatal(err)
	}
	g := w.Autocovariances(2)
	for i := range variables {
		for j := range variables {
			near(t, "covariance", got[0].At(i, j), 2*g[0].At(i, j)-g[1].At(i, j)-g[1].At(j, i), 1e-10)
			near(t, "first lag", got[1].At(i, j), 2*g[1].At(i, j)-g[0].At(i, j)-g[2].At(i, j), 1e-10)
		}
		near(t, "contributions", parts.At(i, 0)+parts.At(i, 1), got[0].At(i, i), 1e-10)
	}
}

func TestUnitRootsTouchOnlySomeVariables(t *testing.T) {
	// x is a random walk, and y - x an AR(1) with root 0.5 and a shock of its own. The third variable is y - x.
	s := System{[]int{0, 1}, matrix(3, 2, 1, 0, 0.5, 0.5, -0.5, 0.5), matrix(3, 2, 1, 0, 1, 1, 0, 1),
		matrix(2, 2, 1, 0, 0.5, 0.5), matrix(2, 2, 1, 0, 1, 1), matrix(2, 2, 2, 0, 0, 3)}
	w := set(t, s, []int{0, 1, 2})
	if w.Stationary(0) || w.Stationary(1) || !w.Stationary(2) {
		t.Fatalf("stationary: %v", w.stationary)
	}
	g := w.Autocovariances(2)
	near(t, "variance", g[0].At(2, 2), 12, 1e-12)
	near(t, "second lag", g[2].At(2, 2), 3, 1e-12)
	near(t, "share", Shares(w.Contributions()).At(2, 1), 1, 1e-12)
	near(t, "the walk's forecast error", w.ForecastErrors([]int{10})[0].At(0, 0), 40, 1e-12)
	if !math.IsNaN(g[0].At(0, 0)) || !math.IsNaN(g[1].At(2, 1)) || !math.IsNaN(w.Contributions().At(1, 0)) {
		t.Error("a variable with a unit root has moments")
	}
}

func TestSimulationHasTheCovariance(t *testing.T) {
	s, variables := randomSystem(3, 2, 3, 2)
	paths := s.Simulate(variables, nil, s.DrawShocks(rand.New(rand.NewPCG(1, 2)), 200_000))
	want := set(t, s, variables).Covariance()
	near(t, "variance", stat.Variance(paths[0], nil), want.At(0, 0), 0.02)
	near(t, "covariance", stat.Covariance(paths[0], paths[1], nil), want.At(0, 1), 0.02)
}

func TestReuseAllocatesNothing(t *testing.T) {
	s, variables := randomSystem(1, 6, 9, 4)
	w, horizons := set(t, s, variables), []int{1, 8}
	if count := testing.AllocsPerRun(3, func() {
		if w.Set(s) == nil {
			w.Autocovariances(5)
			Shares(w.Contributions())
			w.ForecastErrors(horizons)
		}
	}); count > 0 {
		t.Errorf("%v allocations", count)
	}
}

func BenchmarkMoments(b *testing.B) {
	s, variables := randomSystem(1, 10, 24, 10)
	w := set(b, s, variables)
	b.Run("autocovariances", func(b *testing.B) {
		for b.Loop() && w.Set(s) == nil {
			w.Autocovariances(5)
		}
	})
	b.Run("contributions", func(b *testing.B) {
		for b.Loop() {
			w.Contributions()
		}
	})
}

func TestRoughContributionsAreWithinTheirTolerance(t *testing.T) {
	for seed := range uint64(12) {
		s, variables := randomSystem(seed, 9, 2+int(seed), 3)
		if seed%2 == 0 { // a persistent first state
			clear(s.Transition.Row(0))
			s.Transition.Set(0, 0, 0.995)
		}
		w := set(t, s, variables)
		want := linalg.New(len(variables), 3)
		want.Copy(w.Contributions())
		got := w.RoughContributions(1e-7)
		for i := range variables {
			for j, x := range want.Row(i) {
				if total := w.Covariance().At(i, i); !(math.Abs(got.At(i, j)-x) <= 1e-7*total) {
					t.Errorf("seed %d: shock %d gives variable %d %v, want %v", seed, j, i, got.At(i, j), x)
				}
			}
		}
	}
}
