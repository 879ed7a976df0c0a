package main

import (
	"os"
	"path/filepath"
)

// compareConstrained times the piecewise-linear filter. The rate has a measurement error, without which Dynare finds no likelihood.
func compareConstrained(dir string) error {
	const commands = "shocks; var r; stderr 0.05; end;\noccbin_setup;\n" +
		"estimation(datafile='zlb.csv', mode_compute=0, mh_replic=0, plot_priors=0);\n"
	dir = filepath.Join(dir, "constraints")
	if err := os.CopyFS(dir, os.DirFS("internal/solver/piecewise/testdata")); err != nil {
		return err
	}
	path := filepath.Join(dir, "bounded.mod") // Dynare wants another name than the data's
	source, err := os.ReadFile(filepath.Join(dir, "zlb.mod"))
	if err != nil {
		return err
	} else if err := os.WriteFile(path, append(source, commands...), 0o644); err != nil {
		return err
	}
	return compareEvaluations([]benchCase{{name: "New Keynesian, 12 periods at the lower bound", path: path}})
}
