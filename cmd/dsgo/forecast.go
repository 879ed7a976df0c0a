package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"dsgo/cmd/dsgo/internal/cli"
	"dsgo/cmd/dsgo/internal/progress"
	"dsgo/data"
	"dsgo/estimate"
	"dsgo/internal/files/jsonout"
	"dsgo/internal/files/text"
	"dsgo/report"
)

func init() { register(newForecastCommand) }

type forecastFlags struct {
	cli.PageFlags
	choices          estimate.ForecastChoices
	data, conditions string
	dataOptions      data.Options
}

func newForecastCommand() *cobra.Command {
	var f forecastFlags
	cmd := &cobra.Command{
		Use:   "forecast RUN",
		Short: "Forecast from a finished run, perhaps with conditions or newer data",
		Long: `Forecast from the end of the data, without estimating again. The fans hold the
uncertainty of the parameters, of today's state and of future shocks.

--data revises and extends the run's data; series may end at different dates.
--condition fixes a variable's path, which surprises in the shocks of --shock
bring about. The page, plots and tables go to a new folder.`,
		Example: `  dsgo forecast nk-run --periods 20
  dsgo forecast nk-run --data latest.xlsx
  dsgo forecast nk-run --condition r=1,1,0.75,0.75 --shock e_r
  dsgo forecast nk-run --condition pi@2027Q4=0.5`,
		Args: cli.OneArgument("a run folder"),
		RunE: func(cmd *cobra.Command, args []string) error { return f.forecast(cmd, args[0]) },
	}
	f.Add(cmd, "MODEL-forecast")
	flags, c := cmd.Flags(), &f.choices
	cli.AddCountFlag(cmd, &c.Periods, "periods", 1, 400, "periods after the data's last (default 12, or the file's forecast option)")
	cli.AddCountFlag(cmd, &c.Draws, "draws", 1, 1_000_000, "draws of the parameters (default 400)")
	flags.Float64Var(&c.Mass, "mass", 0.9, "the `SHARE` inside the outer band")
	flags.BoolVar(&c.EqualTailed, "equal-tailed", false, "leave as much on each side of a band, in place of the shortest")
	flags.Var((*conditionsValue)(&c.Conditions), "condition",
		"fix a variable from the first period on, or from NAME@DATE; an empty value is free")
	flags.StringVar(&f.conditions, "conditions", "", "a data `FILE` of conditions, with a column for each variable")
	flags.StringSliceVar(&c.Shocks, "shock", nil, "`names` of the shocks that meet the conditions (default all)")
	flags.StringVar(&f.data, "data", "", "a `FILE` or recipe with newer data")
	flags.BoolVar(&c.FillBlanks, "fill-blanks", false, "let --data also fill the gaps that the run's series have")
	cli.AddReaderFlags(cmd, &f.dataOptions)
	return cmd
}

func (f *forecastFlags) forecast(cmd *cobra.Command, run string) error {
	if mass := f.choices.Mass; !(mass > 0 && mass < 1) {
		return cli.UsageError(errors.New("--mass is a share between 0 and 1, such as 0.9"))
	} else if err := f.Check(); err != nil {
		return err
	}
	posterior, result, err := estimate.Open(run)
	if err != nil {
		return err
	}
	if _, err := text.Find("variable", f.Options.Variables, posterior.Model.Variables.Names()); err != nil {
		return err
	}
	if err := f.readFiles(cmd, posterior); err != nil {
		return err
	}
	meter := progress.New(cmd.ErrOrStderr(), nil)
	f.choices.Threads, f.choices.Progress = f.Options.Threads, func(p estimate.Progress) { meter.Update(cli.Status(p)) }
	forecast, err := estimate.Predict(cmd.Context(), posterior, result, f.choices)
	if meter.Clear(); err != nil {
		return err
	}
	for _, note := range forecast.Notes {
		fmt.Fprintln(cmd.ErrOrStderr(), "note:", note)
	}
	for _, warning := range forecast.Warnings {
		printNote(cmd.ErrOrStderr(), warning)
	}
	return f.Publish(cmd, text.FileName(result.Setup.Model)+"-forecast", func(dir string) error {
		return report.WriteForecast(cmd.Context(), dir, result, forecast, f.Options)
	}, func(w io.Writer) error {
		if f.JSON {
			return jsonout.Write(w, newForecastJSON(result, forecast))
		}
		return report.ForecastTable(w, result, forecast, f.Options.Variables)
	})
}

