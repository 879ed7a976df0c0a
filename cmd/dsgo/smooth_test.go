package main

import (
	"encoding/json"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"dsgo/internal/testenv"
)

type namedPaths = map[string][]float64

type historyJSON struct {
	Shocks, Variables namedPaths
	Decomposition     map[string]namedPaths
	AtInitial         namedPaths `json:"smoothed_shocks_at_initial"`
}

func readHistory(t *testing.T, path string) (h historyJSON) {
	t.Helper()
	if err := json.Unmarshal([]byte(fileText(t, path)), &h); err != nil {
		t.Fatal(err)
	}
	return h
}

func wantPaths(t *testing.T, what string, tolerance float64, got, want namedPaths) {
	t.Helper()
	if len(want) == 0 {
		t.Fatalf("no reference for %s", what)
	}
	for name, path := range want {
		wantWithin(t, what+" "+name, tolerance, got[name], path...)
	}
}

func TestSmoothGivesDynaresShocksForHubert3(t *testing.T) {
	want := readHistory(t, testenv.Hubert3(t, "dynare_reference.json"))
	wantPaths(t, "shock", 1e-4, dsgoJSON[historyJSON](t, "smooth", "hubert3").Shocks, want.AtInitial)
}

type analysisJSON struct {
	Commands []struct {
		Shocks        namedPaths            `json:"smoothed_shocks"`
		Decomposition map[string]namedPaths `json:"shock_decomposition"`
		Low           map[string]namedPaths `json:"irf_low"`
		Moments       namedGrid
		Estimation    *estimateJSON
	}
}

// The references come from testdata/history/record.m.
func TestSmootherAndDecompositionAreDynares(t *testing.T) {
	for _, name := range []string{"growth", "walk"} {
		path, want := filepath.Join("testdata", "history", name+".mod"), readHistory(t, filepath.Join("testdata", "history", name+".dynare.json"))
		got := dsgoJSON[historyJSON](t, "smooth", path)
		wantPaths(t, name+": shock", 1e-8, got.Shocks, want.Shocks)
		wantPaths(t, name+": variable", 1e-8, got.Variables, want.Variables)

		out := t.TempDir()
		commands := dsgoJSON[analysisJSON](t, "run", path, "--out", out).Commands
		wantPaths(t, name+": calib_smoother's shock", 1e-8, commands[0].Shocks, want.Shocks)
		table := map[string]namedPaths{}
		for _, row := range csvRows(t, out, "shock_decomposition/tables/decomposition.csv")[1:] {
			if table[row[0]] == nil {
				table[row[0]] = namedPaths{}
			}
			value, _ := strconv.ParseFloat(row[3], 64)
			table[row[0]][row[2]] = append(table[row[0]][row[2]], value)
		}
		for variable, sources := range want.Decomposition {
			wantPaths(t, name+": in "+variable+", source", 1e-8, commands[1].Decomposition[variable], sources)
			wantPaths(t, name+": in the table for "+variable+", source", 1e-8, table[variable], sources)
		}
		if name == "growth" {
			row := csvRows(t, out, "shock_decomposition/tables/decomposition_groups.csv")[2]
			value, _ := strconv.ParseFloat(row[3], 64)
			if y := want.Decomposition["y"]; row[2] != "demand" || math.Abs(value-y["e_g"][0]-y["e_c"][0]) > 1e-8 {
				t.Errorf("the group's row is %q", row)
			}
		}
	}
}

// In an AR(1), the second shock is 1.31 - 0.62 rho.
func rhoBehind(shocks namedPaths) []float64 { return []float64{(1.31 - shocks["e"][1]) / 0.62} }

func withHistoryCommands(t *testing.T, commands string) string {
	return withCommands(t, "rho = 0.2; shocks; var e = 1; end;\n"+commands)
}

