package main

import (
	"github.com/spf13/cobra"

	"dsgo/cmd/dsgo/internal/forecastcmd"
	"dsgo/cmd/dsgo/internal/identifycmd"
	"dsgo/cmd/dsgo/internal/sensitivitycmd"
	"dsgo/cmd/dsgo/internal/simulatecmd"
	"dsgo/internal/version"
)

// commands starts with those that need several files, and so have packages of their own.
var commands = []func() *cobra.Command{forecastcmd.New, forecastcmd.NewRevise, identifycmd.New, sensitivitycmd.New, simulatecmd.New}

// register adds a command; each command's file calls it from init.
func register(newCommand func() *cobra.Command) { commands = append(commands, newCommand) }

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "dsgo",
		Short: "Estimate and calibrate DSGE models from Dynare files",
		Long: `dsgo estimates and calibrates DSGE models written in Dynare's language.

MODEL is the path of a .mod file or the name of a shipped model. Results go to
standard output, progress and notes to standard error.

Exit codes: 0 done, 1 the input or the model is at fault, 2 usage,
3 sampling ended without converging (all output is still written).`,
		Example: `  dsgo estimate hubert3
  dsgo estimate nk.mod --data us.csv --out nk-run`,
		Version:       version.String(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	for _, newCommand := range commands {
		root.AddCommand(newCommand())
	}
	return root
}
