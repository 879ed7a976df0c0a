package cli

import (
	"errors"
	"reflect"
	"strings"

	"github.com/spf13/cobra"

	"dsgo/cmd/dsgo/internal/progress"
	"dsgo/estimate"
	"dsgo/report"
)

// AnalysisFlags ask other questions of a run's draws than estimate did.
type AnalysisFlags struct {
	Choices estimate.Choices
}

// Add adds all the flags.
func (f *AnalysisFlags) Add(cmd *cobra.Command) {
	c, flags := &f.Choices, cmd.Flags()
	AddCountFlag(cmd, &c.Periods, "irf", 1, 1000, "periods of responses (default 40)")
	AddCountFlag(cmd, &c.Draws, "band-draws", 10, 100_000, "draws that the bands rest on (default 1200)")
	flags.Float64Var(&c.Mass, "mass", 0, "the `share` of the draws inside a band (default 0.9)")
	flags.BoolVar(&c.EqualTailed, "equal-tailed", false, "equal-tailed bands, in place of the shortest")
	flags.StringArrayVar(&c.Multipliers, "multiplier", nil, "a present-value multiplier, as a `formula` such as 'e_g: y/(0.2*g)'")
	flags.StringVar(&c.Discount, "discount", "", "the multipliers' discount `factor` for one period: a number or a parameter (default 0.99)")
	flags.IntSliceVar(&c.Horizons, "horizons", nil, "`periods` ahead for the variance decomposition (default 1,4,8,20,40)")
	f.AddGroups(cmd)
}

// AddGroups adds only the flags that group shocks.
func (f *AnalysisFlags) AddGroups(cmd *cobra.Command) {
	cmd.Flags().Var((*groupsValue)(&f.Choices.Groups), "group", "show some shocks as one in decompositions")
	cmd.Flags().StringVar(&f.Choices.GroupsNamed, "shock-groups", "", "the `name` of the file's shock_groups block to use")
	cmd.MarkFlagsMutuallyExclusive("group", "shock-groups")
}

// Open reads a run, and analyses its draws again unless it holds the answers.
func (f *AnalysisFlags) Open(cmd *cobra.Command, run string, options report.Options) (*estimate.Result, error) {
	c := f.Choices
	c.Shocks, c.Variables = options.Shocks, options.Variables
	switch {
	case cmd.Flags().Changed("mass") && !(c.Mass > 0 && c.Mass < 1):
		return nil, UsageError(errors.New("--mass is a share between 0 and 1, such as 0.9"))
	case c.Discount != "" && c.Multipliers == nil:
		return nil, UsageError(errors.New("--discount needs --multiplier"))
	}
	posterior, result, err := estimate.Open(run)
	// The earliest runs hold only a part of the analysis.
	if err != nil || reflect.ValueOf(c).IsZero() && result.SmoothedVariables != nil {
		return result, err
	}
	meter := progress.New(cmd.ErrOrStderr(), nil)
	defer meter.Clear()
	c.Threads, c.Progress = options.Threads, func(p estimate.Progress) { meter.Update(Status(p)) }
	return estimate.Analyse(cmd.Context(), posterior, result, c)
}

type groupsValue []estimate.ShockGroup

func (g *groupsValue) String() string { return "" }
func (g *groupsValue) Type() string   { return "LABEL=SHOCK,..." }

func (g *groupsValue) Set(text string) error {
	label, list, _ := strings.Cut(text, "=")
	shocks := strings.Fields(strings.ReplaceAll(list, ",", " "))
	if label = strings.TrimSpace(label); label == "" || len(shocks) == 0 {
		return errors.New("give a label and its shocks, such as Policy=e_r,e_g")
	}
	*g = append(*g, estimate.ShockGroup{Name: label, Shocks: shocks})
	return nil
}
