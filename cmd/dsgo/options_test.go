package main

import (
	"math"
	"path/filepath"
	"testing"
)

// The last observation is 0.8, so the forecast is normal around 0.4 with deviation 1.
func TestForecastBandHasTheStatedMass(t *testing.T) {
	for _, estimated := range []string{"", "estimated_params; r, 0.5, beta_pdf, 0.5, 0.2; end;"} {
		dir := t.TempDir()
		writeFile(t, dir, "y.csv", "y\n0.3\n-1.1\n0.4\n1.2\n-0.2\n0.8\n")
		path := writeFile(t, dir, "m.mod", `var y; varexo e; parameters r; r = 0.5; model; y = r*y(-1) + e; end;
shocks; var e = 1; end; varobs y; `+estimated+`
estimation(datafile='y.csv', mode_compute=0, mh_replic=0, forecast=1, conf_sig=0.5);`)
		got := dsgoJSON[struct {
			Commands []struct {
				Forecast map[string]struct{ Low, High []float64 }
			}
		}](t, "run", path, "--out", filepath.Join(dir, "out")).Commands[0].Forecast["y"]
		if math.Abs(got.Low[0]+0.27449) > 1e-4 || math.Abs(got.High[0]-1.07449) > 1e-4 {
			t.Errorf("%q: the band is %v", estimated, got)
		}
	}
}
