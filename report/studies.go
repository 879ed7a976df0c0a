package report

import (
	"context"
	"io"

	"dsgo/estimate/identify"
	"dsgo/internal/render/bundle"
	"dsgo/internal/render/view/comparison"
	"dsgo/internal/render/view/identification"
	"dsgo/internal/render/view/recoveryview"
	"dsgo/internal/study/compare"
	"dsgo/internal/study/recovery"
)

// An Identification is an identification study to be shown. The parts after Result may be missing.
type Identification struct {
	Model  string
	Where  string // such as "at the starting values"
	Result *identify.Result

	Movements []identify.Movement
	Profiles  []*identify.Profile
	Surfaces  []*identify.Surface
}

// Table writes the findings for a terminal, with the verdict last, so that it stays on the screen.
func (s Identification) Table(w io.Writer) error { return identification.Study(s).Table(w) }

// MarshalJSON gives what dsgo identify --json prints.
func (s Identification) MarshalJSON() ([]byte, error) { return identification.Study(s).MarshalJSON() }

// Write writes identification.html and the folders plots and tables into dir, replacing files of the same names.
// Of the options it reads Format and Threads.
func (s Identification) Write(ctx context.Context, dir string, options Options) error {
	out, err := bundle.New(options.Format, options.Threads)
	if err != nil {
		return err
	}
	identification.Study(s).Add(out)
	return out.Write(ctx, dir)
}

// WriteComparison is [Write] for several runs side by side. It serves dsgo's own commands; its type is internal and may change.
func WriteComparison(ctx context.Context, dir string, c *compare.Comparison, options Options) error {
	out, err := bundle.New(options.Format, options.Threads)
	if err != nil {
		return err
	}
	if err := comparison.Add(out, c, options.Shocks, options.Variables); err != nil {
		return err
	}
	return out.Write(ctx, dir)
}

// ComparisonTable is [Table] for several runs. It serves dsgo's own commands; its type is internal and may change.
func ComparisonTable(w io.Writer, c *compare.Comparison) error { return comparison.Table(w, c) }

// WriteRecovery is [Write] for a recovery study. It serves dsgo's own commands; the study's type is internal and may change.
func WriteRecovery(ctx context.Context, dir string, r *recovery.Result, threads int) error {
	out, err := bundle.New("png", threads)
	if err != nil {
		return err
	}
	recoveryview.Add(out, r)
	return out.Write(ctx, dir)
}

// RecoveryTable is [Table] for a recovery study. It serves dsgo's own commands, as [WriteRecovery] does.
func RecoveryTable(w io.Writer, r *recovery.Result) error { return recoveryview.Table(w, r) }
