package main

import (
	"math"
	"path/filepath"
	"strings"
	"testing"
)

// Two independent autoregressions with known coefficients, and one mean to estimate.
const twoSeriesModel = `var y z; varexo e u; parameters mu; mu = 0;
	model; y = mu + 0.5*(y(-1) - mu) + e; z = u; end;
	shocks; var e = 1; var u = 1; end; varobs y z;
	estimated_params; mu, normal_pdf, 0, 1; end;
	estimation(datafile='y.csv');`

func logNormal(x, variance float64) float64 {
	return -(math.Log(2*math.Pi*variance) + x*x/variance) / 2
}

func TestSkippedPeriodsAreUnobserved(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, dir, "y.csv", "date,y,z\n2000Q1,1,0.5\n2000Q2,70,80\n2000Q3,2,-1\n2000Q4,90,0.25\n")
	model := writeFile(t, dir, "m.mod", twoSeriesModel)
	skips := []string{"--skip", "2000Q2", "--skip", "y@2000Q4:2000Q4"}

	got := dsgoJSON[pointsJSON](t, append([]string{"likelihood", model}, skips...)...).Points[0].LogLikelihood
	want := logNormal(1, 4.0/3) + logNormal(2-0.25, 1.25) + logNormal(0.5, 1) + logNormal(-1, 1) + logNormal(0.25, 1)
	if math.Abs(*got-want) > 1e-12 {
		t.Errorf("the log likelihood is %v, want %v", *got, want)
	}
	y := dsgoJSON[struct{ Variables map[string][]float64 }](t, append([]string{"smooth", model}, skips...)...).Variables["y"]
	if math.Abs(y[1]-0.5*(1+2)/1.25) > 1e-12 || math.Abs(y[3]-1) > 1e-12 {
		t.Errorf("smoothed y is %v", y)
	}

	// The run remembers, even where newer data have a value for the sample's last period.
	run := filepath.Join(dir, "run")
	dsgoJSON[struct{}](t, append([]string{"estimate", model, "--out", run}, skips...)...)
	newer := writeFile(t, dir, "newer.csv", "date,y,z\n2000Q4,90,0.25\n2001Q1,1,1\n")
	if got := dsgo(t, "forecast", run, "--data", newer, "--out", t.TempDir()); !strings.Contains(got.stderr, "stays blank") {
		t.Errorf("forecast: %+v", got)
	}
	// A formula takes what was published, though the model did not see it.
	shown := dsgoJSON[forecastReply](t, "forecast", run, "--show", "s = lag(z, 2)", "--out", t.TempDir())
	wantPath(t, "z in 2000Q2", shown.Variables["s"]["low"][:1], []float64{80}, 1e-9)
	if manifest := fileText(t, run, "manifest.json"); !strings.Contains(manifest, `"format": 2`) {
		t.Errorf("a version without --skip would open the run:\n%s", manifest)
	}

	for skip, part := range map[string]string{
		"1999Q4:2000Q2":   "1999Q4 is not a period of the sample, which runs from 2000Q1 to 2000Q4",
		"2000Q3:2000Q2":   "before it starts",
		"w@2000Q2":        "the observables are y, z",
		"2000Q2:":         "as a date",
		"z@2000Q1:2000Q4": "leaves no value of z",
	} {
		wantFailure(t, dsgo(t, "likelihood", model, "--skip", skip), exitInput, part)
	}
}
