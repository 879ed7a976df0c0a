// Package diag collects the errors found in a model file.
package diag

import (
	"errors"
	"strings"

	"dsgo/internal/files/text"
	"dsgo/model"
)

// maxErrors is how many errors are worth reading; later ones tend to follow from the first.
const maxErrors = 10

// New makes an error, or a note.
func New(pos model.Pos, message string, details ...string) *model.Error {
	return &model.Error{Pos: pos, Message: message, Details: details}
}

// A List holds the first errors of a pass.
type List struct{ errors []error }

// Add records an error.
func (l *List) Add(pos model.Pos, message string, details ...string) {
	if !l.Full() {
		l.errors = append(l.errors, New(pos, message, details...))
	}
}

// Full reports whether further errors would be dropped.
func (l *List) Full() bool { return len(l.errors) >= maxErrors }

// Err returns nil, the one error, or all of them joined.
func (l *List) Err() error {
	if len(l.errors) == 1 {
		return l.errors[0]
	}
	return errors.Join(l.errors...)
}

// Suggest returns a line that names the candidates nearest to a mistyped name, or no line if none is near.
func Suggest(name string, candidates []string) []string {
	near := text.Nearest(name, candidates)
	if len(near) == 0 {
		return nil
	}
	return []string{"did you mean " + strings.Join(near, " or ") + "?"}
}
