package matlab

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"dsgo/internal/files/text"
	"dsgo/internal/modlang/catalog"
	"dsgo/internal/modlang/diag"
	"dsgo/internal/modlang/matlab/ast"
	"dsgo/model"
)

// enter runs body in another scope.
func (m *Machine) enter(s *scope, body func()) {
	if m.calls >= MaxCalls {
		m.stop(diag.New(m.Pos, fmt.Sprintf("functions and scripts call one another more than %d deep, which is dsgo's limit", MaxCalls)))
	}
	if !m.Spend(10) {
		return
	}
	outer, pos, ends := m.scope, m.Pos, m.ends
	m.scope, m.ends = s, nil
	m.calls++
	body()
	m.calls--
	m.scope, m.Pos, m.ends = outer, pos, ends
}

// file returns the program in NAME.m, or nil if there is no such file.
func (m *Machine) file(name string) *Program {
	program, known := m.files[name]
	for i := 0; !known && i < len(m.paths) && m.Spend(1000); i++ {
		content, where, err := m.read(m.paths[i] + "/" + name + ".m")
		if known = !errors.Is(err, fs.ErrNotExist); known && err == nil {
			program, err = parseFile(where, text.Decode(content))
			m.Spend(len(content) / 8)
		}
		if known && err != nil {
			m.stop(err)
			return nil
		}
	}
	m.files[name] = program
	return program
}

func parseFile(path, source string) (*Program, error) {
	source = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(source)
	return Parse([]Chunk{{Pos: model.Pos{File: path, Line: 1, Column: 1}, Text: source}})
}

func (m *Machine) localFunction(name string) *ast.Function {
	if m.scope.program != nil {
		for _, f := range m.scope.program.Functions {
			if f.Name == name {
				return f
			}
		}
	}
	return nil
}

func (m *Machine) isFunction(name string) bool {
	return m.localFunction(name) != nil || m.host.Function(name) != nil || actions[name] != nil || builtIns[name] != nil ||
		m.file(name) != nil
}

// call gives no more values than are wanted, so that max(x) is one element of a list and not two.
func (m *Machine) call(name string, args []Value, wanted int) []Value {
	results := m.dispatch(name, args, wanted)
	return results[:min(len(results), max(1, wanted))]
}

func (m *Machine) dispatch(name string, args []Value, wanted int) []Value {
	if f := m.localFunction(name); f != nil {
		return m.callFunction(f, args, wanted)
	}
	if f := m.host.Function(name); f != nil {
		results, err := f(args)
		m.stop(err)
		return results
	}
	if action := actions[name]; action != nil {
		return action(m, args, wanted)
	}
	switch program := m.file(name); {
	case program == nil:
	case len(program.Body) == 0 && len(program.Functions) > 0:
		return m.callFunction(program.Functions[0], args, wanted)
	default:
		m.script(program)
		return nil
	}
	return m.builtIn(name, args, wanted)
}

// script runs a program in the present scope.
func (m *Machine) script(program *Program) {
	m.enter(m.scope, func() { m.runWhole(program.Body) })
}

func (m *Machine) callFunction(f *ast.Function, args []Value, wanted int) (results []Value) {
	s := newScope(f.Program)
	s.caller = m.scope
	s.variables["nargin"], s.variables["nargout"] = &variable{value: Scalar(float64(len(args)))}, &variable{value: Scalar(float64(wanted))}
	for i, name := range f.Inputs {
		if name == "varargin" {
			rest := args[min(i, len(args)):]
			s.variables[name] = &variable{value: Value{Kind: Cell, Rows: 1, Cols: len(rest), Items: rest}}
		} else if i < len(args) {
			s.variables[name] = &variable{value: args[i]}
		}
	}
	m.enter(s, func() {
		m.runWhole(f.Body)
		for _, name := range f.Outputs[:min(max(1, wanted), len(f.Outputs))] {
			if !m.isVariable(name) {
				results = append(results, m.Fail(f.Name+" gives no value to "+name))
			} else if v := m.value(&ast.Node{Op: "name", Name: name}); name == "varargout" && v.Kind != Unknown {
				results = append(results, v.Items...)
			} else {
				results = append(results, v)
			}
		}
	})
	return results
}

func (m *Machine) suggestKeyword(name string) []string {
	var keywords []string
	for _, command := range catalog.Commands {
		keywords = append(keywords, command.Name)
	}
	return diag.Suggest(name, slices.DeleteFunc(keywords, func(k string) bool { return k == name }))
}

// BuiltIn calls one of MATLAB's own functions, whatever else has its name.
func (m *Machine) BuiltIn(name string, args []Value) Value { return m.builtIn(name, args, 1)[0] }

func (m *Machine) builtIn(name string, args []Value, wanted int) []Value {
	f := builtIns[name]
	v, unknown := firstUnknown(args...)
	switch {
	case f == nil && args == nil:
		return one(m.Fail(name + " has no value here"))
	case f == nil:
		return one(m.Fail("dsgo does not have the function " + name))
	case unknown:
		return one(v)
	}
	for _, arg := range args {
		m.Spend(arg.weight() / 16)
	}
	if results := f(m, args, wanted); len(results) > 0 {
		m.Spend(results[0].weight() / 16)
		return results
	}
	return one(m.Fail("dsgo does not have this use of " + name))
}
