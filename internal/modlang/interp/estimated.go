package interp

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"dsgo/internal/modlang/diag"
	"dsgo/internal/modlang/resolve"
	"dsgo/internal/modlang/syntax"
	"dsgo/internal/spec"
	"dsgo/priors"
)

type (
	// Estimated is one line of estimated_params.
	Estimated = spec.Parameter

	// Kind tells what sort of number is estimated or set.
	Kind = spec.Kind
)

// The kinds.
const (
	ShockDeviation   = spec.ShockDeviation
	ErrorDeviation   = spec.ErrorDeviation
	ShockCorrelation = spec.ShockCorrelation
	ErrorCorrelation = spec.ErrorCorrelation
	Structural       = spec.Structural
)

func targetOf(e Estimated) target { return target{e.Kind, e.Index, e.Other}.sorted() }

func (e *row) target() target { return targetOf(e.Estimated) }

// A row is an Estimated whose Start may still be NaN. Its fault matters only to commands that estimate.
type row struct {
	Estimated
	fault error
}

// priorShape finds the shape that a keyword of estimated_params names.
func priorShape(keyword syntax.Name) (priors.Shape, error) {
	var usual []string
	for _, shape := range priors.Shapes() {
		keywords := shape.Info().Keywords
		if slices.Contains(keywords, keyword.Text) {
			return shape, nil
		}
		usual = append(usual, keywords[0])
	}
	last := len(usual) - 1
	return 0, diag.New(keyword.Pos, "unknown prior shape "+keyword.Text,
		"the shapes are "+strings.Join(usual[:last], ", ")+" and "+usual[last])
}

func (s *Script) namesEstimated() map[string]bool {
	names := map[string]bool{}
	for _, statement := range s.statements {
		if table, ok := statement.(*syntax.Table); ok && table.Keyword == "estimated_params" {
			for _, row := range table.Rows {
				names[row.Name.Text] = names[row.Name.Text] || row.Prefix == ""
			}
		}
	}
	return names
}

func (r *runner) table(block *syntax.Table) error {
	if err := r.readOptions(block.Head, nil); err != nil {
		return err
	}
	switch block.Keyword {
	case "osr_params_bounds":
		return r.ruleBounds(block)
	case "homotopy_setup":
		return r.homotopySetup(block)
	case "estimated_params":
		r.joinOrReplace(block)
	case "estimated_params_remove":
		return r.removeEstimated(block)
	}
	r.settings.useCalibration = r.settings.useCalibration || block.Option("use_calibration") != nil
	at := map[target]int{}
	for i := range r.estimated {
		at[r.estimated[i].target()] = i
	}
	for _, line := range block.Rows {
		next := r.newRow(line)
		i, listed := at[next.target()]
		switch {
		case next.fault != nil:
			r.estimated = append(r.estimated, next)
		case block.Keyword == "estimated_params" && listed:
			r.estimated[i].fault = diag.New(line.Pos, next.Name+" is estimated twice", "the first time is at "+r.estimated[i].Pos.String())
		case block.Keyword == "estimated_params":
			next.fault = r.readRow(&next.Estimated, line)
			at[next.target()], r.estimated = len(r.estimated), append(r.estimated, next)
		case !listed:
			r.Note(diag.New(line.Pos, next.Name+" is not in estimated_params, so this line has no effect"))
		case r.estimated[i].fault != nil:
		case block.Keyword == "estimated_params_init":
			r.estimated[i].fault = r.readFields(line, line.Fields, 1, &r.estimated[i].Start)
		default:
			r.estimated[i].fault = r.readFields(line, line.Fields, 2, &r.estimated[i].Lower, &r.estimated[i].Upper)
		}
	}
	return nil
}

// joinOrReplace keeps the earlier blocks' lines, as Dynare 6 does, unless this block repeats a name: then it is written for Dynare 5.
func (r *runner) joinOrReplace(block *syntax.Table) {
	repeated := slices.IndexFunc(block.Rows, func(line syntax.Row) bool { return r.placeOf(r.newRow(line)) >= 0 })
	switch {
	case r.estimated == nil || block.Option("overwrite") != nil:
		r.estimated = nil
	case repeated >= 0:
		r.estimated = nil
		r.Note(diag.New(block.Pos, "this estimated_params repeats "+block.Rows[repeated].Name.Text+
			", so it replaces the blocks before it, as in Dynare 5"))
	default:
		r.Note(diag.New(block.Pos, "this estimated_params is joined to the one before it, as in Dynare 6",
			"to replace that one, as Dynare 5 would, write estimated_params(overwrite)"))
	}
}

