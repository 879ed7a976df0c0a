package main

import (
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dsgo/internal/testenv"
)

type pointsJSON struct {
	Points []struct {
		At            map[string]float64 `json:"at"`
		LogLikelihood *float64           `json:"log_likelihood"`
		LogPrior      float64            `json:"log_prior"`
		Failure       string             `json:"failure"`
	} `json:"points"`
}

func wantDynareLikelihood(t *testing.T, model, reference string) {
	t.Helper()
	want := readReference[pointsJSON](t, reference)
	names := slices.Sorted(maps.Keys(want.Points[0].At))
	csv := strings.Join(names, ",")
	for _, p := range want.Points {
		separator := "\n"
		for _, name := range names {
			csv, separator = csv+separator+fmt.Sprint(p.At[name]), ","
		}
	}
	got := dsgoJSON[pointsJSON](t, "likelihood", model, "--at", writeFile(t, t.TempDir(), "points.csv", csv))
	for i, w := range want.Points {
		g := got.Points[i]
		if g.LogLikelihood == nil {
			t.Fatalf("point %d: %s", i, g.Failure)
		}
		if math.Abs(*g.LogLikelihood-*w.LogLikelihood) > 1e-9*math.Abs(*w.LogLikelihood) || math.Abs(g.LogPrior-w.LogPrior) > 1e-8 {
			t.Errorf("point %d: %v and %v, want %v and %v", i, *g.LogLikelihood, g.LogPrior, *w.LogLikelihood, w.LogPrior)
		}
	}
}

func TestHubert3HasDynaresLikelihood(t *testing.T) {
	wantDynareLikelihood(t, "hubert3", testenv.Hubert3(t, "hubert3.likelihood.json"))
}

// Each model in testdata/likelihood tries one of estimation's options; Dynare 5.3 gave the values beside it.
func TestEstimationOptionsGiveDynaresLikelihood(t *testing.T) {
	references, _ := filepath.Glob(filepath.Join(testenv.Root(t), "cmd/dsgo/testdata/likelihood/*.json"))
	if len(references) == 0 {
		t.Fatal("no references")
	}
	for _, reference := range references {
		t.Run(filepath.Base(reference), func(t *testing.T) {
			wantDynareLikelihood(t, strings.TrimSuffix(reference, ".json")+".mod", reference)
		})
	}
}

func TestLikelihoodCommand(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, dir, "y.csv", "date,y\n2000Q1,1\n2000Q2,\n2000Q3,2\n")
	model := writeFile(t, dir, "ar.mod", `var y; varexo e; parameters rho;
		model; y = rho*y(-1) + e; end;
		shocks; var e = 1; end; varobs y;
		estimated_params; rho, normal_pdf, 0.6, 1; end;
		estimation(datafile='y.csv');`)
	normal := func(x, variance float64) float64 { return -(math.Log(2*math.Pi*variance) + x*x/variance) / 2 }
	got := dsgoJSON[pointsJSON](t, "likelihood", model, "--at", writeFile(t, dir, "at.csv", ".draw;rho\n1;0,6\n2;1,5\n")).Points
	if want := normal(1, 1/0.64) + normal(2-0.36, 1.36); math.Abs(*got[0].LogLikelihood-want) > 1e-12 ||
		math.Abs(got[0].LogPrior-normal(0, 1)) > 1e-12 {
		t.Errorf("got %v and %v, want %v", *got[0].LogLikelihood, got[0].LogPrior, want)
	}
	if got[1].LogLikelihood != nil || got[1].Failure != "no stable solution" {
		t.Errorf("got %+v", got[1])
	}
	wantFailure(t, dsgo(t, "likelihood", model, "--at", writeFile(t, dir, "at.csv", "rh\n1\n")), exitInput, "at.csv:1", "nearest are rho")
	wantFailure(t, dsgo(t, "likelihood", model, "--at", writeFile(t, dir, "at.csv", "rho\n0.1\nx\n")), exitInput, "at.csv:3", "not a number")
	wantFailure(t, dsgo(t, "likelihood", model, "--data", writeFile(t, dir, "z.csv", "date,yy\n2000Q1,1\n2000Q2,1\n")), exitInput,
		"ar.mod:5", "z.csv", "observable y", "yy")
}
