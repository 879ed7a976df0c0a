package matlab

import (
	"cmp"
	"errors"
	"maps"
	"path"
	"path/filepath"
	"strings"
)

func init() {
	builtIns["fullfile"] = ofTexts(0, func(s []string) string { return strings.Join(s, "/") })
	builtIns["fileparts"] = splitPath
	builtIns["filesep"] = func(_ *Machine, args []Value, _ int) []Value { return when(len(args) == 0, Text("/")) }
	// Subfolders are not searched, so a function in one stays unknown.
	builtIns["genpath"] = ofTexts(1, func(s []string) string { return s[0] })
	actions["mfilename"] = fileName
}

func fileName(m *Machine, args []Value, _ int) []Value {
	ending := filepath.Ext(m.Pos.File)
	name := strings.TrimSuffix(filepath.Base(m.Pos.File), ending)
	if len(args) == 0 {
		return one(Text(name))
	} else if option, _ := args[0].Text(); option != "fullpath" || ending != ".m" {
		return one(m.Fail("dsgo does not have this use of mfilename"))
	}
	return one(Text(strings.ReplaceAll(cmp.Or(m.homes[m.Pos.File], modelFolder+"/"+name), "/./", "/")))
}

// splitPath is fileparts. It does not know what lies above the model's folder.
func splitPath(_ *Machine, args []Value, _ int) []Value {
	if len(args) != 1 {
		return nil
	}
	whole, ok := args[0].Text()
	folder, name := path.Split(whole)
	if !ok || name == modelFolder || strings.Contains(whole, `\`) {
		return nil
	} else if len(folder) > 1 {
		folder = folder[:len(folder)-1]
	}
	return []Value{Text(folder), Text(strings.TrimSuffix(name, path.Ext(name))), Text(path.Ext(name))}
}

func addPath(m *Machine, args []Value, _ int) []Value {
	folders, _ := Value{Kind: Cell, Items: args}.lines()
	for _, folder := range folders {
		m.paths = append(m.paths, m.anchored(folder))
	}
	maps.DeleteFunc(m.files, func(_ string, p *Program) bool { return p == nil })
	return nil
}

// modelFolder stands for the model's folder in what pwd gives.
const modelFolder = "<model>"

// anchored makes a path independent of the present folder.
func (m *Machine) anchored(name string) string {
	if name = strings.ReplaceAll(name, `\`, "/"); strings.HasPrefix(name, modelFolder) || path.IsAbs(name) || strings.Contains(name, ":") {
		return name
	}
	return m.folder + "/" + name
}

func (m *Machine) read(name string) (content []byte, where string, err error) {
	if file := m.written[m.outputPath(name)]; file != nil && file.broken {
		return nil, name, errors.New("dsgo cannot compute all that the file writes to " + name)
	} else if file != nil {
		return file.content, name, nil
	}
	return m.host.Read(strings.Replace(m.anchored(name), modelFolder, ".", 1))
}

func changeFolder(m *Machine, args []Value, _ int) []Value {
	before := Text(m.folder)
	if len(args) == 0 {
		return one(before)
	}
	if name, ok := m.texts("cd", args); ok && m.Doubt == nil && m.Spend(len(m.folder)+len(m.files)) {
		m.folder = m.anchored(name[0])
		clear(m.files)
	} else {
		m.refuse("dsgo cannot tell whether this cd is reached")
	}
	return one(before)
}
