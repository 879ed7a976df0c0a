package interp

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"

	"dsgo/internal/files/disk"
	"dsgo/internal/files/text"
	"dsgo/internal/modlang/diag"
	"dsgo/model"
)

// Limits on the files that a model reads.
const (
	MaxText  = 32 << 20  // one model file
	MaxBytes = 256 << 20 // all files together, .mat files included
)

// A Source is a file that was read.
type Source struct {
	Path    string
	Content []byte
}

func (s *Script) read(path string) ([]byte, error) {
	total := 0
	for _, source := range s.Sources {
		if total += len(source.Content); source.Path == path {
			return source.Content, nil
		}
	}
	read := s.readFile
	if read == nil {
		read = disk.Read
	}
	content, err := read(path)
	if err != nil {
		cause := err
		if inner, ok := errors.AsType[*fs.PathError](err); ok {
			cause = inner.Err
		}
		return nil, &model.Error{Pos: model.Pos{File: path}, Message: "cannot read the file: " + cause.Error(), Kind: err}
	} else if total+len(content) > MaxBytes {
		return nil, diag.New(model.Pos{File: path}, fmt.Sprintf("the model's files hold more than %d MB, which is dsgo's limit", MaxBytes>>20))
	}
	s.Sources = append(s.Sources, Source{path, content})
	return content, nil
}

func (s *Script) readText(path string) (string, error) {
	content, err := s.read(path)
	if len(content) > MaxText {
		return "", diag.New(model.Pos{File: path}, fmt.Sprintf("the file is larger than %d MB, which is dsgo's limit", MaxText>>20))
	}
	return text.Decode(content), err
}

// beside gives the path of a file that the model names. Dynare runs in the model's folder.
func (s *Script) beside(name string) string {
	name = filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(filepath.Dir(s.path), name)
}
