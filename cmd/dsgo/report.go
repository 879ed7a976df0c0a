package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"dsgo/estimate"
	"dsgo/internal/chart"
	"dsgo/report"
)

func init() { register(newReportCommand) }

func newReportCommand() *cobra.Command {
	var (
		options report.Options
		out     string
	)
	cmd := &cobra.Command{
		Use:   "report RUN",
		Short: "Draw a finished run's report and plots again, with other choices",
		Long: `Write report.html, the plots and the posterior table from a finished run, without
sampling again. They replace the files of the same names in the run folder, or
go to a new folder with --out.

--shock and --variable choose the responses that get plot files and that the page
opens with. The page's pickers still reach the others.`,
		Example: `  dsgo report hubert3-run --format pdf
  dsgo report hubert3-run --shock e_g,e_r --variable y,c,invest,pi_c --out fiscal`,
		Args: oneArgument("a run folder"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := chart.Format(options.Format).Check(); err != nil {
				return usageError(err)
			}
			dir, write := args[0], reportInRun
			if out != "" {
				dir, write = out, reportApart
			}
			_, result, err := estimate.Open(args[0])
			if err != nil {
				return err
			}
			if err := write(cmd.Context(), dir, result, options); err != nil {
				return err
			}
			if err := report.Table(cmd.OutOrStdout(), result); err != nil {
				return err
			}
			fmt.Fprintf(cmd.ErrOrStderr(), "\nThe report is %s\n", filepath.Join(dir, "report.html"))
			return nil
		},
	}
	cmd.Flags().StringVar(&options.Format, "format", string(chart.PNG), "`kind` of the plot files: png, svg or pdf")
	cmd.Flags().StringSliceVar(&options.Shocks, "shock", nil, "`names` of the shocks to plot responses to (default all)")
	cmd.Flags().StringSliceVar(&options.Variables, "variable", nil, "`names` of the variables to plot (default the listed and the observed ones)")
	cmd.Flags().StringVar(&out, "out", "", "a new or empty `folder` to write to, leaving the run as it is")
	addThreadsFlag(cmd, &options.Threads)
	return cmd
}

// reportInRun takes the run's lock, so that no other dsgo writes there meanwhile.
func reportInRun(ctx context.Context, dir string, result *estimate.Result, options report.Options) error {
	folder, err := estimate.OpenFolder(dir)
	if err != nil {
		return err
	}
	defer folder.Close()
	return folder.Add(func(staging string) error { return report.Write(ctx, staging, result, options) })
}

func reportApart(ctx context.Context, dir string, result *estimate.Result, options report.Options) error {
	if entries, _ := os.ReadDir(dir); len(entries) > 0 { // Write explains a folder that cannot be used
		return fmt.Errorf("%s is not empty\n  give --out a new folder, or leave it out to write into the run", dir)
	}
	return report.Write(ctx, dir, result, options)
}
