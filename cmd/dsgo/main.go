// Command dsgo estimates and calibrates DSGE models written in Dynare's language.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

// Exit codes, on which scripts depend.
const (
	exitDone        = 0
	exitInput       = 1
	exitUsage       = 2
	exitUnconverged = 3
)

// An exitError ends a command with a code other than exitInput.
type exitError struct {
	code int
	err  error
}

func (e *exitError) Error() string { return e.err.Error() }
func (e *exitError) Unwrap() error { return e.err }

// usageError marks a mistake in the command line.
func usageError(err error) error { return &exitError{exitUsage, err} }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	os.Exit(execute(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// execute runs one command line and returns its exit code.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := newRootCommand()
	root.SetArgs(append([]string{}, args...))
	root.SetOut(stdout)
	root.SetErr(stderr)
	// Whatever cobra turns down before a command starts is a usage error.
	started := false
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
		started = err == nil
		return err
	}
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return exitDone
	}
	code := exitInput
	if exit, ok := errors.AsType[*exitError](err); ok {
		code = exit.code
	} else if !started {
		code = exitUsage
	}
	fmt.Fprintln(stderr, err)
	if code == exitUsage {
		fmt.Fprintf(stderr, "  see '%s --help'\n", cmd.CommandPath())
	}
	return code
}
