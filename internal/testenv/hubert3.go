package testenv

import (
	"path/filepath"
	"testing"
)

// Hubert3 returns the path of a file of Dynare's results for the shipped model hubert3.
func Hubert3(t testing.TB, name string) string {
	t.Helper()
	return filepath.Join(Root(t), "internal", "testenv", "testdata", "hubert3", name)
}
