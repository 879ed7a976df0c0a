package modfile_test

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"dsgo/estimate"
	"dsgo/model/modfile"
	"dsgo/solve"
	"dsgo/solve/foresight"
)

// A reference is what Dynare 5.3 gave for the .mod file of the same name.
type reference struct {
	Kind        string
	SteadyState map[string]float64              `json:"steady_state"`
	Responses   map[string]map[string][]float64 `json:"irf"`
	Path        map[string][]float64
	Points      []struct {
		At            map[string]float64
		LogLikelihood float64 `json:"log_likelihood"`
		LogPrior      float64 `json:"log_prior"`
	}
}

func must[T comparable](v T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
}

// near allows for Dynare's own solvers, which stop near 1e-5.
func near(t *testing.T, what string, got, want []float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= 2e-5*max(1, math.Abs(want[i]))) {
			t.Errorf("%s is %.6g, want %.6g", what, got, want)
			return
		}
	}
}

func TestAgainstDynare(t *testing.T) {
	references, _ := filepath.Glob("testdata/*.json")
	models, _ := filepath.Glob("testdata/*.mod")
	if len(references) == 0 || len(references) != len(models) {
		t.Fatalf("%d references for %d models", len(references), len(models))
	}
	for _, path := range references {
		t.Run(filepath.Base(path), func(t *testing.T) {
			var want reference
			content, err := os.ReadFile(path)
			if err != nil || json.Unmarshal(content, &want) != nil {
				t.Fatal("cannot read the reference")
			}
			compare := map[string]func(*testing.T, string, reference){"solve": compareSolution, "simulate": comparePath,
				"likelihood": compareLikelihood}
			compare[want.Kind](t, strings.TrimSuffix(path, want.Kind+".json")+"mod", want)
		})
	}
}

func compareSolution(t *testing.T, path string, want reference) {
	file := must(modfile.Load(path, modfile.Options{}))(t)
	m := file.Model
	solution := must(solve.FirstOrder(m, must(file.Calibration(solve.SteadyState))(t)))(t)
	for name, x := range want.SteadyState {
		near(t, "the steady state of "+name, solution.SteadyState[m.Variables.Index(name):][:1], []float64{x})
	}
	for shock, paths := range want.Responses {
		responses := solution.Responses(m.Shocks.Index(shock), 12)
		for name, path := range paths {
			near(t, "the response to "+shock+" of "+name, responses[m.Variables.Index(name)], path)
		}
	}
}

func comparePath(t *testing.T, path string, want reference) {
	file := must(modfile.Load(path, modfile.Options{}))(t)
	got := must(foresight.Solve(t.Context(), file.Model, must(file.Foresight(solve.SteadyState))(t)))(t)
	for name, path := range want.Path {
		near(t, "the path of "+name, got.Variables[file.Model.Variables.Index(name)], path)
	}
}

func compareLikelihood(t *testing.T, path string, want reference) {
	posterior := must(estimate.Load(estimate.Input{Model: path}))(t)
	evaluator := posterior.NewEvaluator()
	for _, point := range want.Points {
		var theta []float64
		for _, p := range posterior.Parameters {
			theta = append(theta, point.At[p.Name])
		}
		got := []float64{must(evaluator.LogLikelihood(theta))(t), evaluator.LogPrior(theta)}
		near(t, "the log likelihood and prior", got, []float64{point.LogLikelihood, point.LogPrior})
	}
	for _, p := range posterior.Parameters { // the first point is Dynare's starting point
		near(t, "the start of "+p.Name, []float64{p.Start}, []float64{want.Points[0].At[p.Name]})
	}
}
