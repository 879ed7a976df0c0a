package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
)

const (
	dynareExamples = "/usr/share/doc/dynare/examples"

	baselineEstimation = `varobs PI R yd w;
estimated_params;
  h, beta_pdf, 0.97, 0.01; thetap, beta_pdf, 0.82, 0.05; thetaw, beta_pdf, 0.68, 0.05;
  alppha, beta_pdf, 0.21, 0.03; gammma, normal_pdf, 1.17, 0.2; gammmaPI, normal_pdf, 1.29, 0.1;
end;
estimation(datafile='data.csv', order=1, mode_compute=0, mh_replic=0, plot_priors=0, nograph);
`
)

// compareSteadyFile times Dynare's example NK_baseline, whose steady-state file has eval loops and calls fzero.
func compareSteadyFile(dir string) error {
	folder := filepath.Join(dir, "baseline")
	source, errSource := os.ReadFile(filepath.Join(dynareExamples, "NK_baseline.mod"))
	function, errFunction := os.ReadFile(filepath.Join(dynareExamples, "NK_baseline_steadystate.m"))
	if err := errors.Join(errSource, errFunction, os.Mkdir(folder, 0o755)); err != nil {
		return err
	}
	calibrated, _, _ := strings.Cut(string(source), "\nstoch_simul(")
	data, rng := "PI,R,yd,w\n", rand.New(rand.NewPCG(1, 1))
	for range 200 {
		near := func(level float64) float64 { return level * (1 + 0.002*rng.NormFloat64()) }
		data += fmt.Sprintf("%.6f,%.6f,%.6f,%.6f\n", near(1.01), near(1.017), near(0.5), near(1.13))
	}
	files := map[string]string{"NK_baseline.mod": calibrated + baselineEstimation, "NK_baseline_steadystate.m": string(function),
		"data.csv": data}
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o644); err != nil {
			return err
		}
	}
	return compareEvaluations([]benchCase{{name: "NK_baseline", path: filepath.Join(folder, "NK_baseline.mod")}})
}