func (f *forecastFlags) readFiles(cmd *cobra.Command, p *estimate.Posterior) (err error) {
	if f.data != "" {
		f.dataOptions.Series = p.Data.Names()
		if f.choices.Data, err = data.Open(f.data, f.dataOptions); err != nil {
			return err
		}
	}
	if f.conditions == "" {
		return nil
	}
	table, err := data.Open(f.conditions, data.Options{})
	if err != nil {
		return err
	}
	for _, note := range table.Notes() {
		fmt.Fprintln(cmd.ErrOrStderr(), "note:", note)
	}
	dates := table.Dates()
	for _, name := range table.Names() {
		values, err := table.Column(name)
		if err != nil {
			return err
		}
		if dates[0].String() == "1" { // the rows of a file without dates count from the forecast's start
			f.choices.Conditions = append(f.choices.Conditions, estimate.Condition{Variable: name, Values: values})
			continue
		}
		f.choices.Conditions = append(f.choices.Conditions, estimate.Condition{Variable: name})
		for t, x := range values {
			if !math.IsNaN(x) {
				f.choices.Conditions = append(f.choices.Conditions, estimate.Condition{Variable: name, From: dates[t].String(), Values: []float64{x}})
			}
		}
	}
	return nil
}

type conditionsValue []estimate.Condition

func (c *conditionsValue) String() string { return "" }
func (c *conditionsValue) Type() string   { return "NAME=X,X,..." }

func (c *conditionsValue) Set(s string) error {
	wrong := errors.New("give a variable and its values, such as r=1,1,0.75 or r@2027Q1=0.5")
	left, numbers, _ := strings.Cut(s, "=")
	name, date, dated := strings.Cut(left, "@")
	condition := estimate.Condition{Variable: strings.TrimSpace(name), From: strings.TrimSpace(date)}
	for number := range strings.SplitSeq(numbers, ",") {
		x, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
		if strings.TrimSpace(number) == "" {
			x = math.NaN()
		} else if err != nil || math.IsNaN(x-x) {
			return wrong
		} else if len(number) > 1 && number[0] == '0' && strings.Trim(number, "0123456789") == "" {
			return fmt.Errorf("%s looks like the decimals after a comma, but a comma separates periods: write 1.05 with a point", number)
		}
		condition.Values = append(condition.Values, x)
	}
	if condition.Variable == "" || !slices.ContainsFunc(condition.Values, func(x float64) bool { return !math.IsNaN(x) }) {
		return wrong
	} else if _, err := data.ParseDate(date); dated && err != nil {
		return err
	}
	*c = append(*c, condition)
	return nil
}

type forecastJSON struct {
	Converged bool                    `json:"converged"`
	Draws     int                     `json:"draws"`
	Mass      float64                 `json:"mass"`
	Dates     []string                `json:"dates"`
	Nowcasts  int                     `json:"nowcasts"`
	Variables jsonout.Object[fanJSON] `json:"variables"`
	Shocks    jsonout.Object[fanJSON] `json:"shocks"`
	Warnings  []string                `json:"warnings"`
}

type fanJSON struct {
	Median   jsonout.Series `json:"median"`
	Low      jsonout.Series `json:"low"`
	High     jsonout.Series `json:"high"`
	Low68    jsonout.Series `json:"low68"`
	High68   jsonout.Series `json:"high68"`
	Baseline jsonout.Series `json:"baseline,omitempty"`
}

func newForecastJSON(r *estimate.Result, f *estimate.Forecast) forecastJSON {
	fans := func(paths []estimate.ForecastPath) (all jsonout.Object[fanJSON]) {
		for _, p := range paths {
			all.Add(p.Name, fanJSON{p.Median, p.Low, p.High, p.Low68, p.High68, p.Baseline})
		}
		return all
	}
	out := forecastJSON{Converged: r.Converged, Draws: f.Draws, Mass: f.Mass, Nowcasts: f.Nowcasts, Variables: fans(f.Variables),
		Shocks: fans(f.Shocks)}
	out.Warnings = []string{}
	for _, w := range f.Warnings {
		out.Warnings = append(out.Warnings, strings.Join(append([]string{w.Message}, w.Details...), "\n"))
	}
	for _, period := range f.Periods {
		out.Dates = append(out.Dates, period.Date)
	}
	return out
}
