package main

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

type experimentEffects struct {
	Deviation   map[string][]float64
	Multipliers map[string]struct {
		Impact       float64
		Cumulative   []float64
		PresentValue []float64 `json:"present_value"`
	}
}

type experimentsJSON struct {
	Scenarios map[string]struct {
		experimentEffects
		Baseline  map[string]float64
		Path      map[string][]float64
		Draws     int
		Low, High experimentEffects
	}
}

func TestSimulateComparesScenariosInEveryForm(t *testing.T) {
	dir := t.TempDir()
	model := writeFile(t, dir, "m.mod", `var p (long_name='<Price>'); varexo d; parameters beta; beta = 0.5;
model; p = d + beta*p(+1); end; initval; d = 1; end;`)
	scenarios := writeFile(t, dir, "s.txt",
		"scenario =now\r\nchange d += 1 in 1\r\nscenario later # a comment\r\nchange d += 1 in 2\r\nset beta = 0.75\r\n")
	args := []string{"simulate", model, "--scenarios", scenarios, "--multiplier", "p/d", "--discount", "beta", "--periods", "4",
		"--percent", "p"}

	later := dsgoJSON[experimentsJSON](t, args...).Scenarios["later"]
	wantWithin(t, "the path", 1e-12, later.Path["p"], 4.75, 5, 4, 4)
	wantWithin(t, "the deviation", 1e-10, later.Deviation["p"], 18.75, 25, 0, 0)
	m := later.Multipliers["p/d"]
	wantWithin(t, "the multipliers", 1e-12, []float64{m.Impact, m.Cumulative[3], m.PresentValue[3], later.Baseline["p"]}, 1, 1.75, 2, 4)

	out := filepath.Join(dir, "out")
	got := dsgo(t, append(args, "--out", out, "--format", "svg")...)
	if text := strings.Join(strings.Fields(got.stdout), " "); !strings.Contains(text, "p % =now 2.000 50.0 0.0 <Price> later 4.000 18.8 0.0") {
		t.Errorf("table:\n%s%s", got.stdout, got.stderr)
	}
	csv := dsgo(t, append(args, "--csv")...).stdout
	if !strings.HasPrefix(csv, "scenario,variable,period,baseline,level,unit,deviation,low,high\n'=now,p,1,2,3,percent,50,,\n") ||
		csv != fileText(t, out, "tables", "deviations.csv") {
		t.Errorf("CSV:\n%s", csv)
	}
	for file, want := range map[string]string{"report.html": "&lt;Price&gt;", "plots/deviations.svg": "later",
		"plots/multipliers.svg":  "Present value",
		"tables/multipliers.csv": "later,p/d,impact,2,1,,"} {
		if !strings.Contains(fileText(t, out, file), want) {
			t.Errorf("%s lacks %q", file, want)
		}
	}
	wantFailure(t, dsgo(t, append(args, "--out", out)...), exitInput, "is not empty")
	wantFailure(t, dsgo(t, append(args, "--draws", "9")...), exitUsage, "run folder")
	wantFailure(t, dsgo(t, append(args, "--variable", "pp")...), exitInput, "pp")
}

// The response two periods on is rho, whose draws are in the run's folder.
func TestSimulateBandsAreThoseOfTheDraws(t *testing.T) {
	const own = "shocks; var e; periods 1; values 1; end; perfect_foresight_setup(periods=3); perfect_foresight_solver;"
	dir := t.TempDir()
	writeSmallEstimation(t, dir)
	model := writeFile(t, dir, "m.mod", `var y c; varexo e; parameters rho mean; rho = 0.5;
model; y = rho*y(-1) + e; c = mean*(1 + y); end;
steady_state_model; mean = 2*rho; y = 0; c = mean; end;
estimated_params; rho, beta_pdf, 0.5, 0.2; stderr e, inv_gamma_pdf, 1, inf; end; varobs y;`+own)
	run := filepath.Join(dir, "run")
	if got := dsgo(t, "estimate", model, "--data", filepath.Join(dir, "y.csv"), "--out", run, "--draws", "100", "--chains",
		"2"); got.code == exitInput {
		t.Fatal(got.stderr)
	}
	if err := os.Remove(model); err != nil {
		t.Fatal(err)
	}
	rows := csvRows(t, run, "draws.csv")
	medianOf := func(name string) (float64, []float64) {
		var draws []float64
		for _, row := range rows[1:] {
			x, _ := strconv.ParseFloat(row[slices.Index(rows[0], name)], 64)
			draws = append(draws, x)
		}
		slices.Sort(draws)
		return (draws[len(draws)/2] + draws[(len(draws)-1)/2]) / 2, draws
	}
	median, rho := medianOf("rho")
	args := []string{"simulate", run, "--draws", "1000", "--periods", "3", "--multiplier", "c/y"}
	for _, more := range [][]string{nil, {"--change", "e = 1 in 1"}} {
		s := dsgoJSON[experimentsJSON](t, append(args, more...)...).Scenarios["experiment"]
		wantWithin(t, "the medians", 1e-6, []float64{s.Deviation["y"][1], s.Baseline["c"], s.Multipliers["c/y"].Impact}, median, 2*median,
			2*median)
		inside := slices.DeleteFunc(slices.Clone(rho),
			func(x float64) bool { return x < s.Low.Deviation["y"][1]-1e-6 || x > s.High.Deviation["y"][1]+1e-6 })
		if share := float64(len(inside)) / float64(len(rho)); s.Draws != len(rho) || math.Abs(share-0.91) > 0.02 {
			t.Errorf("the band of %d draws holds %g of %d", s.Draws, share, len(rho))
		}
	}
	deviation, _ := medianOf("stderr_e")
	s := dsgoJSON[experimentsJSON](t, append(args, "--change", "e = stderr_e in 1", "--set", "rho=0.25")...).Scenarios["experiment"]
	wantWithin(t, "with rho set", 1e-6, s.Deviation["y"][:2], deviation, deviation/4)
	if a, b := dsgo(t, append(args, "--threads", "1")...), dsgo(t, append(args, "--threads", "3")...); a.stdout != b.stdout ||
		!strings.Contains(a.stdout, "median") {
		t.Errorf("the bands depend on the threads:\n%s\n%s", a.stdout, b.stdout)
	}
}
