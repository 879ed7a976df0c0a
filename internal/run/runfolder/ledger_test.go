package runfolder

import (
	"os"
	"path/filepath"
	"testing"
)

func TestOnlyWhatDsgoWroteIsReplacedOrRemoved(t *testing.T) {
	dir := t.TempDir()
	f, _ := newRun(t, dir)
	report := func(words string, names ...string) {
		check(t, f.Stage(func(staging string) error {
			for _, name := range names {
				put(t, staging, name, words)
			}
			return nil
		}))
	}
	report("first", "plots/a.png", "tables/edited.tex", "tables/b.csv")
	check(t, f.Save("particles", []byte("state")))
	mine := map[string]string{"plots/mine.png": "1", "plots/paper/a.png": "2", "inputs/notes.txt": "3", "checkpoints/notes.txt": "4"}
	for name, words := range mine {
		put(t, dir, name, words)
	}
	put(t, dir, "tables/edited.tex", "FIRST")
	put(t, dir, "plots/a.pdf", "namesake")
	put(t, dir, DrawsCSV, "other draws")

	report("second", "plots/a.png", "plots/a.pdf", "tables/edited.tex")
	check(t, f.WriteBytes(DrawsCSV, []byte("second")))
	for _, name := range []string{"plots/a.png", "plots/a.pdf", "tables/edited.tex", DrawsCSV} {
		if got := content(t, dir, name); got != "second" {
			t.Errorf("%s holds %q", name, got)
		}
	}
	mine["tables/edited-yours.tex"], mine["plots/a-yours.pdf"], mine["draws-yours.csv"] = "FIRST", "namesake", "other draws"
	f.Close()

	f, err := Create(dir, true)
	check(t, err)
	defer f.Close()
	for name, words := range mine {
		if got := content(t, dir, name); got != words {
			t.Errorf("%s holds %q", name, got)
		}
	}
	for _, name := range []string{"plots/a.png", "plots/a-yours.png", "plots/a.pdf", "tables/b.csv", "inputs/a.mod", "checkpoints/particles"} {
		if f.Has(name) {
			t.Errorf("%s is left", name)
		}
	}
}

func TestALinkInPlaceOfAFolderIsSetAside(t *testing.T) {
	dir, elsewhere := t.TempDir(), t.TempDir()
	f, _ := newRun(t, dir)
	f.Close()
	put(t, elsewhere, "mine.png", "mine")
	if err := os.Symlink(elsewhere, filepath.Join(dir, plotsDir)); err != nil {
		t.Skip(err)
	}
	f, err := Create(dir, true)
	check(t, err)
	defer f.Close()
	if f.Has(plotsDir) || content(t, dir, "plots-yours/mine.png") != "mine" {
		t.Error("the link should have moved")
	}
}
