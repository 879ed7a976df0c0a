package interp

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"dsgo/internal/modlang/diag"
	"dsgo/internal/modlang/resolve"
	"dsgo/model"
)

// A target is a parameter, a deviation or a correlation.
type target struct {
	Kind         Kind
	Index, Other int
}

// sorted gives the one form that both orders of a correlation have.
func (t target) sorted() target {
	if t.Kind == ShockCorrelation || t.Kind == ErrorCorrelation {
		t.Index, t.Other = min(t.Index, t.Other), max(t.Index, t.Other)
	}
	return t
}

// An override is a Setting whose name has been looked up.
type override struct {
	target
	value float64
}

func (s *Script) overridden(kind Kind, index, other int) (float64, bool) {
	for _, p := range slices.Backward(s.overrides) {
		if p.target == (target{kind, index, other}) {
			return p.value, true
		}
	}
	return 0, false
}

func deviationOf(s *resolve.Symbol) (target, bool) {
	if s.Kind == resolve.Variable {
		return target{Kind: ErrorDeviation, Index: s.Index}, true
	}
	return target{Kind: ShockDeviation, Index: s.Index}, s.Kind == resolve.Shock && !s.Deterministic
}

func correlationOf(a, b *resolve.Symbol) (target, bool) {
	first, ok1 := deviationOf(a)
	second, ok2 := deviationOf(b)
	return target{first.Kind + ShockCorrelation, a.Index, b.Index}, ok1 && ok2 && first.Kind == second.Kind && a != b
}

// find reads a name such as rho, stderr_e or corr_a_b.
func (s *Script) find(name string) (target, bool) {
	if symbol := s.Symbols.Find(name); symbol.Kind == resolve.Parameter {
		return target{Kind: Structural, Index: symbol.Index}, true
	} else if rest, ok := strings.CutPrefix(name, "stderr_"); ok {
		return deviationOf(s.Symbols.Find(rest))
	}
	rest, ok := strings.CutPrefix(name, "corr_")
	for i := 0; ok && i < len(rest); i++ {
		if t, found := correlationOf(s.Symbols.Find(rest[:i]), s.Symbols.Find(rest[i+1:])); found && rest[i] == '_' {
			return t, true
		}
	}
	return target{}, false
}

func (s *Script) setOverrides(settings []Setting) error {
	for _, setting := range settings {
		t, found := s.find(setting.Name)
		fail := func(message string, details ...string) error {
			return diag.New(model.Pos{File: s.path}, fmt.Sprintf("--set %s: %s", setting.Name, message), details...)
		}
		switch x := setting.Value; {
		case !found && s.Symbols[setting.Name] != nil:
			return fail(fmt.Sprintf("it is %v, not a parameter", s.Symbols[setting.Name].Kind), "a shock's deviation is called stderr_NAME")
		case !found:
			candidates := s.Model.Parameters.Names()
			for _, shock := range s.Model.Shocks[:s.Stochastic] {
				candidates = append(candidates, "stderr_"+shock.Name)
			}
			return fail("the model has no such parameter", diag.Suggest(setting.Name, candidates)...)
		case math.IsNaN(x):
			return fail("the value is not a number")
		case t.Kind <= ErrorDeviation && (x < 0 || math.IsInf(x, 0)):
			return fail("a deviation is finite and not negative")
		case t.Kind > ErrorDeviation && t.Kind < Structural && math.Abs(x) > 1:
			return fail("a correlation lies between -1 and 1")
		}
		s.overrides = append(s.overrides, override{t.sorted(), setting.Value})
	}
	return nil
}

// Reset replaces the values of Options.Set for later runs, without building the model again. The names must be those
// that it was loaded with.
func (s *Script) Reset(settings []Setting) error {
	s.overrides = nil
	return s.setOverrides(settings)
}

// Settable gives the kind of a name that a Setting may have, and a function that reads its value from a calibration.
// The function is nil for any other name.
func (s *Script) Settable(name string) (Kind, func(*model.Calibration) float64) {
	t, found := s.find(name)
	if !found {
		return Structural, nil
	}
	return t.Kind, func(c *model.Calibration) float64 {
		covariance := c.ShockCovariance
		switch t.Kind {
		case Structural:
			return c.Parameters[t.Index]
		case ErrorDeviation, ErrorCorrelation:
			covariance = c.MeasurementCovariance
		}
		deviation := math.Sqrt(covariance.At(t.Index, t.Index))
		if t.Kind <= ErrorDeviation {
			return deviation
		} else if shared := covariance.At(t.Index, t.Other); shared != 0 {
			return shared / deviation / math.Sqrt(covariance.At(t.Other, t.Other))
		}
		return 0
	}
}
