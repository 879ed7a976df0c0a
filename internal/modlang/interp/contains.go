package interp

import (
	"slices"

	"dsgo/internal/modlang/syntax"
)

// Contains reports whether the file, after its macros, has one of these commands, even where a run would not reach it.
func (s *Script) Contains(keywords ...string) bool {
	return slices.ContainsFunc(s.statements, func(statement syntax.Statement) bool {
		command, ok := statement.(*syntax.Command)
		return ok && slices.Contains(keywords, command.Keyword)
	})
}