func TestSmoothTakesThePointThatTheFileMeans(t *testing.T) {
	for commands, rho := range map[string]float64{"estimation(datafile='y.csv');": 0.5, "calib_smoother(datafile='y.csv');": 0.2} {
		wantWithin(t, commands, 1e-9, rhoBehind(dsgoJSON[historyJSON](t, "smooth", withHistoryCommands(t, commands)).Shocks), rho)
	}
	path, out := withHistoryCommands(t, "calib_smoother(datafile='y.csv');"), filepath.Join(t.TempDir(), "history")
	if got := wantDone(t, dsgo(t, "smooth", path, "--out", out, "--format", "svg")); !strings.Contains(got.stdout, "at the calibration") {
		t.Error(got.stdout)
	}
	if page := fileText(t, out, "report.html"); !strings.Contains(page, "Historical decomposition") || strings.Contains(page, "NaN") {
		t.Error("the page lacks the decomposition, or shows NaN")
	}
	wantFailure(t, dsgo(t, "smooth", path, "--out", out), exitInput, "not empty")
	wantFailure(t, dsgo(t, "smooth", path, "--variable", "Y"), exitInput, "nearest names: y")
	wantFailure(t, dsgo(t, "smooth", writeFile(t, filepath.Dir(path), "blind.mod",
		strings.Replace(fileText(t, path), "varobs y;", "", 1))), exitInput, "no varobs")
	wantFailure(t, dsgo(t, "smooth", path, "--set", "rho=1.5"), exitInput, "no stable solution")
}

func TestRunAnalysesAnEstimation(t *testing.T) {
	path := withHistoryCommands(t, `estimation(datafile='y.csv', mh_replic=6000, bayesian_irf, irf=5, smoother, moments_varendo) c;
calib_smoother(parameter_set=posterior_mode);
calib_smoother(parameter_set=posterior_median);
calib_smoother(parameter_set=prior_mean);`)
	commands := dsgoJSON[analysisJSON](t, "run", path, "--out", t.TempDir()).Commands
	first := commands[0]
	median := *first.Estimation.Parameters["rho"]["median"]
	if low := first.Low["e"]; len(low) != 1 || len(low["c"]) != 5 || first.Moments["c"]["sd"] == nil {
		t.Errorf("got %+v", first)
	}
	wantWithin(t, "the median shock", 0.03, rhoBehind(first.Shocks), median)
	for i, rho := range []float64{first.Estimation.Mode.At["rho"], median, 0.5} {
		wantWithin(t, "parameter_set", 1e-9, rhoBehind(commands[i+1].Shocks), rho)
	}
	wantFailure(t, dsgo(t, "run", withHistoryCommands(t, "shock_decomposition(datafile='y.csv', parameter_set=posterior_mean);"), "--out",
		t.TempDir()),
		exitInput, "needs an estimation")
}

func TestEveryAnalysisOfUnconvergedChainsIsFlagged(t *testing.T) {
	out := t.TempDir()
	wantFailure(t, dsgo(t, "run", withHistoryCommands(t, "estimation(datafile='y.csv', mh_replic=40); shock_decomposition;"), "--out",
		out), exitUnconverged)
	wantDone(t, dsgo(t, "report", filepath.Join(out, "estimation"), "--out", filepath.Join(out, "again"), "--format", "svg",
		"--equal-tailed", "--mass", "0.95",
		"--irf", "6", "--multiplier", "e: c/y", "--group", "@<b>=e"))
	var names []string
	for _, pattern := range []string{"*/report.html", "*/tables/*.csv", "*/plots/*.svg"} {
		found, _ := filepath.Glob(filepath.Join(out, pattern))
		names = append(names, found...)
	}
	for _, name := range names {
		flag, content := "Not converged", fileText(t, name)
		if strings.HasSuffix(name, ".csv") {
			flag = ",false\n"
		}
		if !strings.Contains(content, flag) || strings.Contains(content, "@<b>") && !strings.Contains(content, ",'@<b>") {
			t.Errorf("%s is not flagged, or a group's label is not kept as text", name)
		}
	}
	if len(names) < 40 || !strings.Contains(fileText(t, out, "again/plots/irf_e.svg"), "95% interval") {
		t.Errorf("only %d files, or the choices had no effect", len(names))
	}
	// c is 0.6 y in every draw.
	if rows := csvRows(t, out, "again/tables/multipliers.csv"); len(rows) != 7 || rows[6][4] != "0.6" {
		t.Errorf("the multipliers are %q", rows)
	}
	wantFailure(t, dsgo(t, "report", filepath.Join(out, "estimation"), "--mass", "90"), exitUsage, "such as 0.9")
}
