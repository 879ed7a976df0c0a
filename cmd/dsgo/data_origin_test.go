package main

import (
	"os"
	"strings"
	"testing"
)

func TestARunKeepsItsDateOrigin(t *testing.T) {
	t.Chdir(t.TempDir())
	model := writeSmallEstimation(t, ".")
	// Unasked, these counts would be taken for quarters from 2000Q1.
	writeFile(t, ".", "y.csv", "date,y\n160,0.62\n161,1.31\n162,0.48\n163,0.95\n164,-0.37\n165,-1.12\n166,-0.44\n167,0.21\n")
	wantFailure(t, dsgo(t, "estimate", model, "--date-origin", "stata-months", "--out", "run"), exitDone)
	if err := os.Remove("y.csv"); err != nil {
		t.Fatal(err)
	}
	wantFailure(t, dsgo(t, "resume", "run"), exitDone)
	if got := dsgo(t, "forecast", "run", "--json"); !strings.Contains(got.stdout, `"1974-01"`) {
		t.Errorf("the forecast does not start in January 1974: %s%s", got.stdout, got.stderr)
	}
}
