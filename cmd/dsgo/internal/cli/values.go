package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"dsgo/internal/files/disk"
	"dsgo/internal/files/text"
	"dsgo/model"
	"dsgo/model/modfile"
)

// valuesHeading starts the files that calibrate writes, and marks those that it may replace.
const valuesHeading = "// Calibrated by dsgo. Load these values with --values."

var valuesComment = regexp.MustCompile(`//.*|[#%].*`)

// A valuesValue is --values. It puts a file's settings after those of earlier files and before any --set, which thus wins.
type valuesValue struct {
	settings *Settings
	count    int
}

func (v *valuesValue) String() string { return "" }
func (v *valuesValue) Type() string   { return "FILE" }

func (v *valuesValue) Set(path string) error {
	read, err := readValues(path)
	if err != nil {
		return &ExitError{ExitInput, err}
	}
	*v.settings = slices.Insert(*v.settings, v.count, read...)
	v.count += len(read)
	return nil
}

func readValues(path string) (settings Settings, err error) {
	content, err := disk.Read(path)
	if err != nil {
		return nil, err
	}
	pos := model.Pos{File: path}
	for line := range strings.Lines(text.Decode(content)) {
		pos.Line++
		for part := range strings.SplitSeq(valuesComment.ReplaceAllString(line, ""), ";") {
			if part = strings.TrimSpace(part); part != "" && settings.Set(part) != nil {
				return nil, &model.Error{Pos: pos, Message: "cannot read " + text.Quote(part),
					Details: []string{"each line is a name and a number, such as: beta = 0.99;"}}
			}
		}
	}
	if settings == nil {
		return nil, &model.Error{Pos: model.Pos{File: path}, Message: "the file holds no values",
			Details: []string{"write one with dsgo calibrate --out"}}
	}
	return settings, nil
}

// CheckValuesPath refuses to lose a file that calibrate did not write.
func CheckValuesPath(path string) error {
	content, err := disk.Read(path)
	switch {
	case errors.Is(err, fs.ErrNotExist), err == nil && (len(content) == 0 || bytes.HasPrefix(content, []byte(valuesHeading))):
		return nil
	case err == nil:
		return fmt.Errorf("%s exists, and calibrate did not write it\n  give --out another name, or remove that file", text.Line(path))
	}
	return err
}

// WriteValues writes each name's last setting, after the comments. The numbers read back exactly.
func WriteValues(path string, comments []string, settings []modfile.Setting) error {
	var out bytes.Buffer
	fmt.Fprintln(&out, valuesHeading)
	for _, comment := range comments {
		fmt.Fprintln(&out, "//", text.Line(comment))
	}
	for i, s := range settings {
		if !slices.ContainsFunc(settings[i+1:], func(later modfile.Setting) bool { return later.Name == s.Name }) {
			fmt.Fprintf(&out, "%s = %s;\n", s.Name, strconv.FormatFloat(s.Value, 'g', -1, 64))
		}
	}
	return os.WriteFile(path, out.Bytes(), 0o666)
}
