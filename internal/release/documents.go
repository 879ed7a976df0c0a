package main

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// documents are the files of the clone that go beside the program.
func documents(clone fs.FS) (files []file, err error) {
	for _, top := range []string{"LICENSE", "README.md", "docs", "clients"} {
		err := fs.WalkDir(clone, top, func(name string, entry fs.DirEntry, err error) error {
			switch {
			case err != nil:
				return err
			case entry.IsDir() && (isOutput(clone, name) || entry.Name() == "testdata" || entry.Name() == "__pycache__"):
				return fs.SkipDir
			case entry.IsDir() || strings.HasSuffix(name, ".go"):
				return nil
			}
			content, err := fs.ReadFile(clone, name)
			files = append(files, file{name: name, content: content})
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return files, nil
}

// isOutput spots a folder that following the tutorial has left behind.
func isOutput(clone fs.FS, dir string) bool {
	return slices.ContainsFunc([]string{"report.html", "manifest.json"}, func(name string) bool {
		_, err := fs.Stat(clone, dir+"/"+name)
		return err == nil
	})
}

var licenceName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice|patents)`)

// licences gathers the terms of Go and of every module in the program, which ask to be passed on with it.
func licences(environment []string) ([]byte, error) {
	list, err := goTool(environment, "list", "-deps", "-f",
		"{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}{{end}}{{end}}", "./cmd/dsgo")
	if err != nil {
		return nil, err
	}
	root, err := goTool(environment, "env", "GOROOT")
	if err != nil {
		return nil, err
	}
	lines := strings.Split("Go\t"+root+"\n"+list, "\n")
	slices.Sort(lines)
	var all bytes.Buffer
	for _, line := range slices.Compact(lines) {
		module, dir, ok := strings.Cut(line, "\t")
		if !ok {
			continue
		}
		entries, err := os.ReadDir(dir)
		if err != nil {
			return nil, err
		}
		fmt.Fprintf(&all, "======== %s\n\n", module)
		for _, entry := range entries {
			if entry.Type().IsRegular() && licenceName.MatchString(entry.Name()) {
				content, err := os.ReadFile(filepath.Join(dir, entry.Name()))
				if err != nil {
					return nil, err
				}
				fmt.Fprintf(&all, "%s\n\n", bytes.TrimSpace(content))
			}
		}
	}
	return all.Bytes(), nil
}
