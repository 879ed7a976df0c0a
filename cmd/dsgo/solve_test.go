package main

import (
	"encoding/json"
	"math"
	"os"
	"strings"
	"testing"

	"dsgo/internal/testenv"
)

// readReference decodes a file of Dynare's results.
func readReference[T any](t testing.TB, path string) T {
	t.Helper()
	var v T
	content, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(content, &v)
	}
	if err != nil {
		t.Fatal(err)
	}
	return v
}

type firstOrderJSON struct {
	Parameters  map[string]float64              `json:"parameters"`
	SteadyState map[string]float64              `json:"steady_state"`
	Responses   map[string]map[string][]float64 `json:"irf"`
}

func TestHubert3SolvesAsInDynare(t *testing.T) {
	want := readReference[firstOrderJSON](t, testenv.Hubert3(t, "hubert3.solve.json"))
	got := dsgoJSON[firstOrderJSON](t, "solve", "hubert3", "--irf", "12")
	if len(want.SteadyState) != 67 || len(want.Responses) != 19 {
		t.Fatal("the reference is not HUBERT3's")
	}
	for name, v := range want.SteadyState {
		if g, ok := got.SteadyState[name]; !ok || math.Abs(g-v) > 1e-10 {
			t.Errorf("steady state of %s: %v, want %v", name, g, v)
		}
	}
	for shock, paths := range want.Responses {
		for name, path := range paths {
			for period, v := range path {
				if g := got.Responses[shock][name][period]; math.Abs(g-v) > 1e-9 {
					t.Fatalf("response of %s to %s in period %d: %v, want %v", name, shock, period+1, g, v)
				}
			}
		}
	}
}

func TestSolveCommand(t *testing.T) {
	path := writeFile(t, t.TempDir(), "ar.mod", `var y; varexo e; parameters half rho;
		half = 0.25; rho = 2*half;
		model; y = 1 + rho*y(-1) + e; end;
		shocks; var e; stderr 2; end;`)
	got := dsgoJSON[firstOrderJSON](t, "solve", path, "--set", "half=0.4", "--irf", "2")
	if y := got.Responses["e"]["y"]; got.Parameters["rho"] != 0.8 || math.Abs(got.SteadyState["y"]-5) > 1e-12 || len(y) != 2 ||
		math.Abs(y[1]-1.6) > 1e-12 {
		t.Errorf("got %+v", got)
	}
	if table := dsgo(t, "solve", strings.TrimSuffix(path, ".mod")); !strings.Contains(table.stdout, "Responses to e, of size 2") {
		t.Errorf("got %+v", table)
	}
	wantFailure(t, dsgo(t, "solve", path, "--set", "half=0.6"), exitInput, "ar.mod:3:", "no stable solution", "1.2")
	wantFailure(t, dsgo(t, "solve", path, "--set", "half"), exitUsage, "beta=0.99")
	wantFailure(t, dsgo(t, "solve", "hubert"), exitInput, "no such model", "hubert3")
	wantFailure(t, dsgo(t, "solve"), exitUsage, "one argument")
}
