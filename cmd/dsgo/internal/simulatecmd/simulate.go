// Package simulatecmd is the command dsgo simulate.
package simulatecmd

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"dsgo/cmd/dsgo/internal/cli"
	"dsgo/internal/files/csvout"
	"dsgo/internal/files/jsonout"
	"dsgo/internal/files/text"
	"dsgo/internal/render/table"
	"dsgo/internal/study/experiment"
	"dsgo/model"
	"dsgo/solve"
	"dsgo/solve/foresight"
)

type simulateJSON struct {
	Path jsonout.Object[jsonout.Series] `json:"path"`
}

type simulateFlags struct {
	cli.ModelFlags
	experimentFlags
	asJSON, asCSV bool
}

// New returns the command.
func New() *cobra.Command {
	var f simulateFlags
	cmd := &cobra.Command{
		Use:   "simulate MODEL|RUN",
		Short: "Find a perfect-foresight path, or run policy experiments",
		Long: `Solve the file's first perfect-foresight problem (perfect_foresight_solver or simul): the
path of the full nonlinear model when all its shocks are known from period 1 on. Values
are in the model's own units. The table shows some periods, and --csv and --json all.

With any flag from --change on, results are deviations from the baseline. Changes take the
place of the file's own experiment, and work in any file. Given a run, they have posterior bands.

  --change 'e_g = 1 in 1'          a shock in period 1
  --change 'g += 0.01*y in 1:8'    temporary; names in the value stand for the baseline
  --change 'g += 5% from 5'        permanent, and announced four periods ahead
  --hold 'b by tau'                the instrument tau keeps debt at its baseline
  --hold 'r in 1:8'                the rate stays put, and its rule runs on as a shadow rate

A scenario file has the lines change, hold, define, set, multiplier and discount,
as on the command line, each group after a line 'scenario NAME'.`,
		Example: `  dsgo simulate reform.mod --set tau=0.3 --csv > path.csv
  dsgo simulate norway --percent Y,C --variable tau_C
  dsgo simulate castanheira --change 'e_g = 1 in 1' --multiplier y/g --discount beta
  dsgo simulate hubert3-run --change 'g += 1 in 1:8' --hold 'r in 1:4' --out stimulus
  dsgo simulate norway --scenarios financing.txt --out financing`,
		Args: cli.OneArgument("a .mod file, the name of a shipped model or a run folder"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if cli.IsRun(args[0]) || f.asked() {
				return f.experiment(cmd, args[0])
			}
			return f.plainPath(cmd, args[0])
		},
	}
	cmd.Flags().SortFlags = false
	f.Add(cmd)
	cli.AddJSONFlag(cmd, &f.asJSON)
	cmd.Flags().BoolVar(&f.asCSV, "csv", false, "print every period as CSV")
	cmd.MarkFlagsMutuallyExclusive("json", "csv")
	cli.AddThreadsFlag(cmd, &f.study.Threads)
	f.add(cmd)
	return cmd
}

func (f *simulateFlags) plainPath(cmd *cobra.Command, argument string) error {
	file, err := f.Load(argument)
	if err != nil {
		return err
	}
	scenario, err := file.Foresight(solve.SteadyState)
	if known, ok := errors.AsType[*model.Error](err); ok && strings.Contains(known.Message, "no perfect-foresight problem") {
		known.Details = append(known.Details, "or "+experiment.ChangeHint(file.Model))
	}
	if cli.PrintNotes(cmd, file.Notes); err != nil {
		return err
	}
	path, err := foresight.Solve(cmd.Context(), file.Model, scenario)
	if err != nil {
		return err
	}
	cli.PrintNotes(cmd, path.Notes)
	switch out, names := cmd.OutOrStdout(), file.Model.Variables.Names(); {
	case f.asJSON:
		return jsonout.Write(out, simulateJSON{jsonout.Paths(names, path.Variables)})
	case f.asCSV:
		return writePathCSV(out, names, path)
	default:
		return printPath(out, file.Model, scenario, path)
	}
}

func writePathCSV(w io.Writer, names []string, path *foresight.Path) error {
	out := csvout.New(w, append([]string{"period"}, names...)...)
	for t := range path.Variables[0] {
		out.Int(t + 1)
		for _, series := range path.Variables {
			out.Number(series[t])
		}
		out.EndRow()
	}
	return out.Close()
}

// printPath has a row for each variable, since models have more of those than a terminal has columns.
func printPath(out io.Writer, m *model.Model, s *model.Scenario, path *foresight.Path) error {
	shown := slices.DeleteFunc([]int{1, 2, 4, 8, 20, 40}, func(t int) bool { return t >= s.Periods })
	shown = append(shown, s.Periods)

	buffer := bufio.NewWriter(out)
	w := tabwriter.NewWriter(buffer, 0, 0, 1, ' ', 0)
	fmt.Fprintf(w, "The perfect-foresight path of periods 1 to %d; its largest residual is %.1g.\n\n  period\t before", s.Periods,
		path.Residual)
	for _, t := range shown {
		fmt.Fprintf(w, "\t %d", t)
	}
	fmt.Fprintln(w, "\t")
	for j, series := range path.Variables {
		scale := max(1e-3, math.Abs(slices.Min(series)), math.Abs(slices.Max(series)))
		fmt.Fprintf(w, "  %s\t% .5g", m.Variables[j].Name, table.WithoutNoise(s.Variables[s.Before-1][j], scale))
		for _, t := range shown {
			fmt.Fprintf(w, "\t% .5g", table.WithoutNoise(series[t-1], scale))
		}
		fmt.Fprintf(w, "\t %s\n", text.Line(m.Variables[j].LongName))
	}
	if err := w.Flush(); err != nil {
		return err
	}
	return buffer.Flush()
}
