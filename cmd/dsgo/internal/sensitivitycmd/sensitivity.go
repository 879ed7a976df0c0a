// Package sensitivitycmd is the command sensitivity.
package sensitivitycmd

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"dsgo/cmd/dsgo/internal/cli"
	"dsgo/cmd/dsgo/internal/progress"
	"dsgo/internal/files/text"
	"dsgo/internal/render/view/sensitivityview"
	"dsgo/internal/study/sensitivity"
)

type flags struct {
	cli.PageFlags
	choices sensitivity.Choices
}

// New returns the command.
func New() *cobra.Command {
	var f flags
	cmd := &cobra.Command{
		Use:   "sensitivity RUN",
		Short: "Say whether the estimates come from the priors or the data, and which data",
		Long: `Give the posterior under wider priors, without each series in turn, and on each
half of the sample, and name the periods that move each parameter most.

The run's draws are reweighted where that is safe. Otherwise sequential Monte
Carlo makes new ones. A case that cannot be computed is named, and the others
are still given. The page, plots and tables go to a new folder.`,
		Example: `  dsgo sensitivity nk-run
  dsgo sensitivity hubert3-run --multiplier 'e_g: y/(g_y*g)' --horizons 1,8`,
		Args: cli.OneArgument("a run folder"),
		RunE: func(cmd *cobra.Command, args []string) error { return f.study(cmd, args[0]) },
	}
	f.AddWithoutVariables(cmd, "MODEL-sensitivity")
	c, set := &f.choices, cmd.Flags()
	set.StringArrayVar(&c.Multipliers, "multiplier", nil, "also study a present-value multiplier: a `formula` such as 'e_g: y/(0.2*g)'")
	set.StringVar(&c.Discount, "discount", "", "the multipliers' discount `factor` for one period: a number or a parameter (default 0.99)")
	set.IntSliceVar(&c.Horizons, "horizons", nil, "the multipliers' `periods`, where 1 is the impact (default 1,4,20)")
	set.Uint64Var(&c.Seed, "seed", 1, "the same seed `N` gives the same results")
	return cmd
}

func (f *flags) study(cmd *cobra.Command, run string) error {
	c := f.choices
	if c.Multipliers == nil && (c.Discount != "" || c.Horizons != nil) {
		return cli.UsageError(errors.New("--discount and --horizons need --multiplier"))
	} else if slices.ContainsFunc(c.Horizons, func(h int) bool { return h < 1 || h > 1000 }) {
		return cli.UsageError(errors.New("--horizons takes periods from 1 to 1000"))
	} else if err := f.CheckApart(run); err != nil {
		return err
	}
	meter := progress.New(cmd.ErrOrStderr(), nil)
	c.Threads, c.Progress = f.Options.Threads, func(done, all int) {
		meter.Update(progress.Status{Stage: "cases", Fraction: float64(done) / float64(all), Detail: fmt.Sprintf("%d of %d", done, all)})
	}
	result, err := sensitivity.Run(cmd.Context(), run, c)
	if meter.Clear(); err != nil {
		return err
	}
	shown := sensitivityview.Study{Result: result}
	for _, note := range shown.Notes() {
		fmt.Fprintln(cmd.ErrOrStderr(), "warning: "+strings.Join(append([]string{note.Message}, note.Details...), "\n  "))
	}
	show := shown.WriteText
	if f.JSON {
		show = shown.WriteJSON
	}
	if err := f.Publish(cmd, text.FileName(result.Setup.Model)+"-sensitivity", func(dir string) error {
		return shown.Write(cmd.Context(), dir, f.Options.Format, f.Options.Threads)
	}, show); err != nil || result.Converged() {
		return err
	}
	return cli.Unconverged(errors.New("the run or a case has not converged, as the warnings say"))
}
