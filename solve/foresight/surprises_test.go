package foresight_test

import (
	"math"
	"strings"
	"testing"
	"testing/fstest"

	"gonum.org/v1/gonum/floats"

	"dsgo/model/modfile"
	"dsgo/solve"
	"dsgo/solve/foresight"
)

// In this model y looks ahead, k looks back two periods, and the steady state is y = 2(x + z) and k = 2y.
const twoWays = `var y k; varexo x z; parameters a; a = 0.5;
model; y = a*y(+1) + x + z; k = 0.5*k(-2) + y; end;
initval; x = 1; y = 2; k = 4; end;
`

const (
	foreseen  = "perfect_foresight_setup(periods=6, first_simulation_period=2020Q3); perfect_foresight_solver;"
	surprised = "perfect_foresight_with_expectation_errors_setup(periods=6, first_simulation_period=2020Q3);" +
		"perfect_foresight_with_expectation_errors_solver;"
)

func pathOf(t *testing.T, source string) (*foresight.Path, error) {
	const news = "Shock,x,x\nLearnt,1,3\n1,1,\n2,1,\n3,2,1\n4,1,3\n5,1,1\n6,1,1\nEnd,1,2\n"
	folder := fstest.MapFS{"m.mod": {Data: []byte(source)}, "news.csv": {Data: []byte(news)}}
	file, err := modfile.Load("m.mod", modfile.Options{ReadFile: folder.ReadFile})
	if err != nil {
		return nil, err
	}
	s, err := file.Foresight(solve.SteadyState)
	if err != nil {
		return nil, err
	}
	return foresight.Solve(t.Context(), file.Model, s)
}

// beliefs holds, for each period in which it changes, the path that x is expected to take. Its last value lasts for ever.
type beliefs map[int][]float64

// closedForm gives y as the discounted sum of what is expected in each period, and k and x as they come about.
func (b beliefs) closedForm() (y, k, x []float64) {
	var expected []float64
	k = []float64{4, 4}
	for t := range 6 {
		if b[t+1] != nil {
			expected = b[t+1]
		}
		sum := 0.0
		for ahead := range 60 {
			sum += math.Pow(0.5, float64(ahead)) * expected[min(t+ahead, len(expected)-1)]
		}
		y, k, x = append(y, sum), append(k, 0.5*k[t]+sum), append(x, expected[min(t, len(expected)-1)])
	}
	return y, k[2:], x
}

func TestPathsEqualTheDiscountedSumOfWhatIsExpected(t *testing.T) {
	for source, want := range map[string]beliefs{
		"endval; x = 2; end; perfect_foresight_setup(periods=6, endval_steady); perfect_foresight_solver;": {1: {2}},
		"shocks; var x; periods 2020Q4:2021Q1, 2020Q3+4; values 2, 3; end;" + foreseen:                     {1: {1, 2, 2, 1, 3, 1}},
		"shocks; var x; periods 2024Y; values 2; end; simul(periods=6, last_simulation_period=2028Y);":     {1: {1, 2, 1}},
		"shocks; var x; periods 2020M12; values 2; end;" +
			"simul(first_simulation_period=2020M10, last_simulation_period=2021M3);": {1: {1, 1, 2, 1}},
		"endval; x = 2; end; steady; mshocks(relative_to_initval); var x; periods 1; values 3; end;" + foreseen: {1: {3, 2}},
		"shocks(learnt_in=1); var x; periods 3:4; values 2; end; shocks(learnt_in=2); var x; periods 3; add 0.5; end;" +
			"shocks(learnt_in=4); var x; periods 4; multiply 9; end;" +
			"shocks(learnt_in=4, overwrite); var x; periods 4:5; multiply 2; end;" + surprised: {
			1: {1, 1, 2, 2, 1}, 2: {1, 1, 2.5, 2, 1}, 4: {1, 1, 2.5, 4, 2, 1}},
		"shocks; var x; periods 5; values 7; end; mshocks(learnt_in=3); var x; periods 4; values 2; end;" +
			"endval(learnt_in=3); x += 0.5; end; endval(learnt_in=2021Q4); x *= 2; end;" + surprised: {
			1: {1, 1, 1, 1, 7, 1}, 3: {1, 1, 1.5, 3, 1.5}, 6: {3}},
		"endval(learnt_in=2); x = 2; end; endval(learnt_in=5); x = 3; end;" +
			strings.Replace(surprised, "solver;", "solver(constant_simulation_length);", 1): {1: {1}, 2: {2}, 5: {3}},
		strings.Replace(surprised, "periods=6", "periods=6, datafile='news.csv'", 1): {1: {1, 1, 2, 1}, 3: {1, 1, 1, 3, 1, 1, 2}},
		"shock_paths; var x; periods 1, 2:3, 2021Q2:end; values 2*a + 1, self.x(-1) + 1, initval.x + init.y; end;" + foreseen: {
			1: {2, 3, 4, 3}},
		"shock_paths; var x; periods 2:3; values 2; end; shock_paths(learnt_in=2); var x; periods 3; values prev.x(-1) + 3; end;" +
			"shock_paths(learnt_in=4 overwrite); var x; periods 4, 5:end; values learnt_in(1).x(-1), learnt_in(2020Q4).x; end;" + surprised: {
			1: {1, 2, 2, 1}, 2: {1, 2, 5, 1}, 4: {1, 2, 5, 2, 1}},
		// To hold y at 3 in periods 2 and 3, x must be 3 - 1.5 and then 3 - 1.
		"perfect_foresight_controlled_paths; exogenize y; periods 2:3; values 3; endogenize x; end;" + foreseen: {1: {1, 1.5, 2, 1}},
		"shock_paths(learnt_in=3); exogenize y; periods 4; values initval.y + 1; endogenize x; end;" + surprised: {
			1: {1}, 3: {1, 1, 1, 2, 1}},
	} {
		path, err := pathOf(t, twoWays+source)
		if err != nil {
			t.Errorf("%s: %v", source, err)
			continue
		}
		y, k, x := want.closedForm()
		for i, got := range [][]float64{path.Variables[0], path.Variables[1], path.Shocks[0]} {
			if want := [][]float64{y, k, x}[i]; !floats.EqualApprox(got, want, 1e-9) {
				t.Errorf("%s: %c is %v, want %v", source, "ykx"[i], got, want)
			}
		}
	}
}

