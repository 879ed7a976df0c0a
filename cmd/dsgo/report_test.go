package main

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestReportDrawsARunAgain(t *testing.T) {
	dir := t.TempDir()
	run, apart := filepath.Join(dir, "run"), filepath.Join(dir, "apart")
	wantFailure(t, dsgo(t, "estimate", writeSmallEstimation(t, dir), "--draws", "100", "--out", run), exitUnconverged)
	page := fileText(t, run, "report.html")

	got := dsgo(t, "report", run, "--format", "pdf")
	if got.code != exitDone || !strings.Contains(got.stdout, "have not converged") {
		t.Fatalf("%+v", got)
	}
	if !strings.HasPrefix(fileText(t, run, "plots", "irf_e.pdf"), "%PDF") || fileText(t, run, "report.html") != page {
		t.Error("want a PDF file, and the page that estimate wrote")
	}

	wantFailure(t, dsgo(t, "report", run, "--format", "svg", "--shock", "e", "--variable", "y", "--out", apart), exitDone)
	plots, err := filepath.Glob(filepath.Join(apart, "plots", "irf_e*"))
	if err != nil || len(plots) != 1 {
		t.Fatalf("got %q, %v", plots, err)
	}
	if plot := fileText(t, plots[0]); !strings.Contains(plot, "=Output &lt;gap&gt;") || strings.Contains(plot, ">c<") {
		t.Errorf("want only y in %s", plot)
	}

	wantFailure(t, dsgo(t, "report", run, "--out", apart), 1, "not empty")
	wantFailure(t, dsgo(t, "report", run, "--shock", "unusde"), 1, "nearest", "unused")
	wantFailure(t, dsgo(t, "report", run, "--format", "gif"), exitUsage, "png, svg or pdf")
	wantFailure(t, dsgo(t, "report", apart), 1, apart)
}
