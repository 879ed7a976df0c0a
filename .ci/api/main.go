// Command api fails if a program written against the released library would no longer compile.
//
//	go -C .ci/api run .                              compares this checkout with released.txt
//	go -C .ci/api run . -record DIR > released.txt   records the checkout in DIR as the release
//
// apidiff takes a type from another package by its name alone. It would therefore report a type that has moved behind an
// alias, and miss a field that such a type has lost. So each side is first flattened into one package.
package main

import (
	_ "embed"
	"errors"
	"flag"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"regexp"
	"strings"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/packages"
)

// released is the flattened library of commit 989ff9e. It is stored so that the check needs no history.
//
//go:embed released.txt
var released string

func main() {
	record := flag.String("record", "", "print the flattened library of the checkout in this `folder`")
	flag.Parse()
	if err := run(*record); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(record string) error {
	if record != "" {
		lib, err := load(record)
		if err == nil {
			fmt.Print(lib.flatten())
		}
		return err
	}
	lib, err := load("../..")
	if err != nil {
		return err
	}
	before, err := lib.compile("released.txt", released)
	if err != nil {
		return err
	}
	after, err := lib.compile("checkout", lib.flatten())
	if err != nil {
		return err
	}
	var breaks []string
	for _, change := range apidiff.Changes(before, after).Changes {
		if !change.Compatible {
			breaks = append(breaks, flatName.ReplaceAllString(change.Message, "$1."))
		}
	}
	if breaks != nil {
		return fmt.Errorf("these changes break programs written against the release:\n  %s", strings.Join(breaks, "\n  "))
	}
	fmt.Println("The library is compatible with the release.")
	return nil
}

var flatName = regexp.MustCompile(`\b[Xx]_(\w+?)__`)

// A library holds the module's public packages and all that they import, by path.
type library map[string]*types.Package

func load(dir string) (library, error) {
	listed, err := packages.Load(&packages.Config{Dir: dir, Mode: packages.NeedName | packages.NeedFiles}, "./...")
	if err != nil {
		return nil, err
	}
	var paths []string
	for _, p := range listed {
		if public(p.PkgPath) && p.Name != "main" && len(p.GoFiles) > 0 {
			paths = append(paths, p.PkgPath)
		}
	}
	loaded, err := packages.Load(&packages.Config{Dir: dir, Mode: packages.NeedName | packages.NeedTypes}, paths...)
	if err != nil {
		return nil, err
	}
	if packages.PrintErrors(loaded) > 0 {
		return nil, errors.New("the library does not compile")
	}
	lib := library{}
	for _, p := range loaded {
		lib.add(p.Types)
	}
	return lib, nil
}

func (lib library) add(p *types.Package) {
	if lib[p.Path()] == nil {
		lib[p.Path()] = p
		for _, imported := range p.Imports() {
			lib.add(imported)
		}
	}
}

// Import implements types.Importer.
func (lib library) Import(path string) (*types.Package, error) {
	if lib[path] == nil {
		return nil, fmt.Errorf("the library no longer uses any type from %s", path)
	}
	lib[path].MarkComplete() // it holds every name that the library mentions, which is enough here
	return lib[path], nil
}

func (lib library) compile(name, source string) (*types.Package, error) {
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, name, source, 0)
	if err != nil {
		return nil, err
	}
	config := types.Config{Importer: lib, IgnoreFuncBodies: true}
	return config.Check("api", positions, []*ast.File{file}, nil)
}
