package modrun

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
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
	overwrite  bool
	written    []string // the files at the top of the folder that this run has made

	keyword, current string // the current command, and its folder once it has one
	plotFormat       string
	pending          *bundle.Bundle
}

// newFolder refuses, before any work is done, a path that holds a name which the run might use.
func newFolder(path, model string, overwrite bool) (*folder, error) {
	f := &folder{path: path, stem: text.FileName(model) + "-output", counts: map[string]int{}, overwrite: overwrite}
	if path == "" {
		return f, nil
	}
	entries, err := os.ReadDir(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w\n  name a folder with --out", err)
	}
	for _, entry := range entries {
		if !overwrite && (namesCommand(entry.Name()) || entry.Name() == model+resultsEnding) {
			return nil, taken(filepath.Join(path, entry.Name()))
		}
	}
	return f, nil
}

// namesCommand reports whether a command's folder could have this name.
func namesCommand(name string) bool {
	keyword, number, _ := strings.Cut(strings.ToLower(name), "-")
	return catalog.Find(keyword) != nil && keyword != "data" && keyword != "model" && strings.Trim(number, "0123456789") == ""
}

func taken(path string) error {
	return fmt.Errorf("%s is there already, and this run might write to it\n"+
		"  name another folder with --out, or allow it with --overwrite", path)
}

func (f *folder) used() bool { return len(f.counts)+len(f.written) > 0 }

func (f *folder) begin(keyword string, plots bool, threads int) {
	if f.keyword, f.current, f.plotFormat = keyword, "", bundle.NoPlots; plots {
		f.plotFormat = string(chart.PNG)
	}
	f.pending, _ = bundle.New(f.plotFormat, threads) // only a format can be wrong
	f.pending.PlotFolder = ""
}

func (f *folder) choose() error {
	if f.path == "" {
		path, err := disk.MkdirFresh(f.stem)
		if err != nil {
			return fmt.Errorf("%w\n  name a folder for the results with --out", err)
		}
		f.path, f.fresh = path, true
	}
	return nil
}

// write makes a file in the folder itself. It never follows a name or a link out of the folder.
func (f *folder) write(name string, content []byte) error {
	if err := f.choose(); err != nil {
		return err
	} else if err := os.MkdirAll(f.path, 0o777); err != nil {
		return err
	}
	root, err := os.OpenRoot(f.path)
	if err != nil {
		return err
	}
	defer root.Close()
	if !slices.Contains(f.written, name) {
		if _, err := root.Lstat(name); err == nil && !f.overwrite {
			return taken(filepath.Join(f.path, name))
		}
		f.written = append(f.written, name)
	}
	partial := name + ".partial" // so that an interruption leaves no file cut short
	err = cmp.Or(root.MkdirAll(filepath.Dir(name), 0o777), root.WriteFile(partial, content, 0o666))
	if err == nil {
		err = root.Rename(partial, name)
	}
	if err != nil {
		_ = root.Remove(partial) // it may not be there
		return fmt.Errorf("cannot write %s: %w", filepath.Join(f.path, name), err)
	}
	return nil
}

// place returns the path for the files of the current command. The caller creates it.
func (f *folder) place() (string, error) {
	if err := f.choose(); err != nil {
		return "", err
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

// addFigure adds STEM.png, or STEM-1.png, STEM-2.png... for many panels, unless nograph is in force.
// A user's name in stem must come from text.FileName.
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
