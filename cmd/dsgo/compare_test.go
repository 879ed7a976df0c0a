package main

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"
)

type comparisonReply struct {
	Method, Refusal *string
	Runs            map[string]struct {
		Converged   bool
		Factor      *float64 `json:"log_bayes_factor"`
		Error       *float64 `json:"log_bayes_factor_error"`
		Probability *float64
	}
}

func TestCompare(t *testing.T) {
	t.Chdir(t.TempDir())
	series := []float64{0.9, 1.6, 0.2, 1.1, 0.7, 1.8}
	table := "y,same,other\n"
	for _, y := range series {
		table += fmt.Sprintf("%g,%[1]g,%g\n", y, y+0.01)
	}
	writeFile(t, ".", "d.csv", table)
	// With y = mu + e and a normal prior on mu, the data are jointly normal.
	run := func(name, observed string, priorMean float64, options string, flags ...string) float64 {
		model := fmt.Sprintf(`var %[1]s; varexo e; parameters mu; model; %[1]s = mu + e; end; shocks; var e; stderr 1; end;
			estimated_params; mu, normal_pdf, %g, 0.5; end; varobs %[1]s; estimation(datafile='d.csv'%[3]s);`, observed, priorMean, options)
		if got := dsgo(t, append([]string{"estimate", writeFile(t, ".", name+".mod", model), "--out", name},
			flags...)...); got.code == exitInput {
			t.Fatal(got.stderr)
		}
		means, covariance := make([]float64, len(series)), mat.NewSymDense(len(series), nil)
		for i := range series {
			means[i] = priorMean
			for j := range i {
				covariance.SetSym(j, i, 0.25)
			}
			covariance.SetSym(i, i, 1.25)
		}
		normal, _ := distmv.NewNormal(means, covariance, nil)
		return normal.LogProb(series)
	}
	logFactor := run("far", "y", 0, "") - run("near", "same", 1, "")

	got := dsgoJSON[comparisonReply](t, "compare", "far", "near", "--prior", "3,1")
	far := got.Runs["far"]
	if got.Refusal != nil || *got.Method != "harmonic" || math.Abs(*far.Factor-logFactor) > 4**far.Error || *far.Error > 0.05 {
		t.Fatalf("the log Bayes factor is %v with error %v, want %v", *far.Factor, *far.Error, logFactor)
	}
	if odds := 3 * math.Exp(logFactor); math.Abs(*far.Probability-odds/(1+odds)) > 0.02 {
		t.Errorf("the probability is %v, at odds of %v", *far.Probability, odds)
	}
	if text := dsgo(t, "compare", "far", "near").stdout; !strings.Contains(text, "The evidence for near is positive") {
		t.Errorf("got\n%s", text)
	}

	run("shifted", "other", 0, "", "--draws", "20")
	run("short", "y", 0, ", nobs=5", "--draws", "20")
	run("later", "y", 0, ", presample=1", "--draws", "20")
	for name, why := range map[string]string{"shifted": "the values of y, other", "short": "from 1 to 5", "later": "presample=1"} {
		got := dsgoJSON[comparisonReply](t, "compare", "far", name, "--out", name+"-compared")
		if got.Refusal == nil || !strings.Contains(*got.Refusal, why) || got.Runs["far"].Probability != nil || got.Runs[name].Converged {
			t.Errorf("%s: got %+v", name, got)
		}
	}
	for _, text := range []string{dsgo(t, "compare", "far", "short").stdout, fileText(t, "short-compared", "report.html")} {
		if !strings.Contains(text, "Not converged: do not rely on the results for short") || !strings.Contains(text, "no odds") {
			t.Errorf("the flag or the refusal is missing:\n%.2000s", text)
		}
	}
	wantFailure(t, dsgo(t, "compare", "far"), exitUsage, "two or more")
	wantFailure(t, dsgo(t, "compare", "far", "far/"), exitUsage, "twice")
	wantFailure(t, dsgo(t, "compare", "far", "near", "--prior", "1"), exitUsage, "for each run")
	wantFailure(t, dsgo(t, "compare", "far", "near", "--variable", "sam"), exitInput, "the nearest names: same")
	wantFailure(t, dsgo(t, "compare", "far", "nowhere"), exitInput, "nowhere")
}
