package main

import (
	"os"
	"path/filepath"
	"testing"
)

func TestModelsCopiesAllFilesAndNeverOverwritesUnasked(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "czech")
	args := []string{"models", "--copy", "hubert3", "--out", dir}
	wantDone(t, dsgo(t, args...))
	shipped, err := os.ReadDir("../../models/hubert3")
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range shipped {
		if fileText(t, dir, entry.Name()) != fileText(t, "../../models/hubert3", entry.Name()) {
			t.Errorf("%s differs", entry.Name())
		}
	}
	edited, model := writeFile(t, dir, "observables.csv", "mine"), filepath.Join(dir, "hubert3.mod")
	if err := os.Remove(model); err != nil {
		t.Fatal(err)
	}
	wantFailure(t, dsgo(t, args...), exitInput, "observables.csv is there already", "--overwrite")
	if _, err := os.Stat(model); err == nil || fileText(t, edited) != "mine" {
		t.Error("a refused copy wrote something")
	}
	if wantDone(t, dsgo(t, append(args, "--overwrite")...)); fileText(t, edited) == "mine" {
		t.Error("--overwrite kept the file")
	}
	wantFailure(t, dsgo(t, "models", "--copy", "hubert"), exitInput, "hubert3, hubert3-fiscal")
	wantFailure(t, dsgo(t, "models", "--out", dir), exitUsage, "--copy")
}
