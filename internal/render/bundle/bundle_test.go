package bundle

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"dsgo/internal/render/chart"
	"dsgo/internal/render/page"
)

func newBundle(t *testing.T) *Bundle {
	t.Helper()
	b, err := New("svg", 1)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func words(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

func TestNamesDifferInMoreThanCase(t *testing.T) {
	b, dir := newBundle(t), t.TempDir()
	b.AddFigure("irf_e", chart.Figure{Panels: make([]chart.Panel, 17)})
	b.AddTallFigure("irf_E", chart.Figure{Panels: make([]chart.Panel, 17)})
	b.AddFigure("empty", chart.Figure{})
	b.AddFile("tables/a.csv", words("1"))
	b.AddFile("tables/A.csv", words("2"))
	b.AddPage("report.html", page.Page{})
	want := []string{"plots/irf_e-1.svg", "plots/irf_e-2.svg", "plots/irf_E.2.svg", "tables/a.csv", "tables/A.2.csv", "report.html"}
	if err := b.Write(t.Context(), dir); err != nil || !slices.Equal(b.Names(), want) {
		t.Fatalf("%q, %v", b.Names(), err)
	}
	for _, name := range want {
		if info, err := os.Stat(filepath.Join(dir, name)); err != nil || info.Size() == 0 {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestAFailureOrCtrlCReplacesNothing(t *testing.T) {
	full := errors.New("the disk is full")
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	endless := func(w io.Writer) (err error) {
		for interrupt(); err == nil; {
			_, err = w.Write(make([]byte, 100))
		}
		return err
	}
	for _, c := range []struct {
		want error
		fill func(io.Writer) error
	}{{full, func(io.Writer) error { return full }}, {context.Canceled, endless}} {
		b, dir := newBundle(t), t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, "kept.csv"), []byte("old"), 0o666); err != nil {
			t.Fatal(err)
		}
		b.AddFile("tables/failing.csv", c.fill)
		b.AddFile("kept.csv", words("new")) // is written first
		err := b.Write(ctx, dir)
		entries, _ := os.ReadDir(dir)
		if kept, _ := os.ReadFile(filepath.Join(dir, "kept.csv")); !errors.Is(err, c.want) || string(kept) != "old" || len(entries) != 1 {
			t.Errorf("%v left %v with %q", err, entries, kept)
		}
	}
}
