package model

import (
	"fmt"
	"slices"

	"dsgo/internal/num/expr"
)

// A Symbol is a declared variable, shock or parameter.
type Symbol struct {
	Name     string
	LongName string // empty if the file gives none
	TeX      string
	Pos      Pos
}

// Label is the long name, or the name where there is none.
func (s Symbol) Label() string {
	if s.LongName != "" {
		return s.LongName
	}
	return s.Name
}

// Symbols are in the order of declaration.
type Symbols []Symbol

// Index finds a name, or returns -1.
func (s Symbols) Index(name string) int {
	return slices.IndexFunc(s, func(x Symbol) bool { return x.Name == name })
}

// Names lists the names.
func (s Symbols) Names() []string {
	names := make([]string, len(s))
	for i, x := range s {
		names[i] = x.Name
	}
	return names
}

// An Equation says where an equation stands and what its name tag calls it.
type Equation struct {
	Name string
	Pos  Pos
}

// A Definition is what a file declares.
type Definition struct {
	Pos                           Pos // of the model block
	Variables, Shocks, Parameters Symbols
	Equations                     []Equation
	Linear                        bool // declared so, as by model(linear)
}

// A Model is a definition with its equations differentiated and compiled.
type Model struct {
	Definition
	system *expr.System
}

// New compiles a model. It serves dsgo's own file readers; other programs call modfile.Load.
func New(def Definition, algebra expr.Source) (*Model, error) {
	if len(def.Equations) != len(def.Variables) || len(def.Variables) == 0 {
		return nil, &Error{Pos: def.Pos,
			Message: fmt.Sprintf("the model has %d equations for %d variables", len(def.Equations), len(def.Variables)),
			Details: append(unusedVariables(def, algebra), "it needs one equation for each name in var")}
	}
	if unused := unusedVariables(def, algebra); unused != nil {
		return nil, &Error{Pos: def.Pos, Message: "some variables are determined by no equation",
			Details: append(unused, "use each of them in the model block, or take it out of var")}
	}
	return &Model{def, expr.NewSystem(algebra)}, nil
}

func unusedVariables(def Definition, algebra expr.Source) []string {
	used := make([]bool, len(def.Variables))
	for _, eq := range algebra.Equations {
		for _, leaf := range algebra.Graph.Leaves(eq.Dynamic, expr.Endo) {
			used[leaf.Index] = true
		}
	}
	var lines []string
	for i, v := range def.Variables {
		if !used[i] && len(lines) < 10 {
			lines = append(lines, fmt.Sprintf("%s (line %d) appears in no equation", v.Name, v.Pos.Line))
		}
	}
	return lines
}

// Compiled returns the algebra, for dsgo's own solvers. Its type is internal and may change.
func (m *Model) Compiled() *expr.System { return m.system }

// DescribeEquation names equation i for a message: "equation 'Debt' (line 41)".
func (m *Model) DescribeEquation(i int) string {
	if i >= len(m.Equations) {
		return "the definition of " + m.DescribeVariable(i)
	}
	eq := m.Equations[i]
	name := fmt.Sprintf("equation %d", i+1)
	if eq.Name != "" {
		name = "equation '" + eq.Name + "'"
	}
	if eq.Pos.Line == 0 { // it comes from the command line, or from Go
		return name
	}
	return fmt.Sprintf("%s (line %d)", name, eq.Pos.Line)
}

// DescribeVariable names variable i. Past the declared variables come auxiliary ones, which
// are named for what they hold, such as "k(-1)".
func (m *Model) DescribeVariable(i int) string {
	if i < len(m.Variables) {
		return m.Variables[i].Name
	}
	t := m.system.Graph.Term(m.system.Auxiliary[i-len(m.Variables)])
	var name string
	switch t.Op {
	case expr.Endo:
		name = m.Variables[t.Index].Name
	case expr.Exo:
		name = m.Shocks[t.Index].Name
	default:
		return fmt.Sprintf("expectation%d", i-len(m.Variables)+1)
	}
	if t.Lag == 0 {
		return name
	}
	return fmt.Sprintf("%s(%+d)", name, t.Lag)
}
