package matlab

import (
	"maps"
	"slices"
)

// Workspace returns the variables that a run has left, as a struct with its fields in alphabetical order.
func (m *Machine) Workspace() Value {
	s := Value{Kind: Struct, Rows: 1, Cols: 1, Names: slices.Sorted(maps.Keys(m.base.variables))}
	for _, name := range s.Names {
		s.Items = append(s.Items, m.base.variables[name].value)
	}
	return s
}
