package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

type identifiedJSON struct {
	Rank, Parameters, Periods int
	Unidentified              [][]string
	Weak                      []string
	Strength                  map[string]struct {
		Value       float64
		Substitutes map[string]float64
	}
	Prior    *struct{ Explosive float64 }
	Movement map[string]struct{ Pull float64 }
	Profiles map[string]struct{ Values []float64 }
	Surfaces []struct{ Parameters []string }
}

const productModel = `var y; varexo e; parameters a b;
model; y = a*b*y(-1) + e; end;
estimated_params; stderr e, inv_gamma_pdf, 1, inf; a, 0.6, beta_pdf, 0.5, 0.2; b, normal_pdf, 1, 0.5; end;
varobs y;
`

func TestIdentifyHubert3(t *testing.T) {
	got := dsgoJSON[identifiedJSON](t, "identify", "hubert3")
	if got.Rank != 45 || got.Parameters != 45 || got.Periods != 79 || got.Unidentified == nil || len(got.Unidentified) > 0 {
		t.Errorf("%+v", got)
	}
	if theta := got.Strength["theta_w"]; !slices.Contains(got.Weak, "theta_w") || theta.Substitutes["xi_w"] < 0.9 {
		t.Errorf("weak: %v; theta_w: %+v", got.Weak, theta)
	}
}

func TestIdentifyNeedsNoData(t *testing.T) {
	for _, ending := range []string{"", "estimation(datafile='absent.csv');"} {
		path := writeFile(t, t.TempDir(), "m.mod", productModel+ending)
		if got := dsgoJSON[identifiedJSON](t, "identify", path); fmt.Sprint(got.Rank, got.Parameters, got.Periods,
			got.Unidentified) != "2 3 100 [[a b]]" {
			t.Errorf("%+v", got)
		}
		if got := dsgo(t, "identify", path); !strings.Contains(strings.Join(strings.Fields(got.stdout), " "),
			"a and b cannot be told apart. Calibrate b") {
			t.Error(got.stdout)
		}
		wantFailure(t, dsgo(t, "identify", path, "--profile", "a"), exitInput, "--data")
		wantFailure(t, dsgo(t, "identify", path, "--data", "absent.csv"), exitInput, "absent.csv")
	}
}

func TestIdentifyOffersPriorDrawsWhereNothingIsStable(t *testing.T) {
	path := writeFile(t, t.TempDir(), "m.mod", productModel)
	wantFailure(t, dsgo(t, "identify", path, "--set", "b=3"), exitInput, "no stable solution", "at the starting values", "--prior-draws")
	if got := dsgoJSON[identifiedJSON](t, "identify", path, "--set", "b=3", "--prior-draws", "500"); got.Rank != 2 ||
		got.Prior.Explosive == 0 {
		t.Errorf("%+v", got)
	}
}

func TestIdentifyARun(t *testing.T) {
	dir := t.TempDir()
	run, out := filepath.Join(dir, "run"), filepath.Join(dir, "study")
	data := writeFile(t, dir, "y.csv", "y\n0.62\n1.31\n0.48\n0.95\n-0.37\n-1.12\n-0.44\n0.21\n-0.86\n0.13\n1.05\n0.74\n")
	wantFailure(t, dsgo(t, "estimate", writeFile(t, dir, "m.mod", productModel), "--data", data, "--out", run), exitDone,
		"a and b cannot be told apart")
	got := dsgoJSON[identifiedJSON](t, "identify", run, "--profile", "a=0.2,0.9", "--surface", "a,b", "--out", out)
	if got.Periods != 12 || got.Strength["a"].Value == 0.6 || got.Movement["b"].Pull < 0.5 || len(got.Profiles["a"].Values) != 3 ||
		len(got.Surfaces) != 1 {
		t.Errorf("%+v", got)
	}
	for _, name := range []string{"identification.html", "plots/movement.png", "plots/profile_a.png", "plots/surface_a_b.png",
		"tables/strength.csv", "tables/profile_a.csv"} {
		if _, err := os.Stat(filepath.Join(out, name)); err != nil {
			t.Error(err)
		}
	}
	wantFailure(t, dsgo(t, "identify", run, "--out", out), exitInput, "not empty", "--overwrite")
	wantFailure(t, dsgo(t, "identify", run, "--profile", "stderr_u"), exitInput, "stderr_e")
	wantFailure(t, dsgo(t, "identify", run, "--surface", "a"), exitUsage, "two different")
	wantFailure(t, dsgo(t, "identify", run, "--set", "a=0.1"), exitUsage, "its own model")
}

func TestRunCarriesOutIdentification(t *testing.T) {
	path := writeFile(t, t.TempDir(), "m.mod", productModel+"identification; identification(prior_mc=50);")
	got := dsgo(t, "run", path, "--json", "--out", t.TempDir())
	var out struct {
		Commands []struct{ Identification identifiedJSON }
	}
	if err := json.Unmarshal([]byte(got.stdout), &out); err != nil || got.code != exitDone {
		t.Fatal(err, got.stderr)
	}
	// As in Dynare, the point is the prior mean and not the starting value.
	if first, second := out.Commands[0].Identification, out.Commands[1].Identification; first.Rank != 2 ||
		first.Strength["a"].Value != 0.5 || second.Prior == nil {
		t.Errorf("%+v", out)
	}
}

// BenchmarkIdentify times the whole command at one point, from reading the file.
func BenchmarkIdentify(b *testing.B) {
	for b.Loop() {
		if got := dsgo(b, "identify", "hubert3"); got.code != exitDone {
			b.Fatal(got.stderr)
		}
	}
}
