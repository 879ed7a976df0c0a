package modrun

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/sync/errgroup"

	"dsgo/internal/files/text"
	"dsgo/internal/modlang/catalog"
	"dsgo/internal/render/chart"
)

// A folder holds a run's files, in a folder for each command that has any: stoch_simul, stoch_simul-2 and so on.
// Nothing is made before there is something to write.
type folder struct {
	path, stem string // without a path, the first free one of stem, stem-2... is taken
	fresh      bool   // the run made path
	counts     map[string]int

	keyword, current string // the current command, and its folder once it has one
	pending          []file
	names            map[string]bool // of pending, in lower case
}

type file struct {
	name string
	fill func(io.Writer) error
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

func (f *folder) begin(keyword string) {
	f.keyword, f.current, f.pending, f.names = keyword, "", nil, map[string]bool{}
}

// place returns the path for the files of the current command. The caller creates it.
func (f *folder) place() (string, error) {
	for n := 1; f.path == ""; n++ {
		if err := os.Mkdir(numbered(f.stem, n), 0o777); err == nil {
			f.path, f.fresh = numbered(f.stem, n), true
		} else if !errors.Is(err, fs.ErrExist) {
			return "", fmt.Errorf("%w\n  name a folder for the plots and tables with --out", err)
		}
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

// addFile keeps shocks such as e_g and e_G from sharing a file on macOS and Windows.
func (d *driver) addFile(stem, ending string, fill func(io.Writer) error) {
	f, name := d.folder, stem+ending
	for n := 2; f.names[strings.ToLower(name)]; n++ {
		name = fmt.Sprintf("%s.%d%s", stem, n, ending)
	}
	f.names[strings.ToLower(name)], f.pending = true, append(f.pending, file{name, fill})
}

// addTable adds STEM.csv to the files of the current command.
func (d *driver) addTable(stem string, fill func(io.Writer) error) { d.addFile(stem, ".csv", fill) }

// addFigure adds STEM.png, or STEM-1.png, STEM-2.png... for many panels. A user's name in stem must come from text.FileName.
func (d *driver) addFigure(stem string, figure chart.Figure) {
	const panelsPerFigure = 16
	if len(figure.Panels) == 0 {
		return
	}
	parts := figure.Split(panelsPerFigure)
	for i, part := range parts {
		name := stem
		if len(parts) > 1 {
			name = fmt.Sprintf("%s-%d", stem, i+1)
		}
		d.addFile(name, ".png", func(w io.Writer) error { return part.Write(w, chart.PNG) })
	}
}

// writeFiles writes what the current command has added.
func (d *driver) writeFiles() error {
	const maxAtOnce = 6 // each picture in the making takes some 8 MB
	if d.folder.pending == nil {
		return nil
	}
	dir, err := d.folder.place()
	if err == nil {
		err = os.MkdirAll(dir, 0o777)
	}
	if err != nil {
		return err
	}
	group, ctx := errgroup.WithContext(d.ctx)
	group.SetLimit(min(max(d.Threads, 1), maxAtOnce))
	var names []string
	for _, f := range d.folder.pending {
		names, d.record.Files = append(names, f.name), append(d.record.Files, filepath.Join(dir, f.name))
		group.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			return f.write(dir)
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	d.printf("\nWritten to %s: %s\n", dir, text.List(names))
	return nil
}

// write replaces an older file only once the new one is whole.
func (f file) write(dir string) error {
	path := filepath.Join(dir, f.name)
	out, err := os.Create(path + ".partial")
	if err != nil {
		return err
	}
	buffer := bufio.NewWriter(out)
	if err = errors.Join(f.fill(buffer), buffer.Flush(), out.Close()); err == nil {
		err = os.Rename(out.Name(), path)
	}
	if err != nil {
		os.Remove(out.Name())
	}
	return err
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
