package data

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"dsgo/data/internal/columnar"
	"dsgo/data/internal/delimited"
	"dsgo/data/internal/frame"
	"dsgo/data/internal/grid"
	"dsgo/internal/text"
)

// Open reads a data file. Its format and layout are found from its content, not from its name.
func Open(path string, options Options) (*Table, error) {
	choices, err := options.choices()
	if err != nil {
		return nil, err
	}
	o := &opener{readFile: options.ReadFile}
	if o.readFile == nil {
		o.readFile = readLimited
	}
	f, err := o.open(path, choices)
	if err != nil {
		return nil, err
	}
	return fromFrame(f)
}

// An opener reads a file, and those that it names.
type opener struct {
	readFile func(path string) ([]byte, error)
}

func (o *opener) open(path string, choices frame.Choices) (*frame.Frame, error) {
	content, err := o.read(path)
	if err != nil {
		return nil, err
	}
	f, err := o.parse(content, choices)
	if err != nil {
		return nil, frame.InFile(path, err)
	}
	return f, nil
}

func (o *opener) read(path string) ([]byte, error) {
	content, err := o.readFile(path)
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = failure.Err
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("%s: cannot read the data: %w", path, err)
	case len(content) > frame.MaxFile:
		return nil, fmt.Errorf("%s: the file is past the limit of %d MB\n  save only the series and periods that you need", path, frame.MaxFile>>20)
	case len(content) == 0:
		return nil, fmt.Errorf("%s: the file is empty", path)
	}
	return content, nil
}

// readLimited reads one byte past the limit at most, so that a device or a pipe cannot fill the memory.
func readLimited(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, frame.MaxFile+1))
}

func (o *opener) parse(content []byte, choices frame.Choices) (*frame.Frame, error) {
	var cells *grid.Grid
	var err error
	switch {
	case columnar.IsArrow(content):
		cells, err = columnar.ReadArrow(content)
	default:
		s := text.Decode(content)
		if strings.ContainsRune(s, 0) {
			return nil, errors.New("not a data file")
		}
		cells, err = delimited.Read(s)
	}
	if err != nil {
		return nil, err
	}
	return grid.Read(cells, choices)
}
