package modfile_test

import (
	"os"
	"path/filepath"
	"testing"

	"dsgo/internal/modlang/interp"
	"dsgo/model"
)

// FuzzRun takes a file through every stage, and reaches every command in it.
func FuzzRun(f *testing.F) {
	paths, _ := filepath.Glob("testdata/*.mod")
	shared, _ := os.ReadFile("testdata/fit_model.inc")
	for _, path := range paths {
		content, _ := os.ReadFile(path)
		f.Add(string(content))
	}
	f.Add(everyCommand)
	f.Fuzz(func(t *testing.T, source string) {
		file, err := load(source, nil, "fit_model.inc", string(shared))
		if err != nil {
			return
		}
		_ = file.Script().Run(func(c interp.Command) error {
			switch c := c.(type) {
			case *interp.Steady:
				return c.Solve(func(*model.Model, *model.Calibration) error { return nil })
			case *interp.End:
				c.Estimation()
			}
			return nil
		})
	})
}
