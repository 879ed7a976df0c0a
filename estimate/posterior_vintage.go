package estimate

import (
	"io/fs"
	"math"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/stat"

	"dsgo/internal/infer/likelihood"
	"dsgo/internal/modlang/source"
)

// Vintage returns the posterior as it stood after so many periods, and each observable over the whole sample in the units
// of that time. Whatever prefilter or a recipe takes out of the data is fitted to those periods alone.
// It serves dsgo's own commands; its type is internal and may change.
func (p *Posterior) Vintage(periods int) (then *likelihood.Posterior, whole [][]float64, err error) {
	dates, reader := p.Data.Dates(), *p
	reader.Notes, reader.input.DataOptions.FitUntil = nil, dates[periods-1]
	sample, err := reader.readData(source.New(p.readSource), filepath.Dir(p.Sources[0].Path))
	if err != nil {
		return nil, nil, err
	}
	// A recipe without a sample ends where its last series does, which may now be earlier.
	whole, known := sample.Columns(), make([][]float64, len(sample.Removed))
	removed := make([]float64, len(known))
	for i := range whole {
		for len(whole[i]) < len(dates) {
			whole[i] = append(whole[i], math.NaN())
		}
		known[i] = whole[i][:periods]
		if values := slices.DeleteFunc(slices.Clone(known[i]), math.IsNaN); p.setup.Prefilter && len(values) > 0 {
			removed[i] = stat.Mean(values, nil)
		}
	}
	if sample, err = likelihood.NewSample(dates[:periods], p.Data.Names(), known, removed, sample.FirstObs); err != nil {
		return nil, nil, err
	}
	return p.core.With(sample).WithoutLaterRegimes(), whole, nil
}

// readSource finds the files as they were when the posterior was loaded.
func (p *Posterior) readSource(path string) ([]byte, error) {
	for _, s := range p.Sources {
		if s.Path == path {
			return s.Content, nil
		}
	}
	return nil, &fs.PathError{Op: "open", Path: path, Err: fs.ErrNotExist}
}