func (r *runner) placeOf(e row) int {
	return slices.IndexFunc(r.estimated, func(listed row) bool {
		return listed.target() == e.target() && (listed.Name == e.Name || listed.fault == nil && e.fault == nil)
	})
}

func (r *runner) removeEstimated(block *syntax.Table) error {
	for _, line := range block.Rows {
		e := r.newRow(line)
		i := r.placeOf(e)
		if i < 0 {
			return diag.New(line.Pos, e.Name+" is not estimated, so it cannot be removed")
		}
		r.estimated = slices.Delete(r.estimated, i, i+1)
	}
	return nil
}

func (r *runner) newRow(line syntax.Row) row {
	e := row{Estimated: Estimated{Name: line.Name.Text, Pos: line.Pos, Start: math.NaN(), Lower: math.Inf(-1), Upper: math.Inf(1)}}
	a, b := r.Symbols.Find(line.Name.Text), r.Symbols.Find(line.Other.Text)
	t := target{Kind: Structural, Index: a.Index}
	switch {
	case line.Prefix == "stderr":
		e.Name, e.LongName = "stderr_"+a.Name, a.LongName
		t, e.fault = r.secondMoment(line.Name, line.Other)
		if a.LongName != "" && t.Kind == ErrorDeviation {
			e.LongName = "Measurement error: " + a.LongName
		}
	case line.Prefix == "corr":
		e.Name = "corr_" + a.Name + "_" + b.Name
		t, e.fault = r.secondMoment(line.Name, line.Other)
	case strings.EqualFold(e.Name, "dsge_prior_weight"):
		e.fault = diag.New(line.Pos, "dsge_prior_weight is refused: dsgo does not support the DSGE-VAR")
	default:
		e.LongName = a.LongName
		if _, err := r.Symbols.Need(line.Name, resolve.Parameter); err != nil {
			e.fault = err
		}
	}
	e.Kind, e.Index, e.Other = t.Kind, t.Index, t.Other
	observed := func(i int) bool { return slices.Contains(r.Observables, i) }
	if e.fault == nil && (t.Kind == ErrorDeviation && !observed(t.Index) ||
		t.Kind == ErrorCorrelation && (!observed(t.Index) || !observed(t.Other))) {
		e.fault = diag.New(line.Pos, e.Name+" is a measurement error, so its variable must be in varobs")
	}
	return e
}

// readFields computes at least the given number of fields. One that is empty or NaN leaves its place as it is.
func (r *runner) readFields(line syntax.Row, fields []*syntax.Expr, least int, places ...*float64) error {
	if len(fields) < least || len(fields) > len(places) {
		return diag.New(line.Pos, "the line for "+line.Name.Text+" has too few or too many values",
			"a full line is: name, start, lower bound, upper bound, shape, mean, deviation, third parameter, fourth parameter, scale")
	}
	for i, field := range fields {
		if field == nil {
			continue
		}
		if x, why := r.number(field); why != nil {
			return blame(field.Pos, "dsgo cannot compute this value", why)
		} else if !math.IsNaN(x) {
			*places[i] = x
		}
	}
	return nil
}

func (r *runner) readRow(e *Estimated, line syntax.Row) error {
	if len(line.Fields) == 2 && line.Fields[1] != nil {
		return diag.New(line.Pos, "the line for "+e.Name+" has a lower bound but no upper one")
	}
	if err := r.readFields(line, line.Fields, 0, &e.Start, &e.Lower, &e.Upper); err != nil || line.Shape.Text == "" {
		return err
	}
	shape, err := priorShape(line.Shape)
	if err != nil {
		return err
	}
	given, scale := priors.Moments(shape, math.NaN(), math.NaN()), 0.0
	if err := r.readFields(line, line.Prior, 2, &given.Mean, &given.SD, &given.Lower, &given.Upper, &scale); err != nil {
		return err
	}
	if e.Prior, err = priors.New(given); err != nil {
		return diag.New(line.Pos, fmt.Sprintf("the prior of %s is impossible: %v", e.Name, err))
	}
	return nil
}
