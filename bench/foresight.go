package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"dsgo/models"
)

// compareSimulations times both programs' whole commands on Baby-MAKRO.
func compareSimulations(dir, binary string) error {
	m, _ := models.Lookup("baby-makro")
	path := filepath.Join(dir, m.Path())
	content, err := models.ReadFile(m.Path())
	if err = errors.Join(err, os.Mkdir(filepath.Dir(path), 0o755), os.WriteFile(path, content, 0o644)); err != nil {
		return err
	}
	fmt.Println("| Baby-MAKRO, 400 years | seconds | MB | times as fast as Dynare |\n|---|--:|--:|--:|")
	var first time.Duration
	for i, cmd := range []*exec.Cmd{dynare(path), exec.Command(binary, "simulate", path, "--json")} {
		began := time.Now()
		if out, err := cmd.CombinedOutput(); err != nil {
			return fmt.Errorf("%w\n%s", err, out)
		}
		took := time.Since(began)
		if i == 0 {
			first = took
		}
		fmt.Printf("| %s | %.1f | %.0f | %.0f |\n", [...]string{"Dynare", "dsgo"}[i], took.Seconds(), peakMegabytes(cmd.ProcessState),
			first.Seconds()/took.Seconds())
	}
	return nil
}
