package data

import (
	"errors"
	"flag"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"
)

func TestMain(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.nofailfile", "true")); err != nil {
		panic(err)
	}
	m.Run()
}

// files is a folder in memory.
type files map[string]string

func (f files) open(path string, options Options) (*Table, error) {
	options.ReadFile = func(path string) ([]byte, error) {
		content, ok := f[filepath.ToSlash(path)]
		if !ok {
			return nil, fs.ErrNotExist
		}
		return []byte(content), nil
	}
	return Open(path, options)
}

// read opens content under a name that says nothing of its format.
func read(content string, options Options) (*Table, error) {
	return files{"f": content}.open("f", options)
}

func csvOf(t testing.TB, table *Table) string {
	t.Helper()
	var out strings.Builder
	if err := table.WriteCSV(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// lines writes a file's lines with | between them.
func lines(s string) string { return strings.ReplaceAll(s, "|", "\n") + "\n" }

func wantTable(t *testing.T, table *Table, err error, want string) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	if got := csvOf(t, table); got != lines(want) {
		t.Errorf("got\n%swant\n%snotes: %q", got, lines(want), table.Notes())
	}
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error; want one with %q", parts)
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("the message lacks %q:\n%v", part, err)
		}
	}
}

func wantNote(t *testing.T, table *Table, part string) {
	t.Helper()
	if !strings.Contains(strings.Join(table.Notes(), "\n"), part) {
		t.Errorf("no note has %q: %q", part, table.Notes())
	}
}
