package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"dsgo/internal/files/text"
	"dsgo/internal/infer"
	"dsgo/internal/infer/multiplier"
	"dsgo/internal/num"
)

// Multiplier is, for each horizon, the present value of one response over that of another.
type Multiplier struct {
	Shock    infer.Label
	Ratio    string // such as "y/(g_y*g)"
	Discount string // the factor for one period
	infer.Band
}

const usualDiscount = "0.99"

func askMultipliers(s *study) error {
	written := cmp.Or(s.choices.Discount, usualDiscount)
	discount, err := multiplier.ParseWeight(s.p.Model, written)
	if err != nil {
		return fmt.Errorf("the discount factor %s cannot be read\n  %w", text.Quote(written), err)
	}
	if x := discount.At(s.example.solution.Parameters, s.example.solution.SteadyState); !(x > 0 && x <= 1) {
		return fmt.Errorf("the discount factor %s is %g, but must be above 0 and at most 1", text.Quote(written), x)
	}
	paths := s.responsePaths()
	s.out.Multipliers = make([]Multiplier, len(s.choices.Multipliers))
	for i, formula := range s.choices.Multipliers {
		f, err := multiplier.Parse(s.p.Model, formula)
		if err != nil {
			return err
		}
		fill := func(d *draw, dst []float64) bool {
			at := func(w multiplier.Weight) float64 { return w.At(d.solution.Parameters, d.solution.SteadyState) }
			responses := paths(d, f.Shock)
			multiplier.PresentValues(dst, responses.Row(f.Effect.Variable), responses.Row(f.Cost.Variable),
				at(f.Effect.Weight)/at(f.Cost.Weight), at(discount), 1e-12*math.Sqrt(responses.SumSquares()))
			return true
		}
		trial := make([]float64, s.choices.Periods)
		if fill(s.example, trial); !slices.ContainsFunc(trial, num.Finite) {
			return fmt.Errorf("the multiplier %s does not exist\n  %s does not move %s, or a weight is zero below the line or has no value",
				text.Quote(formula), s.shocks[f.Shock].Name, s.variables[f.Cost.Variable].Name)
		}
		s.out.Multipliers[i] = Multiplier{Shock: s.shocks[f.Shock], Ratio: f.Ratio, Discount: written}
		s.askSolution(&s.out.Multipliers[i].Band, s.choices.Periods, fill)
	}
	return nil
}
