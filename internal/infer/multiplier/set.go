package multiplier

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"dsgo/internal/files/text"
	"dsgo/internal/num"
	"dsgo/internal/num/linalg"
	"dsgo/internal/solver/moments"
	"dsgo/model"
	"dsgo/solve"
)

// A Set is some multipliers with one discount factor.
type Set struct {
	Formulas []Formula
	Discount string // as written
	discount Weight
}

// NewSet reads formulas and a discount factor, which may be empty, and checks that they have values under a solution.
func NewSet(m *model.Model, formulas []string, discount string, example *solve.Solution, periods int) (s *Set, err error) {
	s = &Set{Discount: cmp.Or(discount, "0.99")}
	if s.discount, err = ParseWeight(m, s.Discount); err != nil {
		return nil, fmt.Errorf("the discount factor %s cannot be read\n  %w", text.Quote(s.Discount), err)
	} else if x := s.discount.At(example.Parameters, example.SteadyState); !(x > 0 && x <= 1) {
		return nil, fmt.Errorf("the discount factor %s is %g, but must be above 0 and at most 1", text.Quote(s.Discount), x)
	}
	responder, trial := moments.NewResponder(periods), make([]float64, periods)
	responder.Set(example.System())
	for k, formula := range formulas {
		f, err := Parse(m, formula)
		if err != nil {
			return nil, err
		}
		s.Formulas = append(s.Formulas, f)
		if s.Fill(trial, k, example, responder.Responses(f.Shock, 1)); !slices.ContainsFunc(trial, num.Finite) {
			return nil, fmt.Errorf("the multiplier %s does not exist\n  %s does not move %s, or a weight is zero below the line or has no value",
				text.Quote(formula), m.Shocks[f.Shock].Name, m.Variables[f.Cost.Variable].Name)
		}
	}
	return s, nil
}

// Fill writes multiplier k for each horizon, given a solution and its responses to that multiplier's shock.
func (s *Set) Fill(dst []float64, k int, solution *solve.Solution, responses *linalg.Matrix) {
	f := s.Formulas[k]
	at := func(w Weight) float64 { return w.At(solution.Parameters, solution.SteadyState) }
	PresentValues(dst, responses.Row(f.Effect.Variable), responses.Row(f.Cost.Variable),
		at(f.Effect.Weight)/at(f.Cost.Weight), at(s.discount), 1e-12*math.Sqrt(responses.SumSquares()))
}
