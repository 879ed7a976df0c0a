package analysis

import (
	"dsgo/internal/infer"
	"dsgo/internal/infer/multiplier"
)

// Multiplier is, for each horizon, the present value of one response over that of another.
type Multiplier struct {
	Shock    infer.Label
	Ratio    string // such as "y/(g_y*g)"
	Discount string // the factor for one period
	infer.Band
}

func askMultipliers(s *study) error {
	set, err := multiplier.NewSet(s.p.Model, s.choices.Multipliers, s.choices.Discount, s.example.solution, s.choices.Periods)
	if err != nil {
		return err
	}
	paths := s.responsePaths()
	s.out.Multipliers = make([]Multiplier, len(set.Formulas))
	for k, f := range set.Formulas {
		s.out.Multipliers[k] = Multiplier{Shock: s.shocks[f.Shock], Ratio: f.Ratio, Discount: set.Discount}
		s.askSolution(&s.out.Multipliers[k].Band, s.choices.Periods, func(d *draw, dst []float64) bool {
			set.Fill(dst, k, d.solution, paths(d, f.Shock))
			return true
		})
	}
	return nil
}
