package foresight_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"dsgo/model"
	"dsgo/model/modfile"
	"dsgo/solve"
	"dsgo/solve/foresight"
)

func loadFile(t testing.TB, path string, options modfile.Options) (*model.Model, *model.Scenario) {
	t.Helper()
	file, err := modfile.Load(path, options)
	if err != nil {
		t.Fatal(err)
	}
	scenario, err := file.Foresight(solve.SteadyState)
	if err != nil {
		t.Fatal(err)
	}
	return file.Model, scenario
}

func load(t testing.TB, source string) (*model.Model, *model.Scenario) {
	t.Helper()
	return loadFile(t, "test.mod", modfile.Options{ReadFile: func(string) ([]byte, error) { return []byte(source), nil }})
}

func over(periods int, options string) string {
	return fmt.Sprintf("\nperfect_foresight_setup(periods=%d); perfect_foresight_solver%s;", periods, options)
}

func simulate(t *testing.T, source string) *foresight.Path {
	t.Helper()
	m, scenario := load(t, source)
	path, err := foresight.Solve(t.Context(), m, scenario)
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// checkStart compares the first periods of a series, to a relative tolerance.
func checkStart(t *testing.T, got []float64, tolerance float64, want ...float64) {
	t.Helper()
	for k, w := range want {
		if ok := math.Abs(got[k]-w) <= tolerance*(math.Abs(w)+1e-6); !ok {
			t.Fatalf("period %d: got %.12g, want %.12g", k+1, got[k], w)
		}
	}
}

// With log utility and full depreciation, a constant share of output is saved, whatever is known of the future.
const brockMirman = `
var k c; varexo z;
model; 1/c = 0.95*0.3*z(+1)*k^(-0.7)/c(+1); c + k = z*k(-1)^0.3; end;
initval; z = 1; k = 0.2; c = 0.4; end; steady;`

func TestGrowthModelEqualsItsClosedForm(t *testing.T) {
	rest := math.Pow(0.285, 1/0.7)
	for name, c := range map[string]struct {
		source   string
		k0       float64
		z, later float64 // in periods 3 to 5, and otherwise
	}{
		"far below":     {"histval; k(0) = 1e-9; end;", 1e-9, 1, 1},
		"far above":     {"histval; k(0) = 1e6; end;", 1e6, 1, 1},
		"announced":     {"shocks; var z; periods 3:5; values 1.2; end;", rest, 1.2, 1},
		"collapse":      {"shocks; var z; periods 3:5; values 0.001; end;", rest, 0.001, 1},
		"permanent":     {"endval; z = 30; end; steady;", rest, 30, 30},
		"both together": {"endval; z = 2; end; steady; shocks; var z; periods 3:5; values 0.1; end;", rest, 0.1, 2},
	} {
		t.Run(name, func(t *testing.T) {
			var want []float64
			for k, period := c.k0, 1; period <= 30; period++ {
				z := c.later
				if period >= 3 && period <= 5 {
					z = c.z
				}
				k = 0.285 * z * math.Pow(k, 0.3)
				want = append(want, k)
			}
			checkStart(t, simulate(t, brockMirman+c.source+over(80, "")).Variables[0], 1e-9, want...)
		})
	}
}

func TestLongLeadsAndLags(t *testing.T) {
	path := simulate(t, `var x y; varexo e; model; x = 0.5*x(-3) + e(-2); y = x(+2) + e(+2); end;
		histval; x(0) = 2; x(-1) = 4; x(-2) = 8; e(0) = 10; e(-1) = 20; end;
		shocks; var e; periods 3; values 100; end;`+over(6, ""))
	checkStart(t, path.Variables[0], 1e-12, 24, 12, 1, 12, 106, 0.5)
	checkStart(t, path.Variables[1], 1e-12, 101, 12, 106, 0.5, 0, 0)
}

func TestBackwardModelFollowsItsOwnHistory(t *testing.T) {
	var want []float64
	for x := 0.2; len(want) < 500; want = append(want, x) {
		x = 3.2 * x * (1 - x)
	}
	path := simulate(t, "var x; model; x = 3.2*x(-1)*(1 - x(-1)); end; initval; x = 0.2; end;"+over(500, ""))
	checkStart(t, path.Variables[0], 1e-10, want...)
}

// A slow approach comes to rest within the tolerance, at Dynare 5.3's value, unless the file asks for more or for another solver.
func TestBackwardModelComesToRest(t *testing.T) {
	const rule = "var x; varexo e; model; x = 0.8*x(-1) + e; end; initval; e = %g; x = 5*e; end; shocks; var e; periods 1; values %g; end;"
	level := simulate(t, fmt.Sprintf(rule, 0.2, 0.21)+over(60, "")).Variables[0]
	checkStart(t, level[59:], 1e-12, 1+4.722366482869652e-05)
	decay := fmt.Sprintf(rule, 0.0, 0.01)
	small := simulate(t, decay+over(60, ""))
	checkStart(t, small.Variables[0][59:], 1e-12, 4.722366482869652e-05)
	if len(small.Notes) != 1 || !strings.Contains(small.Notes[0].Message, "stops moving in period 26") {
		t.Errorf("the notes are %v", small.Notes)
	}
	for _, exact := range []string{decay + "simul(periods=60, tolf=1e-14);",
		strings.Replace(decay, "model;", "model(block);", 1) + over(60, "")} {
		checkStart(t, simulate(t, exact).Variables[0][59:], 1e-12, 0.01*math.Pow(0.8, 59))
	}
}

func TestLowerBound(t *testing.T) {
	// Without states, the path can be worked out backwards from the end of the shock.
	rate, gap := make([]float64, 9), make([]float64, 9)
	for k, inflation := 7, 0.0; k >= 0; k-- {
		natural := -0.3 * float64(k%4)
		gap[k] = (gap[k+1] + inflation + natural - 1.5*0.99*inflation) / (1 + 1.5*0.1)
		if rate[k] = 1.5 * (0.99*inflation + 0.1*gap[k]); rate[k] < -0.4 {
			rate[k], gap[k] = -0.4, gap[k+1]+0.4+inflation+natural
		}
		inflation = 0.99*inflation + 0.1*gap[k]
	}
	for rule, options := range map[string]string{
		"i = max(-0.4, 1.5*p);":                          "",
		"-i = min(-1.5*p, 0.4);":                         "",
		"i = (1.5*p - 0.4 + abs(1.5*p + 0.4))/2;":        "",
		"[mcp='i > -0.4'] i = 1.5*p;":                    "(lmmcp)",
		"[mcp='minus_i < 0.4'] minus_i = -1.5*p; // top": "(lmmcp)",
	} {
		path := simulate(t, "var i x p minus_i; varexo r; model; x = x(+1) - i + p(+1) + r; p = 0.99*p(+1) + 0.1*x; minus_i = -i;"+
			"\n"+rule+"\nend; shocks; var r; periods 2 3 4 6 7 8; values -0.3 -0.6 -0.9 -0.3 -0.6 -0.9; end;"+over(20, options))
		checkStart(t, path.Variables[0], 1e-9, rate...)
		checkStart(t, path.Variables[1], 1e-9, gap...)
	}
}

func TestTagsNeedLMMCP(t *testing.T) {
	path := simulate(t, "var x; varexo e; model; [mcp='x > 0'] x = e; end; shocks; var e; periods 1; values -1; end;"+over(2, ""))
	checkStart(t, path.Variables[0], 1e-12, -1, 0)
}

func TestLinearApproximation(t *testing.T) {
	path := simulate(t, brockMirman+"shocks; var z; periods 1; values 1.5; end;"+over(80, "(linear_approximation)"))
	rest := math.Pow(0.285, 1/0.7)
	checkStart(t, path.Variables[0], 1e-9, rest*1.5, rest*1.15, rest*1.045)
}

func TestUndeterminedValuesAreNoted(t *testing.T) {
	path := simulate(t, `var x y; varexo on; model; on*y = on*x(+1); x = 0.5*x(-1) + 1; end;
		initval; on = 1; x = 2; y = 7; end; shocks; var on; periods 2:3; values 0; end;`+over(5, ""))
	checkStart(t, path.Variables[1], 1e-12, 2, 7, 7, 2, 2)
	if len(path.Notes) != 1 || !strings.Contains(path.Notes[0].Error(), "y in periods 2 to 3") {
		t.Errorf("notes: %v", path.Notes)
	}
}

func TestFailuresAreExplained(t *testing.T) {
	const shock = "shocks; var e; periods 4; values -2; end;"
	for source, wants := range map[string][]string{
		"var x; varexo e; model; [name='level'] x = log(1 + e) + x(-1)/2; end;" + shock: {"equation 'level'",
			"period 4", "log(-1)"},
		"var x y; varexo e; model; x^2 = 1 + e; y = x(-1) + y(+1)/2; end; initval; x=1; y=2; end;" + shock: {"equation 1", "in period 4",
			"exists for 50%"},
		"var x y; varexo e; parameters a; a = 1; model; x = a*x(-1) + e; y = y(+1)/2; end;": {"no value was given to a"},
		"var x y; varexo e; model; x(+1) = 1 + e; y = y(-1)/2 + x; end;":                    {"do not determine", "timing"},
	} {
		m, scenario := load(t, source+over(10, ""))
		for k := range scenario.Parameters {
			scenario.Parameters[k] = math.NaN()
		}
		_, err := foresight.Solve(t.Context(), m, scenario)
		for _, want := range wants {
			if !errors.Is(err, foresight.ErrNoPath) || !strings.Contains(err.Error(), want) {
				t.Errorf("%s\nlacks %q:\n%v", source, want, err)
			}
		}
	}
}

func TestBadScenariosAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(*model.Scenario){
		"no periods":   func(s *model.Scenario) { s.Periods = 0 },
		"too large":    func(s *model.Scenario) { s.Periods = math.MaxInt },
		"does not fit": func(s *model.Scenario) { s.Variables[3] = nil },
	} {
		m, scenario := load(t, brockMirman+over(5, ""))
		spoil(scenario)
		if _, err := foresight.Solve(t.Context(), m, scenario); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestCancel(t *testing.T) {
	m, scenario := load(t, brockMirman+over(5, ""))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := foresight.Solve(ctx, m, scenario); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkGenerations(b *testing.B) {
	for _, horizon := range []string{"horizon=100", "horizon=400", "horizon=1600"} {
		b.Run(horizon, func(b *testing.B) {
			m, scenario := loadFile(b, "testdata/generations.mod", modfile.Options{Macros: []string{horizon}})
			b.ReportAllocs()
			for b.Loop() {
				if _, err := foresight.Solve(b.Context(), m, scenario); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