func TestFaultyPathsAreRefused(t *testing.T) {
	const control = "perfect_foresight_controlled_paths; exogenize y; periods 2; values 3; endogenize x;"
	for source, want := range map[string]string{
		"shocks(learnt_in=2); var x; periods 3; values 2; end;" + foreseen:  "learnt after period 1",
		"shocks(learnt_in=3); var x; periods 2; values 2; end;" + surprised: "learnt only in period 3",
		"shocks(learnt_in=9); var x; periods 9; values 2; end;" + surprised: "periods run from 1 to 6",
		"shocks; var x; periods 1; add 2; end;" + surprised:                 "add and multiply change an earlier expectation",
		"endval; x += 1; end;":                                                      "belongs only in endval(learnt_in",
		"endval(learnt_in=2); y = 1; end;" + surprised:                              "y is a variable",
		"shocks; var x; periods 2020Q1; values 2; end; simul(periods=6);":           "first_simulation_period",
		"shocks; var x; periods 2021M1; values 2; end;" + foreseen:                  "different frequencies",
		"shock_paths; var x; periods 1; values self.x; end;" + foreseen:             "defined by its own value",
		"shock_paths; var x; periods 1; values prev.x; end;" + foreseen:             "before this block's own",
		"shock_paths; var x; periods 1; values db.x; end;" + foreseen:               "cannot compute this path",
		control + "exogenize k; periods 2; values 3; endogenize x; end;" + foreseen: "a shock of its own",
		"perfect_foresight_with_expectation_errors_solver;":                         "errors_setup must come before",
	} {
		if _, err := pathOf(t, twoWays+source); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", source, err, want)
		}
	}
}

func TestComplementarityForms(t *testing.T) {
	for condition, want := range map[string][]float64{"⟂ r > -a": {-0.5, 0, 2}, "_|_ -a <= r": {-0.5, 0, 2},
		"⟂ -a < r < 2*a": {-0.5, 0, 1}, "_|_ 1 > r > -a": {-0.5, 0, 1}, "⟂ r < 1": {-2, 0, 1}} {
		path, err := pathOf(t, "var r; varexo e; parameters a; a = 0.5; model; r = e "+condition+"; end;"+
			"shocks; var e; periods 1 3; values -2 2; end; simul(periods=3, lmmcp);")
		if err != nil || !floats.EqualApprox(path.Variables[0], want, 1e-9) {
			t.Errorf("%s: got %v, want %v: %v", condition, path, want, err)
		}
	}
}
