package modfile_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"dsgo/model/modfile"
	"dsgo/solve"
	"dsgo/solve/foresight"
)

// responses solves a file, and gives its names with each variable's steady state and first responses to the first shock.
func responses(t *testing.T, source string) (*modfile.File, map[string][3]float64) {
	t.Helper()
	file, err := load(source, nil)
	if err != nil {
		t.Fatal(err)
	}
	c, err := file.Calibration(solve.SteadyState)
	if err != nil {
		t.Fatal(err)
	}
	solution, err := solve.FirstOrder(file.Model, c)
	if err != nil {
		t.Fatal(err)
	}
	all, impulse := map[string][3]float64{}, make([]float64, len(file.Model.Shocks))
	impulse[0] = 1
	for v, name := range file.Model.Variables.Names() {
		path := solution.System().Simulate([]int{v}, nil, [][]float64{impulse, make([]float64, len(impulse))})[0]
		all[name] = [3]float64{solution.Rest(v), path[0], path[1]}
	}
	return file, all
}

func wantResponses(t *testing.T, got, want map[string][3]float64) {
	t.Helper()
	for name, values := range want {
		for i, x := range values {
			if len(got) != len(want) || !(math.Abs(got[name][i]-x) < 1e-8) {
				t.Fatalf("got %v, want %v", got, want)
			}
		}
	}
}

func TestEditedModel(t *testing.T) {
	file, got := responses(t, `varexo e; var y g p q; parameters a unused; a = 0.5; unused = 1;
model;
[name='output'] y = 0.9*y(-1) + e;
[name='spending', endogenous='g'] y*g = 1;
[kind='price', size='big'] log(p) = y;
[kind='price'] q = 2*y;
end;
model_replace('output'); y = a*y(-1) + g + e; end;
model_remove('spending', [kind='price', size='big']);
var_remove unused;
model_options(linear);
initval; g = 1; end;`)
	wantResponses(t, got, map[string][3]float64{"y": {2, 1, 0.5}, "q": {4, 2, 1}})
	if m := file.Model; fmt.Sprint(m.Shocks.Names(), m.Parameters.Names(), m.Linear) != "[e g] [a] true" {
		t.Errorf("got %v, %v, %v", m.Shocks.Names(), m.Parameters.Names(), m.Linear)
	}
}

func TestFaultyEditsAreRefused(t *testing.T) {
	for source, want := range map[string]string{
		"model_remove('other');":                   "no equation before this model_remove has the tag name='other'",
		"model_remove('sum');":                     "cannot tell which variable",
		"var_remove a;":                            "an equation still has",
		"model_remove();":                          "an equation's name in quotes",
		"var(log) z; varexo LOG_z; model; z; end;": "var(log) z needs that name",
		"var z; model; z = 1 ⟂ z > y; end;":        "a complementarity condition must",
	} {
		_, err := load("var y x; parameters a; model; y = a; [name='sum'] x + y = 0; end;"+source, nil)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", source, err, want)
		}
	}
}

// The log of k is an AR(1) around log 4, so its responses and its path have closed forms.
func TestVariableInLogs(t *testing.T) {
	const source = "var(log) k; var c; varexo e; model; k = 2*sqrt(k(-1))*exp(e); c = k/4; end;\n"
	for _, start := range []string{"initval; k = 3; end; steady;", "steady_state_model; k = 4; c = 1; end;"} {
		_, got := responses(t, source+start)
		wantResponses(t, got, map[string][3]float64{"k": {4, 4, 2}, "c": {1, 1, 0.5}, "LOG_k": {math.Log(4), 1, 0.5}})
	}
	for _, start := range []string{"initval; k = 4; end; histval; k(0) = 16; end;", "initval; k = 16; end; endval; k = 4; end;"} {
		file, _ := responses(t, source+start+"simul(periods=2, tolf=1e-12);")
		s, err := file.Foresight(solve.SteadyState)
		if err != nil {
			t.Fatal(err)
		}
		if path, err := foresight.Solve(t.Context(), file.Model, s); err != nil || math.Abs(path.Variables[0][0]-8) > 1e-9 {
			t.Errorf("%s: got %v, %v", start, path, err)
		}
	}
}

func TestPowersAtZeroHaveTheirDerivatives(t *testing.T) {
	_, got := responses(t, `var x y z; varexo e; parameters off; off = 0;
model; x = 0.5*x(-1) + e; y = x^off + x; z = off*sqrt(x) + off*x^0.3 + off^(1 + x) + 2*x; end; initval; y = 1; end;`)
	wantResponses(t, got, map[string][3]float64{"x": {0, 1, 0.5}, "y": {1, 1, 0.5}, "z": {0, 2, 1}})
}

func TestSeveralEstimatedParamsBlocks(t *testing.T) {
	for later, want := range map[string][]string{
		"estimated_params; b, 1; end;":                                         {"stderr_e", "a", "b"},
		"estimated_params; b, 1; a, 0.2; end;":                                 {"b", "a"},
		"estimated_params(overwrite); b, 1; end;":                              {"b"},
		"estimated_params_remove; stderr e; end; estimated_params; b, 1; end;": {"a", "b"},
	} {
		file, err := load(observed+"estimated_params; a, 0.5; stderr e, 1; end;"+later, nil)
		if err != nil {
			t.Fatal(err)
		}
		e, err := file.Estimation(solve.SteadyState)
		if err != nil || !slices.EqualFunc(e.Parameters, want, func(p modfile.Estimated, name string) bool { return p.Name == name }) {
			t.Errorf("%s: got %v, want %v: %v", later, e, want, err)
		}
	}
}
