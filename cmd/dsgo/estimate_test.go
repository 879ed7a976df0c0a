package main

import (
	"encoding/csv"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"dsgo/data"
)

// writeSmallEstimation writes an AR(1), whose priors are in an included file, and a dozen quarters of data.
func writeSmallEstimation(t testing.TB, dir string) (modelPath string) {
	writeFile(t, dir, "priors.inc", "rho, beta_pdf, 0.5, 0.2;\nstderr e, inv_gamma_pdf, 1, inf;\n")
	writeFile(t, dir, "y.csv", "date,unused,y\n2000Q1,1,0.62\n2000Q2,1,1.31\n2000Q3,1,0.48\n2000Q4,1,0.95\n2001Q1,1,-0.37\n2001Q2,1,-1.12\n"+
		"2001Q3,1,-0.44\n2001Q4,1,0.21\n2002Q1,1,-0.86\n2002Q2,1,0.13\n2002Q3,1,1.05\n2002Q4,1,0.74\n")
	return writeFile(t, dir, "ar.mod", `@#ifndef lag
@#define lag = 1
@#endif
var y (long_name='=Output <gap>') c;
varexo e unused;
parameters rho share;
rho = 0.5;
share = 0.6;
model(linear);
y = rho*y(-@{lag}) + e + unused;
c = share*y;
end;
estimated_params;
@#include "priors.inc"
end;
varobs y;
estimation(datafile='y.csv', mh_replic=0, mode_compute=0);
`)
}

type estimateJSON struct {
	Converged   bool
	Evaluations int
	Draws       int
	Mode        struct {
		LogPosterior float64 `json:"log_posterior"`
		At           map[string]float64
	}
	Marginal   map[string]*float64 `json:"log_marginal_density"`
	Parameters map[string]map[string]*float64
}

func fileText(t testing.TB, path ...string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func csvRows(t testing.TB, path ...string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(fileText(t, path...))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func TestEstimateWritesARunFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	got := dsgo(t, "estimate", writeSmallEstimation(t, "."), "--json")
	var summary estimateJSON
	if err := json.Unmarshal([]byte(got.stdout), &summary); err != nil || got.code != exitDone || !summary.Converged {
		t.Fatalf("%v: %+v", err, got)
	}
	if got.stdout != fileText(t, "ar-run/summary.json") || summary.Evaluations < 4*summary.Draws || summary.Mode.At["rho"] == 0.5 {
		t.Errorf("the summary is %s", got.stdout)
	}
	for _, key := range []string{"mean", "sd", "hpd_low", "hpd_high", "rhat", "ess_bulk", "ess_tail"} {
		if summary.Parameters["stderr_e"][key] == nil || summary.Marginal["laplace"] == nil || summary.Marginal["harmonic"] == nil {
			t.Errorf("%s or a marginal density is missing", key)
		}
	}
	for name, want := range map[string]struct {
		head string
		rows int
	}{
		"draws.csv":                  {".chain,.iteration,.draw,stderr_e,rho\n1,1,1,", 4 * summary.Draws},
		"tables/irf.csv":             {"shock,variable,period,median,low,high,low68,high68,converged\ne,y,1,", 2 * 40},
		"tables/smoothed_shocks.csv": {"shock,date,median,low,high,low68,high68,converged\ne,2000Q1,", 12},
		"data.csv":                   {"date,y\n2000Q1,0.62\n", 12},
	} {
		if content := fileText(t, "ar-run", name); !strings.HasPrefix(content, want.head) || strings.Count(content, "\n") != want.rows+1 {
			t.Errorf("%s has %d lines and starts %.80q", name, strings.Count(content, "\n"), content)
		}
	}
	table, err := data.Open("ar-run/draws.arrow", data.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var want []float64
	for _, row := range csvRows(t, "ar-run/draws.csv")[1:] {
		rho, _ := strconv.ParseFloat(row[4], 64)
		want = append(want, rho)
	}
	if rho, err := table.Column("rho"); err != nil || !slices.Equal(rho, want) {
		t.Errorf("draws.arrow differs from draws.csv: %v", err)
	}
	if plots, _ := os.ReadDir("ar-run/plots"); len(plots) == 0 || !strings.Contains(fileText(t, "ar-run/report.html"), "have converged") {
		t.Error("the report is missing")
	}
}

func TestEstimateKeepsEarlierRuns(t *testing.T) {
	t.Chdir(t.TempDir())
	short := []string{"estimate", writeSmallEstimation(t, "."), "--draws", "50"}
	wantFailure(t, dsgo(t, short...), exitUnconverged, "not converged", "rho: R-hat", "dsgo resume ar-run --max-draws")
	first := fileText(t, "ar-run/draws.csv")
	short = append(short, "--seed", "2")
	wantFailure(t, dsgo(t, short...), exitUnconverged, "ar-run-2")
	wantFailure(t, dsgo(t, append(short, "--threads", "6")...), exitUnconverged, "--chains 6 would use them all")
	wantFailure(t, dsgo(t, append(short, "--out", "ar-run")...), exitInput, "earlier run", "--overwrite")
	// A model that cannot start replaces nothing, even when asked.
	writeFile(t, ".", "explosive.mod", strings.Replace(fileText(t, "ar.mod"), "rho*y", "(2+rho)*y", 1))
	wantFailure(t, dsgo(t, "estimate", "explosive.mod", "--out", "ar-run", "--overwrite"), exitInput, "explosive.mod:", "no stable solution")
	if fileText(t, "ar-run/draws.csv") != first || strings.Count(first, "\n") != 201 {
		t.Error("the first run has changed, or has not 50 draws in each of 4 chains")
	}
	wantFailure(t, dsgo(t, append(short, "--out", "ar-run", "--overwrite")...), exitUnconverged)
	if second := fileText(t, "ar-run/draws.csv"); second == first || second != fileText(t, "ar-run-2/draws.csv") {
		t.Error("--overwrite did not replace the run")
	}
}

func TestEstimateWithoutPriors(t *testing.T) {
	t.Chdir(t.TempDir())
	path := writeSmallEstimation(t, ".")
	writeFile(t, ".", "priors.inc", "rho, 0.2, -1, 1;\nstderr e, 1;\n")
	if rho := dsgoJSON[estimateJSON](t, "estimate", path).Parameters["rho"]; rho["standard_error"] == nil || rho["mean"] != nil {
		t.Errorf("got %v", rho)
	}
	wantFailure(t, dsgo(t, "resume", "ar-run", "--draws", "100"), exitInput, "no chains")
}

func TestEstimateUsage(t *testing.T) {
	wantFailure(t, dsgo(t, "estimate", "hubert3", "--chains", "0"), exitUsage, "--chains")
	wantFailure(t, dsgo(t, "estimate", "hubert3", "--draws", "5", "--max-draws", "9"), exitUsage, "max-draws")
	wantFailure(t, dsgo(t, "estimate", "hubert3", "--overwrite"), exitUsage, "--out")
}
