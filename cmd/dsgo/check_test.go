package main

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"
)

type checkJSON struct {
	Fatal, Warnings int
	Findings        []struct{ Level, Topic, Message string }
	Priors          map[string]struct {
		Mean, Lower, Upper float64
		Native, Quantiles  map[string]float64
	}
	Observables namedGrid
}

func checkFile(t testing.TB, path string, flags ...string) checkJSON {
	t.Helper()
	got := dsgo(t, append([]string{"check", path, "--json"}, flags...)...)
	var report checkJSON
	if err := json.Unmarshal([]byte(got.stdout), &report); err != nil || got.code != min(report.Fatal, exitInput) {
		t.Fatalf("exit %d with %d fatal problems, %v\n%s", got.code, report.Fatal, err, got.stderr)
	}
	return report
}

// wantFinding looks for one finding of this level that has all the parts.
func (r checkJSON) wantFinding(t testing.TB, level string, parts ...string) {
	t.Helper()
	for _, f := range r.Findings {
		if f.Level == level && !slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(f.Message, part) }) {
			return
		}
	}
	t.Errorf("no %s has %q: %+v", level, parts, r.Findings)
}

func TestCheckOfASoundFile(t *testing.T) {
	path := writeSmallEstimation(t, t.TempDir())
	report := checkFile(t, path)
	if report.Fatal+report.Warnings > 0 {
		t.Errorf("findings: %+v", report.Findings)
	}
	report.wantFinding(t, "ok", "12 periods", "2000Q1")
	wantWithin(t, "the observable", 1e-12, entries(report.Observables, "y mean", "y model_sd"), 0.225, math.Sqrt(4.0/3))
	wantPrinted(t, wantDone(t, dsgo(t, "check", path)), "rho beta(0.5, 0.2) a 2.625, b 2.625", "0 fatal problems")
}

func TestCheckGoesOnAfterAProblem(t *testing.T) {
	path := modFile(t, twoShocks+"varobs y; estimated_params; rho, normal_pdf, 3, 0.1; end; estimation(datafile='absent.csv');")
	report := checkFile(t, path)
	report.wantFinding(t, "fatal", "absent.csv", "does not exist")
	report.wantFinding(t, "fatal", "no stable solution")
	report.wantFinding(t, "warning", "0 of 200 draws", "no stable solution: 200")
	wantWithin(t, "the median", 1e-12, []float64{report.Priors["rho"].Quantiles["0.5"]}, 3)
	wantFailure(t, dsgo(t, "check", path), exitInput, "absent.csv", "first of 2")
}

func TestCheckListsSyntaxErrors(t *testing.T) {
	report := checkFile(t, modFile(t, "var y x;\nmodel;\ny = * 2;\nx = (1;\nend;"))
	report.wantFinding(t, "fatal", "m.mod:3:")
	report.wantFinding(t, "fatal", "m.mod:4:")
	checkFile(t, "absent.mod").wantFinding(t, "fatal", "no such model")
}
