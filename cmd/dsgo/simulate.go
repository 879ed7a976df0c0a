package main

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"dsgo/internal/jsonout"
	"dsgo/internal/text"
	"dsgo/model"
	"dsgo/solve"
	"dsgo/solve/foresight"
)

func init() { register(newSimulateCommand) }

type simulateJSON struct {
	Path jsonout.Object[jsonout.Series] `json:"path"`
}

func newSimulateCommand() *cobra.Command {
	var flags modelFlags
	var asJSON, asCSV bool
	cmd := &cobra.Command{
		Use:   "simulate MODEL",
		Short: "Find the perfect-foresight path",
		Long: `Solve the file's first perfect-foresight problem (perfect_foresight_solver or simul): the
path of the full nonlinear model when all its shocks are known from period 1 on.

Values are in the model's own units, not deviations. The table shows some of the periods,
and --csv and --json all.`,
		Example: `  dsgo simulate reform.mod
  dsgo simulate reform.mod --set tau=0.3 --csv > path.csv`,
		Args: modelArgument,
		RunE: func(cmd *cobra.Command, args []string) error {
			file, err := flags.load(cmd, args[0])
			if err != nil {
				return err
			}
			scenario, err := file.Foresight(solve.SteadyState)
			if printNotes(cmd, file.Notes); err != nil {
				return err
			}
			path, err := foresight.Solve(cmd.Context(), file.Model, scenario)
			if err != nil {
				return err
			}
			printNotes(cmd, path.Notes)
			switch out, names := cmd.OutOrStdout(), file.Model.Variables.Names(); {
			case asJSON:
				return jsonout.Write(out, simulateJSON{jsonout.Paths(names, path.Variables)})
			case asCSV:
				return writePathCSV(out, names, path)
			default:
				return printPath(out, file.Model, scenario, path)
			}
		},
	}
	flags.add(cmd)
	addJSONFlag(cmd, &asJSON)
	cmd.Flags().BoolVar(&asCSV, "csv", false, "print period,VARIABLES... with a row for each period")
	cmd.MarkFlagsMutuallyExclusive("json", "csv")
	return cmd
}

func writePathCSV(out io.Writer, names []string, path *foresight.Path) error {
	w := csv.NewWriter(out)
	row := append([]string{"period"}, names...)
	if err := w.Write(row); err != nil {
		return err
	}
	for t := range path.Variables[0] {
		row[0] = strconv.Itoa(t + 1)
		for j, series := range path.Variables {
			row[j+1] = strconv.FormatFloat(series[t]+0, 'g', -1, 64) // +0 turns negative zero into zero
		}
		if err := w.Write(row); err != nil {
			return err
		}
	}
	w.Flush()
	return w.Error()
}

// printPath has a row for each variable, since models have more of those than a terminal has columns.
func printPath(out io.Writer, m *model.Model, s *model.Scenario, path *foresight.Path) error {
	shown := slices.DeleteFunc([]int{1, 2, 4, 8, 20, 40}, func(t int) bool { return t >= s.Periods })
	shown = append(shown, s.Periods)

	buffer := bufio.NewWriter(out)
	w := tabwriter.NewWriter(buffer, 0, 0, 1, ' ', 0)
	fmt.Fprintf(w, "The perfect-foresight path of periods 1 to %d; its largest residual is %.1g.\n\n  period\t before", s.Periods, path.Residual)
	for _, t := range shown {
		fmt.Fprintf(w, "\t %d", t)
	}
	fmt.Fprintln(w, "\t")
	for j, series := range path.Variables {
		scale := max(1e-3, math.Abs(slices.Min(series)), math.Abs(slices.Max(series)))
		fmt.Fprintf(w, "  %s\t% .5g", m.Variables[j].Name, withoutNoise(s.Variables[s.Before-1][j], scale))
		for _, t := range shown {
			fmt.Fprintf(w, "\t% .5g", withoutNoise(series[t-1], scale))
		}
		fmt.Fprintf(w, "\t %s\n", text.Line(m.Variables[j].LongName))
	}
	if err := w.Flush(); err != nil {
		return err
	}
	return buffer.Flush()
}
