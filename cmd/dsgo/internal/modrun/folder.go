package modrun

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"dsgo/internal/files/disk"
	"dsgo/internal/files/text"
	"dsgo/internal/modlang/catalog"
	"dsgo/internal/render/bundle"
	"dsgo/internal/render/chart"
)

// A folder holds a run's files, in a folder for each command that has any: stoch_simul, stoch_simul-2 and so on.
// Nothing is made before there is something to write.
type folder struct {
	path, stem string // without a path, the first free one of stem, stem-2... is taken
	fresh      bool   // the run made path
	counts     map[string]int

	keyword, current string // the current command, and its folder once it has one
	pending          *bundle.Bundle
}

// newFolder refuses, before any work is done, a path that holds a name which the run might use.
func newFolder(path, model string, overwrite bool) (*folder, error) {
	f := &folder{path: path, stem: text.FileName(model) + "-output", counts: map[string]int{}}
	if path == "" {
		return f, nil
	}
	entries, err := os.ReadDir(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w\n  name a folder with --out", err)
	}
	for _, entry := range entries {
		keyword, number, _ := strings.Cut(strings.ToLower(entry.Name()), "-")
		if !overwrite && catalog.Find(keyword) != nil && keyword != "data" && keyword != "model" && strings.Trim(number, "0123456789") == "" {
			return nil, fmt.Errorf("%s is there already, and this run might write to it\n"+
				"  name another folder with --out, or allow it with --overwrite",
				filepath.Join(path, entry.Name()))
		}
	}
	return f, nil
}

func (f *folder) used() bool { return len(f.counts) > 0 }

func (f *folder) begin(keyword string, threads int) {
	f.keyword, f.current = keyword, ""
	f.pending, _ = bundle.New(string(chart.PNG), threads) // only a format can be wrong
	f.pending.PlotFolder = ""
}

// place returns the path for the files of the current command. The caller creates it.
func (f *folder) place() (string, error) {
	if f.path == "" {
		path, err := disk.MkdirFresh(f.stem)
		if err != nil {
			return "", fmt.Errorf("%w\n  name a folder for the plots and tables with --out", err)
		}
		f.path, f.fresh = path, true
	}
	if f.current == "" {
		f.counts[f.keyword]++
		f.current = filepath.Join(f.path, numbered(f.keyword, f.counts[f.keyword]))
	}
	return f.current, nil
}

func numbered(stem string, n int) string {
	if n == 1 {
		return stem
	}
	return fmt.Sprintf("%s-%d", stem, n)
}

// addTable adds STEM.csv to the files of the current command.
func (d *driver) addTable(stem string, fill func(io.Writer) error) {
	d.folder.pending.AddFile(stem+".csv", fill)
}

// addFigure adds STEM.png, or STEM-1.png, STEM-2.png... for many panels. A user's name in stem must come from text.FileName.
func (d *driver) addFigure(stem string, figure chart.Figure) {
	d.folder.pending.AddFigure(stem, figure)
}

// writeFiles writes what the command in hand has added.
func (d *driver) writeFiles() error {
	names := d.folder.pending.Names()
	if names == nil {
		return nil
	}
	dir, err := d.folder.place()
	if err != nil {
		return err
	}
	for _, name := range names {
		d.record.Files = append(d.record.Files, filepath.Join(dir, name))
	}
	if err := d.folder.pending.Write(d.ctx, dir); err != nil {
		return err
	}
	d.printf("\nWritten to %s: %s\n", dir, text.List(names))
	return nil
}

// forget takes back a place to which nothing was written.
func (f *folder) forget() {
	if f.counts[f.keyword]--; f.counts[f.keyword] == 0 {
		delete(f.counts, f.keyword)
	}
	if !f.used() && f.fresh {
		os.Remove(f.path) // only if it is empty
		f.path, f.fresh = "", false
	}
}
