package model

import (
	"fmt"
	"strings"
)

// A Pos is a place in a file. Lines and columns count from 1; zero means unknown.
type Pos struct {
	File         string
	Line, Column int
}

// String gives "file:line:column", less the parts that are unknown.
func (p Pos) String() string {
	switch {
	case p.Line == 0:
		return p.File
	case p.Column == 0:
		return fmt.Sprintf("%s:%d", p.File, p.Line)
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column)
}

// An Error says what is wrong with a model, where, and what to do. Warnings take the same form.
type Error struct {
	Pos     Pos
	Message string
	Details []string // further lines: the cause, then the remedy
	Kind    error    // what errors.Is matches, such as solve.ErrIndeterminate; may be nil
}

func (e *Error) Error() string {
	head := e.Message
	if place := e.Pos.String(); place != "" {
		head = place + ": " + head
	}
	return strings.Join(append([]string{head}, e.Details...), "\n  ")
}

// Unwrap returns the error's kind.
func (e *Error) Unwrap() error { return e.Kind }
