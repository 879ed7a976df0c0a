package identify_test

import (
	"io/fs"
	"math"
	"slices"
	"testing"

	"dsgo/estimate/identify"
	"dsgo/model/modfile"
	"dsgo/solve"
)

func disk(files map[string]string) func(string) ([]byte, error) {
	return func(path string) ([]byte, error) {
		if content, ok := files[path]; ok {
			return []byte(content), nil
		}
		return nil, fs.ErrNotExist
	}
}

func load(t testing.TB, source string) (*modfile.File, *modfile.Estimation) {
	t.Helper()
	file, err := modfile.Load("m.mod", modfile.Options{ReadFile: disk(map[string]string{"m.mod": source})})
	if err != nil {
		t.Fatal(err)
	}
	setup, err := file.Estimation(solve.SteadyState)
	if err != nil {
		t.Fatal(err)
	}
	return file, setup
}

func run(t testing.TB, source string, s identify.Settings) *identify.Result {
	t.Helper()
	file, setup := load(t, source)
	r, err := identify.Run(t.Context(), file.Model, setup, s)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func named(r *identify.Result, name string) identify.Parameter {
	return r.Parameters[slices.IndexFunc(r.Parameters, func(p identify.Parameter) bool { return p.Name == name })]
}

func near(t testing.TB, what string, got, want, relative float64) {
	t.Helper()
	if got != want && !(math.Abs(got/want-1) <= relative) {
		t.Errorf("%s = %.12g, want %.12g", what, got, want)
	}
}
