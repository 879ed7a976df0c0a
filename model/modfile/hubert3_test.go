package modfile_test

import (
	"testing"

	"dsgo/model"
	"dsgo/model/modfile"
)

func TestHubert3(t *testing.T) {
	file, err := modfile.Load("../../models/hubert3/hubert3.mod", modfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	e, err := file.Estimation(func(*model.Model, *model.Calibration) error { return nil })
	if err != nil {
		t.Fatal(err)
	}
	if len(e.Parameters) != 45 || len(e.Observables) != 15 || e.DataFile != "observables.csv" {
		t.Fatalf("%d parameters and %d observables in %q", len(e.Parameters), len(e.Observables), e.DataFile)
	}
	// Shocks come first, then measurement errors. The starts are the calibration, not the prior means.
	for i, want := range map[int]modfile.Setting{0: {Name: "stderr_e_ystar", Value: 0.5}, 11: {Name: "stderr_dm_obs", Value: 1},
		16: {Name: "theta_w", Value: 2}} {
		if p := e.Parameters[i]; p.Name != want.Name || p.Start != want.Value {
			t.Errorf("parameter %d is %s at %g, want %v", i, p.Name, p.Start, want)
		}
	}
	if len(file.Notes) > 0 {
		t.Errorf("notes: %v", file.Notes)
	}
}
