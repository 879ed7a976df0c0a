package data

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"dsgo/data/internal/archive"
	"dsgo/data/internal/columnar"
	"dsgo/data/internal/delimited"
	"dsgo/data/internal/frame"
	"dsgo/data/internal/grid"
	"dsgo/data/internal/recipe"
	"dsgo/data/internal/script"
	"dsgo/data/internal/workbook"
	"dsgo/data/internal/workspace"
	"dsgo/internal/files/matfile"
	"dsgo/internal/files/text"
)

// parse tells a file's format from its first bytes, and reads it.
func (o *opener) parse(path string, content []byte, choices frame.Choices) (*frame.Frame, error) {
	content, note, err := archive.Unpack(content)
	if err != nil {
		return nil, err
	}
	var f *frame.Frame
	switch {
	case archive.IsZip(content), workbook.IsXLS(content):
		f, err = readWorkbook(content, choices)
	case columnar.IsArrow(content):
		f, err = readColumns(columnar.ReadArrow, content, choices)
	case columnar.IsParquet(content):
		f, err = readColumns(columnar.ReadParquet, content, choices)
	case matfile.Is(content):
		f, err = readMAT(content, choices)
	case bytes.HasPrefix(content, []byte("FEA1")) && bytes.HasSuffix(content, []byte("FEA1")):
		err = errors.New("this is a Feather file of version 1, which dsgo does not read\n  write it again as version 2, which is Arrow's own format")
	default:
		f, err = o.parseText(path, content, choices)
	}
	if err == nil && note != "" {
		f.Note(note)
	}
	return f, err
}

func readWorkbook(content []byte, choices frame.Choices) (*frame.Frame, error) {
	book, err := workbook.Open(content)
	if err != nil {
		return nil, err
	}
	return book.Table(choices)
}

func readColumns(read func([]byte) (*grid.Grid, error), content []byte, choices frame.Choices) (*frame.Frame, error) {
	cells, err := read(content)
	if err != nil {
		return nil, err
	}
	choices.Range = ""
	return grid.Read(cells, choices)
}

func readMAT(content []byte, choices frame.Choices) (*frame.Frame, error) {
	variables, err := matfile.Read(content)
	if err != nil {
		return nil, err
	}
	return workspace.Table(variables, choices)
}

const formats = "dsgo reads CSV, TSV, Excel, Arrow, Parquet, .mat and .m files, and recipes"

var markup = regexp.MustCompile(`^\s*(?:<[?!]|<(?i:html|table|head|body)|\[?\s*\{\s*")`)

func (o *opener) parseText(path string, content []byte, choices frame.Choices) (*frame.Frame, error) {
	source, guessed := text.Detect(content)
	if choices.Encoding != "" {
		var err error
		if source, err = text.DecodeAs(content, choices.Encoding); err != nil {
			return nil, err
		}
		guessed = ""
	}
	switch {
	case strings.ContainsRune(strings.TrimRight(source, "\x00"), 0):
		return nil, errors.New("the file has zero bytes in it, so it is neither text nor in a known format\n  " + formats)
	case markup.MatchString(source[:min(len(source), 1000)]):
		return nil, errors.New("the file is a web page, XML or JSON, not a table\n  download the data as CSV or Excel; " + formats)
	case recipe.Is(source), strings.EqualFold(filepath.Ext(path), ".recipe") && strings.Contains(source, "="):
		return recipe.Run(source, choices, func(name string, choices frame.Choices) (*frame.Frame, error) {
			return o.open(beside(path, name), choices)
		})
	case script.Is(source, strings.EqualFold(filepath.Ext(path), ".m")):
		return script.Run(path, source, choices, func(name string) ([]byte, string, error) {
			content, err := o.read(beside(path, name))
			return content, beside(path, name), err
		})
	}
	cells, err := delimited.Read(source)
	if err != nil {
		return nil, err
	}
	f, err := grid.Read(cells, choices)
	if err != nil {
		return nil, err
	}
	if guessed != "" && slices.ContainsFunc(f.Names, func(name string) bool { return len(name) != utf8.RuneCountInString(name) }) {
		f.Note(fmt.Sprintf("the text is not Unicode, and was read as %s; if names look wrong, give --encoding", guessed))
	}
	return f, nil
}
