package main

import (
	"bufio"
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"dsgo/cmd/dsgo/internal/cli"
	"dsgo/internal/files/jsonout"
	"dsgo/internal/files/text"
	"dsgo/internal/render/table"
	"dsgo/solve"
)

func init() { register(newSolveCommand) }

type solveJSON struct {
	Parameters  jsonout.Object[jsonout.Number]                 `json:"parameters"`
	SteadyState jsonout.Object[jsonout.Number]                 `json:"steady_state"`
	Responses   jsonout.Object[jsonout.Object[jsonout.Series]] `json:"irf"`
	Loglinear   bool                                           `json:"loglinear"`
}

func newSolveCommand() *cobra.Command {
	var flags cli.ModelFlags
	var asJSON bool
	periods := 40
	cmd := &cobra.Command{
		Use:   "solve MODEL",
		Short: "Find the steady state and the impulse responses, to first order",
		Long: `Find the steady state, check the Blanchard-Kahn conditions and give first-order impulse
responses, with the values in force at the file's first stoch_simul (or at its end).

An impulse is one standard deviation; as in Dynare, a correlated shock also moves those
declared after it. The table shows some of the periods, and --json all.`,
		Example: `  dsgo solve hubert3
  dsgo solve nk.mod --set phi_pi=2 --irf 12 --json`,
		Args: cli.ModelArgument,
		RunE: func(cmd *cobra.Command, args []string) error {
			file, err := flags.Load(args[0])
			if err != nil {
				return err
			}
			calibration, err := file.Calibration(solve.SteadyState)
			if cli.PrintNotes(cmd, file.Notes); err != nil {
				return err
			}
			solution, err := solve.FirstOrder(file.Model, calibration)
			if err != nil {
				return err
			}
			if asJSON {
				return jsonout.Write(cmd.OutOrStdout(), describeSolution(solution, periods))
			}
			return printSolution(cmd.OutOrStdout(), solution, periods)
		},
	}
	flags.Add(cmd)
	cli.AddCountFlag(cmd, &periods, "irf", 0, 10000, "periods of impulse responses")
	cli.AddJSONFlag(cmd, &asJSON)
	return cmd
}

func describeSolution(s *solve.Solution, periods int) solveJSON {
	m := s.Model
	out := solveJSON{
		Parameters: jsonout.Numbers(m.Parameters.Names(), s.Parameters), SteadyState: jsonout.Numbers(m.Variables.Names(), s.SteadyState),
		Loglinear: s.Loglinear,
	}
	for j, shock := range m.Shocks {
		out.Responses.Add(shock.Name, jsonout.Paths(m.Variables.Names(), s.Responses(j, periods)))
	}
	return out
}

func printSolution(out io.Writer, s *solve.Solution, periods int) error {
	buffer := bufio.NewWriter(out)
	w := tabwriter.NewWriter(buffer, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "The Blanchard-Kahn conditions hold: the model has one stable solution.\n\nSteady state")
	for i, v := range s.Model.Variables {
		fmt.Fprintf(w, "  %s\t% .6g\t%s\n", v.Name, table.WithoutNoise(s.SteadyState[i], 1), text.Line(v.LongName))
	}
	var shown []int
	for _, t := range []int{1, 2, 3, 4, 8, 12, 20} {
		if t < periods {
			shown = append(shown, t)
		}
	}
	shown = append(shown, periods)
	for j, shock := range s.Model.Shocks {
		if s.Impulse(j) == 0 || periods == 0 {
			continue
		}
		fmt.Fprintf(w, "\nResponses to %s, of size %.4g\n  period", text.Line(shock.Label()), s.Impulse(j))
		for _, t := range shown {
			fmt.Fprintf(w, "\t %d", t)
		}
		fmt.Fprintln(w)
		for i, path := range s.Responses(j, periods) {
			row, moves := "  "+s.Model.Variables[i].Name, false
			for _, t := range shown {
				v := table.WithoutNoise(path[t-1], s.Impulse(j))
				row, moves = row+fmt.Sprintf("\t% .4g", v), moves || v != 0
			}
			if moves {
				fmt.Fprintln(w, row)
			}
		}
	}
	if err := w.Flush(); err != nil {
		return err
	}
	return buffer.Flush()
}
