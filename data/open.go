package data

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"dsgo/internal/files/disk"
	"dsgo/internal/series/frame"
)

// Open reads a data file, or follows a recipe. The format and the layout are found from the content, not the name.
func Open(path string, options Options) (*Table, error) {
	choices, err := options.choices()
	if err != nil {
		return nil, err
	}
	o := &opener{readFile: options.ReadFile}
	if o.readFile == nil {
		o.readFile = disk.Read
	}
	f, err := o.open(path, choices)
	if err != nil {
		return nil, err
	}
	return fromFrame(f)
}

// An opener reads a file and those that it names, within limits on them all.
type opener struct {
	readFile     func(path string) ([]byte, error)
	chain        []string // the files being read
	files, bytes int
	cells        int
}

const maxFiles = 200

func (o *opener) open(path string, choices frame.Choices) (*frame.Frame, error) {
	if slices.Contains(o.chain, filepath.Clean(path)) {
		return nil, fmt.Errorf("%s: the recipe reads itself", path)
	}
	o.chain = append(o.chain, filepath.Clean(path))
	defer func() { o.chain = o.chain[:len(o.chain)-1] }()
	content, err := o.read(path)
	if err != nil {
		return nil, err
	}
	f, err := o.parse(path, content, choices)
	if err != nil {
		return nil, frame.InFile(path, err)
	}
	if o.cells += len(f.Dates) * len(f.Names); o.cells > 2*frame.MaxCells {
		return nil, frame.InFile(path, frame.ErrTooManyCells)
	}
	return f, nil
}

func (o *opener) read(path string) ([]byte, error) {
	content, err := o.readFile(path)
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = failure.Err
	}
	if err != nil {
		return nil, fmt.Errorf("%s: cannot read the data: %w", path, err)
	}
	switch o.files, o.bytes = o.files+1, o.bytes+len(content); {
	case o.files > maxFiles:
		return nil, fmt.Errorf("%s: past the limit of %d files for one table", path, maxFiles)
	case o.bytes > frame.MaxFile:
		return nil, fmt.Errorf("%s: past the limit of %d MB of data\n"+
			"  save only the series and periods that you need", path, frame.MaxFile>>20)
	case len(content) == 0:
		return nil, fmt.Errorf("%s: the file is empty", path)
	}
	return content, nil
}

// beside resolves a name that one file gives for another.
func beside(path, name string) string {
	if name = filepath.FromSlash(strings.ReplaceAll(name, `\`, "/")); filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(filepath.Dir(path), name)
}
