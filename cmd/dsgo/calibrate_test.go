package main

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const growthToCalibrate = "../../estimate/calibrate/testdata/growth.mod"

type parameterValues struct{ Parameters map[string]float64 }

func TestCalibratedValuesLoadElsewhere(t *testing.T) {
	values := filepath.Join(t.TempDir(), "growth.values")
	for range 2 { // its own file may be replaced
		found := dsgoJSON[parameterValues](t, "calibrate", growthToCalibrate, "--set", "alpha=0.3",
			"--target", "k/y = 10", "--target", "i/y = 0.2", "--free", "delta", "--free", "rate", "--out", values)
		if p := found.Parameters; math.Abs(p["delta"]-0.02) > 1e-10 || math.Abs(p["rate"]-0.01) > 1e-10 {
			t.Fatalf("got %v", p)
		}
	}
	solved := dsgoJSON[struct {
		Steady map[string]float64 `json:"steady_state"`
	}](t, "solve", growthToCalibrate, "--values", values)
	if ratio := solved.Steady["k"] / solved.Steady["y"]; math.Abs(ratio-10) > 1e-8 {
		t.Errorf("k/y is %v", ratio)
	}
	if p := dsgoJSON[parameterValues](t, "solve", growthToCalibrate, "--set", "delta=0.05", "--values",
		values).Parameters; p["delta"] != 0.05 || p["alpha"] != 0.3 {
		t.Errorf("--set must win, and the rest stay: %v", p)
	}
}

func TestCalibrateShowsTheClosestAndWritesNothing(t *testing.T) {
	values := filepath.Join(t.TempDir(), "growth.values")
	got := dsgo(t, "calibrate", growthToCalibrate, "--target", "k/y = 30", "--free", "delta in [0.01, 1]", "--out", values)
	wantFailure(t, got, exitInput, "k/y = 30", "out of reach", "16.5")
	if _, err := os.Stat(values); err == nil || !strings.Contains(got.stdout, "16.5  delta -0.275") {
		t.Errorf("file: %v\n%s", err, got.stdout)
	}
}

func TestValuesFilesAreGuarded(t *testing.T) {
	dir := t.TempDir()
	other := writeFile(t, dir, "notes.txt", "alpha = 0.3;\nbeta is 1\n")
	wantFailure(t, dsgo(t, "calibrate", growthToCalibrate, "--target", "k/y = 9", "--free", "delta", "--out", other), exitInput,
		"did not write it")
	wantFailure(t, dsgo(t, "solve", growthToCalibrate, "--values", other), exitInput, "notes.txt:2", "beta is 1")
	wantFailure(t, dsgo(t, "solve", growthToCalibrate, "--values", filepath.Join(dir, "none")), exitInput, "none")
	wantFailure(t, dsgo(t, "calibrate", growthToCalibrate), exitInput, "no targets are given", "--target")
}

func TestCalibrateNorwayUnderAnotherTax(t *testing.T) {
	values := filepath.Join(t.TempDir(), "vat.values")
	dsgoJSON[parameterValues](t, "calibrate", "norway", "--set", "tau_C_bar=0.25", "--out", values)
	rest := dsgoJSON[struct {
		Steady map[string]float64 `json:"steady_state"`
	}](t, "solve", "norway", "--values", values, "--irf", "0").Steady
	if rest["tau_C"] != 0.25 || math.Abs(rest["L"]-0.7093) > 1e-8 || math.Abs(rest["C_r"]-rest["C_o"]) > 1e-8 {
		t.Errorf("tau_C %v, L %v, C_r %v, C_o %v", rest["tau_C"], rest["L"], rest["C_r"], rest["C_o"])
	}
}
