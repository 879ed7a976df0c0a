// Package cli holds what dsgo's commands share: exit codes, groups of flags, and the wording of notes.
package cli

// Exit codes, on which scripts depend.
const (
	ExitDone        = 0
	ExitInput       = 1
	ExitUsage       = 2
	ExitUnconverged = 3
)

// An ExitError ends a command with a chosen code. Any other error ends it with ExitInput.
type ExitError struct {
	Code int
	error
}

func (e *ExitError) Unwrap() error { return e.error }

// UsageError marks a mistake in the command line.
func UsageError(err error) error { return &ExitError{ExitUsage, err} }

// Unconverged marks an error after which all output has been written, but must not be relied on.
func Unconverged(err error) error { return &ExitError{ExitUnconverged, err} }
