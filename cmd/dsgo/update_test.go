package main

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

type updatedSummary struct {
	Converged   bool
	Evaluations int
	Parameters  map[string]struct {
		Mean, SD float64
		ESS      float64 `json:"ess_bulk"`
	}
}

func wantPosteriorOfTheMean(t *testing.T, got updatedSummary, y []float64) {
	t.Helper()
	mean, variance := givenTheData(y, -1)
	if mu, sd := got.Parameters["mu"], math.Sqrt(variance); !got.Converged || math.Abs(mu.Mean-mean) > 4*sd/math.Sqrt(mu.ESS) ||
		math.Abs(mu.SD/sd-1) > 0.08 {
		t.Errorf("on %d periods: got %+v, want a mean of %v and a deviation of %v", len(y), got, mean, sd)
	}
}

func TestUpdateAgainstDirectConditioning(t *testing.T) {
	t.Chdir(t.TempDir())
	y := noisyMeanData(40)
	writeFile(t, ".", "y.csv", quarterlyCSV(y[:14], 0))
	model := writeFile(t, ".", "m.mod", strings.Replace(noisyMeanModel, "'y.csv'", "'y.csv', nobs=12", 1))
	wantDone(t, dsgo(t, "estimate", model, "--skip", "2000Q3", "--out", "run"))
	before := contents(t, "run")

	// The newer file takes the old one's name, and revises a value.
	y[10]++
	writeFile(t, ".", "y.csv", quarterlyCSV(y[:20], 0))
	y[2] = math.NaN()
	wantPosteriorOfTheMean(t, dsgoJSON[updatedSummary](t, "update", "run", "--data", "y.csv", "--out", "spring"), y[:20])

	// An update is a run like any other, and a file may hold the new periods alone.
	writeFile(t, ".", "new.csv", quarterlyCSV(y, 20))
	y[30] = math.NaN()
	wantPosteriorOfTheMean(t, dsgoJSON[updatedSummary](t, "update", "spring", "--data", "new.csv", "--skip", "2007Q3", "--out", "autumn"), y)
	draws := fileText(t, "autumn/draws.csv")
	for _, stage := range []string{"mode", "chains", "chains.previous", "result"} {
		must(t, os.RemoveAll(filepath.Join("autumn/checkpoints", stage)))
	}
	if wantDone(t, dsgo(t, "resume", "autumn")); fileText(t, "autumn/draws.csv") != draws {
		t.Error("an update that was stopped at once has other draws")
	}

	for i := range y {
		y[i] = 100*y[i] + 500
	}
	wantFailure(t, dsgo(t, "update", "run", "--data", writeFile(t, ".", "levels.csv", quarterlyCSV(y, 0))), exitInput, "not the series")
	wantFailure(t, dsgo(t, "update", "run"), exitUsage, "--data")
	wantFailure(t, dsgo(t, "update", "run", "--data", "y.csv", "--out", "run/../run", "--overwrite"), exitInput, "must stay as it is")
	wantFailure(t, dsgo(t, "update", "run", "--data", "y.csv", "--out", "run/next"), exitInput, "must stay as it is")
	if contents(t, "run") != before {
		t.Error("the run has changed")
	}
}

// The updated sample is stored in logs and without dates, from row 1999 on. It must give the likelihood of the longer file.
func TestUpdateKeepsTheFilesOptions(t *testing.T) {
	t.Chdir(t.TempDir())
	data := "y\n" + strings.Repeat("9\n", 1998) + "1.1\n1.3\n0.9\n1.2\n1.5\n1.4\n"
	model := writeFile(t, ".", "m.mod", `var y; varexo e; parameters rho; rho = 0.5;
		model; log(y) = rho*log(y(-1)) + e; end; steady_state_model; y = 1; end;
		shocks; var e = 0.04; end; varobs y; estimated_params; rho, 0.5, 0, 0.99; end;
		estimation(datafile='y.csv', first_obs=1999, loglinear, prefilter=1);`)
	writeFile(t, ".", "y.csv", data)
	wantDone(t, dsgo(t, "estimate", model, "--out", "run"))
	longer := writeFile(t, ".", "longer.csv", data+"1.7\n1.6\n1.2\n")
	type mode struct {
		Mode struct {
			LogLikelihood float64 `json:"log_likelihood"`
		}
	}
	writeFile(t, ".", "half.csv", data+"1.7\n")
	wantFailure(t, dsgo(t, "update", "run", "--data", "half.csv", "--out", "half"), exitDone, "from 2004 to 2005")
	got, want := dsgoJSON[mode](t, "update", "half", "--data", longer), dsgoJSON[mode](t, "estimate", model, "--data", longer)
	if math.Abs(got.Mode.LogLikelihood-want.Mode.LogLikelihood) > 1e-6 {
		t.Errorf("got %v, want %v", got, want)
	}
}

// testdata/run-format-2 is an update with --skip.
func TestStoredRunOfFormat2(t *testing.T) {
	stored, _ := filepath.Abs("testdata/run-format-2")
	t.Chdir(t.TempDir())
	y := noisyMeanData(16)
	if *makeStoredRun {
		writeFile(t, ".", "y.csv", quarterlyCSV(y[:12], 0))
		wantDone(t, dsgo(t, "estimate", writeFile(t, ".", "m.mod", noisyMeanModel), "--skip", "2000Q3", "--chains", "2", "--out", "old"))
		dsgo(t, "update", "old", "--data", writeFile(t, ".", "newer.csv", quarterlyCSV(y, 12)), "--draws", "50", "--out", "new")
		keepRun(t, stored)
	}
	must(t, os.CopyFS("run", os.DirFS(stored)))
	wantFailure(t, dsgo(t, "resume", "run"), exitUnconverged)
	if fileText(t, "run/draws.csv") != fileText(t, stored, "draws.csv") {
		t.Error("the draws were not read back as they were written")
	}
	y[2] = math.NaN()
	wantPosteriorOfTheMean(t, dsgoJSON[updatedSummary](t, "resume", "run", "--draws", "2000"), y)
}
