package interp

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"dsgo/internal/modlang/diag"
	"dsgo/internal/modlang/resolve"
	"dsgo/internal/modlang/syntax"
	"dsgo/model"
)

func (r *runner) resetShocks() {
	blank, fresh := r.Model.NewCalibration(), r.Model.NewCalibration()
	r.values.ShockCovariance, r.values.MeasurementCovariance = fresh.ShockCovariance, fresh.MeasurementCovariance
	r.shockCorrelation, r.errorCorrelation, r.unknownSigma = blank.ShockCovariance, blank.MeasurementCovariance, nil
	r.moments = map[target]givenMoment{}
	r.machine.Spend(len(blank.Variables) * len(blank.Variables) / 1000)
	r.overrideShocks()
}

// matrices returns the covariance and the given correlations that a deviation or correlation belongs to.
func (r *runner) matrices(kind Kind) (covariance, correlation *mat.SymDense) {
	if kind == ErrorDeviation || kind == ErrorCorrelation {
		return r.values.MeasurementCovariance, r.errorCorrelation
	}
	return r.values.ShockCovariance, r.shockCorrelation
}

func (r *runner) setVariance(t target, variance float64) {
	if deviation, ok := r.overridden(t.Kind, t.Index, 0); ok {
		variance = deviation * deviation
	}
	covariance, _ := r.matrices(t.Kind)
	covariance.SetSym(t.Index, t.Index, variance)
}

// setCorrelation uses the variances as they stand: as in Dynare, a later variance leaves the covariance alone.
func (r *runner) setCorrelation(t target, x float64) {
	covariance, correlation := r.matrices(t.Kind)
	covariance.SetSym(t.Index, t.Other, x*math.Sqrt(covariance.At(t.Index, t.Index)*covariance.At(t.Other, t.Other)))
	correlation.SetSym(t.Index, t.Other, x)
}

func (r *runner) overrideShocks() {
	for _, p := range r.overrides {
		if p.Kind <= ErrorDeviation {
			r.setVariance(p.target, p.value*p.value)
		}
	}
	for _, p := range r.overrides {
		if p.Kind > ErrorDeviation && p.Kind < Structural {
			r.setCorrelation(p.target, p.value)
		}
	}
}

func (r *runner) shocksBlock(block *syntax.Shocks) error {
	if err := r.readOptions(block.Head, nil); err != nil {
		return err
	}
	if block.Option("surprise") != nil && block.Keyword == "shocks" {
		return r.surpriseBlock(block)
	}
	if block.Keyword == "heteroskedastic_shocks" {
		return r.heteroskedasticShocks(block)
	}
	if block.Keyword == "conditional_forecast_paths" {
		paths, err := r.readPaths(block, firstPeriod)
		if err == nil {
			r.conditions, err = r.points(paths)
		}
		return err
	}
	learnt, err := learntIn(block.Head)
	if err != nil {
		return err
	}
	if block.Option("overwrite") != nil {
		r.paths = slices.DeleteFunc(r.paths, func(p path) bool {
			return p.learnt == learnt && p.block != "endval" && p.block != "perfect_foresight_controlled_paths"
		})
		if block.Keyword == "shocks" && learnt == firstPeriod {
			r.resetShocks()
		}
	}
	paths, err := r.readPaths(block, learnt)
	if err != nil {
		return err
	}
	r.paths = append(r.paths, paths...)
	// Correlations come last, wherever they stand in the block.
	entries := slices.SortedStableFunc(slices.Values(block.Entries), func(a, b syntax.Shock) int { return cmp.Compare(a.Kind, b.Kind) })
	for _, entry := range entries {
		if entry.Kind < syntax.Path && !r.skipsUnknown(entry.Name, entry.Other) {
			if err := r.moment(entry); err != nil {
				return err
			}
		}
	}
	r.overrideShocks()
	return nil
}

// secondMoment resolves "stderr a", or "corr a, b" if b is named.
func (r *runner) secondMoment(name, other syntax.Name) (target, error) {
	a, err := r.Symbols.Need(name, resolve.Shock, resolve.Variable)
	if err != nil {
		return target{}, err
	}
	t, ok := deviationOf(a)
	if !ok {
		return t, diag.New(name.Pos, name.Text+" is declared in varexo_det, so it has no variance")
	} else if other.Text == "" {
		return t, nil
	}
	b, err := r.Symbols.Need(other, a.Kind)
	if err != nil {
		return t, err
	}
	if t, ok = correlationOf(a, b); !ok {
		return t, diag.New(other.Pos, "a covariance or correlation needs two different stochastic shocks, or two observed variables")
	}
	return t, nil
}

func (r *runner) moment(entry syntax.Shock) error {
	if entry.Kind == syntax.Covariance && entry.Name.Text == entry.Other.Text {
		entry.Kind, entry.Other = syntax.Variance, syntax.Name{}
	}
	t, err := r.secondMoment(entry.Name, entry.Other)
	if err != nil {
		return err
	}
	r.machine.Origins = nil
	x, why := r.number(entry.Values[0])
	if why == nil && math.IsNaN(x) {
		why = diag.New(entry.Pos, "this value is not a number; a parameter in it may have none yet")
	}
	if _, overridden := r.overridden(t.Kind, t.Index, 0); !overridden || t.Kind > ErrorDeviation {
		r.noteMoment(t, entry.Pos, why)
	}
	switch entry.Kind {
	case syntax.Deviation:
		r.setVariance(t, x*x)
	case syntax.Variance:
		r.setVariance(t, x)
	case syntax.Covariance:
		covariance, _ := r.matrices(t.Kind)
		covariance.SetSym(t.Index, t.Other, x)
	default:
		r.setCorrelation(t, x)
	}
	return nil
}

// noteMoment records how a deviation or correlation was given: from which estimated parameters, and why not if it is unknown.
func (r *runner) noteMoment(t target, pos model.Pos, why *model.Error) {
	r.moments[t.sorted()] = givenMoment{assignment{pos, r.machine.Origins}, why}
}

type givenMoment struct {
	assignment
	unknown *model.Error
}

func (r *runner) sigmaE(s *syntax.SigmaE) error {
	n := len(s.Rows)
	lower := n > 0 && len(s.Rows[0]) == 1
	for i, row := range s.Rows {
		first, length := i, n-i
		if lower {
			first, length = 0, i+1
		}
		if n != r.Stochastic || len(row) != length {
			return diag.New(s.Pos, fmt.Sprintf("Sigma_e must be the upper or lower triangle of a matrix for %d shocks", r.Stochastic))
		}
		for j, item := range row {
			x, why := r.number(item)
			r.unknownSigma = cmp.Or(r.unknownSigma, why)
			r.values.ShockCovariance.SetSym(i, first+j, x)
		}
	}
	r.overrideShocks()
	return nil
}
