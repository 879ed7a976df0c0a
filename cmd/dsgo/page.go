package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"dsgo/internal/render/chart"
	"dsgo/report"
)

// pageFlags are those of the commands that read finished runs and write a page to a folder of its own.
type pageFlags struct {
	options report.Options
	out     string
	asJSON  bool
}

func (f *pageFlags) add(cmd *cobra.Command, usualFolder string) {
	flags := cmd.Flags()
	flags.StringVar(&f.out, "out", "", fmt.Sprintf("a new or empty `folder` (default %s, then %[1]s-2 and so on)", usualFolder))
	flags.StringVar(&f.options.Format, "format", string(chart.PNG), "`kind` of the plot files: png, svg or pdf")
	flags.StringSliceVar(&f.options.Variables, "variable", nil, "`names` of the variables to show (default the listed and the observed ones)")
	addThreadsFlag(cmd, &f.options.Threads)
	addJSONFlag(cmd, &f.asJSON)
}

// check refuses, before any work is done, what would stop the writing.
func (f *pageFlags) check() error {
	if err := chart.Format(f.options.Format).Check(); err != nil {
		return usageError(err)
	}
	if entries, _ := os.ReadDir(f.out); len(entries) > 0 {
		return fmt.Errorf("%s is not empty\n  give --out a new folder, or leave it out", f.out)
	}
	return nil
}

// publish writes the page into --out or the first free one of stem, stem-2..., and then prints the results.
func (f *pageFlags) publish(cmd *cobra.Command, stem string, write func(dir string) error, show func(io.Writer) error) error {
	dir := f.out
	for n, name := 2, stem; dir == ""; n, name = n+1, fmt.Sprintf("%s-%d", stem, n) {
		if err := os.Mkdir(name, 0o777); err == nil {
			dir = name
		} else if !errors.Is(err, fs.ErrExist) {
			return fmt.Errorf("%w\n  name a folder for the results with --out", err)
		}
	}
	if err := write(dir); err != nil {
		if f.out == "" {
			os.Remove(dir) // only if it is empty
		}
		return err
	}
	if err := show(cmd.OutOrStdout()); err != nil {
		return err
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "\nThe report is %s\n", filepath.Join(dir, "report.html"))
	return nil
}
