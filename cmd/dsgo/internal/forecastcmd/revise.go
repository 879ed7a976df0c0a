package forecastcmd

import (
	"io"

	"github.com/spf13/cobra"

	"dsgo/cmd/dsgo/internal/cli"
	"dsgo/data"
	"dsgo/estimate"
	"dsgo/internal/files/jsonout"
	"dsgo/internal/files/text"
	"dsgo/internal/render/view/forecastview"
)

type reviseFlags struct {
	common
	old string
}

// NewRevise returns the command revise.
func NewRevise() *cobra.Command {
	var f reviseFlags
	cmd := &cobra.Command{
		Use:   "revise RUN --data NEW",
		Short: "Say why newer data change the forecast",
		Long: `Split the change of the mean forecast into each series' news, which is how its
new values differ from what was expected, and the revisions of its old values.
The parts sum to the whole. The parameters stay as they are in the run.

The old forecast is that from the run's data, or from --old.
The page, plots and tables go to a new folder.`,
		Example: `  dsgo revise nk-run --data may.xlsx
  dsgo revise nk-run --old may.xlsx --data august.xlsx --show 'annual = sum(pi, 4)'`,
		Args: cli.OneArgument("a run folder"),
		RunE: func(cmd *cobra.Command, args []string) error { return f.revise(cmd, args[0]) },
	}
	f.add(cmd, "MODEL-revision", "50 to 400, by the number of series that change")
	cmd.Flags().StringVar(&f.old, "old", "", "a `FILE` or recipe with the data of the old forecast (default the run's)")
	_ = cmd.MarkFlagRequired("data") // the flag exists
	return cmd
}

func (f *reviseFlags) revise(cmd *cobra.Command, run string) error {
	posterior, result, meter, err := f.open(cmd, run)
	if err != nil {
		return err
	}
	var old *data.Table
	if f.old != "" {
		if old, err = data.Open(f.old, f.dataOptions); err != nil {
			return err
		}
	}
	revision, err := estimate.Revise(cmd.Context(), posterior, result, old, f.choices)
	if meter.Clear(); err != nil {
		return err
	}
	shown, err := forecastview.NewRevision(result, revision, f.Options.Variables)
	if err != nil {
		return err
	}
	printNotes(cmd, revision.Notes, revision.Warnings)
	return f.Publish(cmd, text.FileName(result.Setup.Model)+"-revision", func(dir string) error {
		return shown.Write(cmd.Context(), dir, f.Options.Format, f.Options.Threads)
	}, func(w io.Writer) error {
		if f.JSON {
			return jsonout.Write(w, newRevisionJSON(result, revision))
		}
		return shown.WriteText(w)
	})
}
