package estimate

import (
	"bytes"
	"cmp"
	"context"
	"math"
	"slices"

	"dsgo/data"
	"dsgo/internal/infer/forecast"
	"dsgo/internal/infer/stages"
	"dsgo/internal/modlang/source"
	"dsgo/internal/run/runfolder"
	"dsgo/model/modfile"
)

// An Update carries a finished run to newer data.
type Update struct {
	Run string // its folder, which is only read

	// Data is a file or a recipe that revises and extends the run's data, as [ForecastChoices] describes.
	Data        string
	DataOptions data.Options
	FillBlanks  bool
	Skip        []string // beside what the run skips
}

// updatedData is the name under which an updated run reads its sample.
const updatedData = "updated_observables.csv"

// CreateFolder is [CreateFolder] for the posterior given the newer data. Its [Folder.Run] starts from what the earlier run
// has learnt, and is held to the same test of convergence. The notes say what the data changed.
func (u Update) CreateFolder(ctx context.Context, path string, s Settings, replace bool) (*Folder, []Note, error) {
	old, result, err := Open(u.Run)
	if err != nil {
		return nil, nil, err
	} else if path != "" {
		if err := runfolder.CheckApart(path, u.Run); err != nil {
			return nil, nil, err
		}
	}
	p, notes, err := u.posterior(ctx, old, result, s.Threads)
	if err != nil {
		return nil, nil, err
	}
	files, _, err := runfolder.Open(u.Run)
	if err != nil {
		return nil, nil, err
	}
	defer files.Close()
	s.Chains = cmp.Or(s.Chains, len(result.Chains))
	s.SkipSampling = s.SkipSampling || len(result.Chains) == 0 && !p.core.LacksPriors()
	f, err := CreateFolder(ctx, path, p, s, replace)
	if err != nil {
		return nil, nil, err
	}
	if err := stages.Inherit(f.files, files, old.core); err != nil {
		f.Close()
		return nil, nil, err
	}
	return f, notes, nil
}

// posterior loads the run's model again, with the joined sample in the place of its data file.
func (u Update) posterior(ctx context.Context, old *Posterior, result *Result, threads int) (*Posterior, []Note, error) {
	read, options := source.New(u.DataOptions.ReadFile), u.DataOptions
	options.ReadFile, options.Series = read.Read, old.Data.Names()
	table, err := data.Open(u.Data, options)
	if err != nil {
		return nil, nil, err
	}
	e, err := result.estimate(old)
	if err != nil {
		return nil, nil, err
	}
	newer, changes, notes, err := forecast.WithNewer(ctx, e, table, u.FillBlanks, threads)
	if err != nil {
		return nil, nil, err
	}
	same := func(a, b []float64) bool {
		return slices.EqualFunc(a, b, func(x, y float64) bool { return x == y || math.IsNaN(x) && math.IsNaN(y) })
	}
	if u.Skip == nil && slices.EqualFunc(old.core.Columns(), newer.Posterior.Columns(), same) {
		changes = append(changes, "they change no value, so the posterior is the run's")
	}
	var sample bytes.Buffer
	if err := newer.Posterior.Data.WriteCSV(&sample); err != nil {
		return nil, nil, err
	}
	in := old.input
	in.Data, in.DataOptions, in.joined = updatedData, data.Options{}, true
	if in.Skip = slices.Concat(in.Skip, u.Skip); u.FillBlanks {
		in.Skip = u.Skip
	}
	in.ReadFile = func(path string) ([]byte, error) {
		if path == updatedData {
			return sample.Bytes(), nil
		}
		return old.readSource(path)
	}
	p, err := Load(in)
	if err != nil {
		return nil, nil, err
	}
	for _, f := range read.All() { // for the record
		p.Sources = append(p.Sources, modfile.Source{Path: f.Path, Content: f.Content})
	}
	for i, change := range changes {
		notes = slices.Insert(notes, i, Note{Message: change})
	}
	return p, notes, nil
}
