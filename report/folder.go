package report

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"dsgo/internal/render/chart"
)

const (
	panelsPerFigure = 16
	// mostAtOnce bounds memory on a large machine: each picture in the making takes some 8 MB.
	mostAtOnce = 6
)

// A folder collects the files of a report, to write them in parallel.
type folder struct {
	format  chart.Format
	warning string // goes on every figure
	chosen  choice
	files   []file
	stems   map[string]bool // in lower case
}

type file struct {
	name string // with slashes
	fill func(io.Writer) error
}

func (f *folder) addFile(name string, fill func(io.Writer) error) {
	f.files = append(f.files, file{name, fill})
}

// addFigure adds plots/STEM.png, or STEM-1.png, STEM-2.png... for many panels. A user's name in stem must come from text.FileName.
func (f *folder) addFigure(stem string, figure chart.Figure) {
	f.addParts(stem, figure, panelsPerFigure)
}

// addTallFigure is addFigure for small panels, of which an upright page holds more.
func (f *folder) addTallFigure(stem string, figure chart.Figure) {
	f.addParts(stem, figure, panelsPerFigure*3/2)
}

func (f *folder) addParts(stem string, figure chart.Figure, most int) {
	if len(figure.Panels) == 0 {
		return
	}
	figure.Warning = f.warning
	stem = f.distinct(stem)
	parts := figure.Split(most)
	for i, part := range parts {
		name := stem
		if len(parts) > 1 {
			name = fmt.Sprintf("%s-%d", stem, i+1)
		}
		f.addFile("plots/"+name+"."+string(f.format), func(w io.Writer) error { return part.Write(w, f.format) })
	}
}

// distinct keeps shocks such as e_g and e_G from sharing a file on macOS and Windows.
func (f *folder) distinct(stem string) string {
	if f.stems == nil {
		f.stems = map[string]bool{}
	}
	free := stem
	for n := 2; f.stems[strings.ToLower(free)]; n++ {
		free = fmt.Sprintf("%s.%d", stem, n)
	}
	f.stems[strings.ToLower(free)] = true
	return free
}

// write starts with the file added last: the page, which takes longest.
func (f *folder) write(ctx context.Context, dir string, threads int) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(min(threads, mostAtOnce))
	for _, file := range slices.Backward(f.files) {
		group.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			return file.write(dir)
		})
	}
	return group.Wait()
}

// write replaces an older file only once the new one is whole.
func (f file) write(dir string) error {
	path := filepath.Join(dir, filepath.FromSlash(f.name))
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	out, err := os.Create(path + ".partial")
	if err != nil {
		return err
	}
	if err = errors.Join(f.fill(out), out.Close()); err == nil {
		err = os.Rename(out.Name(), path)
	}
	if err != nil {
		os.Remove(out.Name())
	}
	return err
}
