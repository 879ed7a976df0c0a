package sensitivity

import (
	"context"
	"fmt"
	"slices"

	"dsgo/internal/infer"
	"dsgo/internal/infer/likelihood"
	"dsgo/internal/infer/multiplier"
	"dsgo/internal/num/parallel"
	"dsgo/internal/solver/moments"
)

// multipliers are the quantities that follow the parameters: each formula at each horizon.
type multipliers struct {
	*multiplier.Set
	written  []string
	horizons []int
}

func newMultipliers(p *likelihood.Posterior, c Choices, mode []float64) (*multipliers, error) {
	m := &multipliers{horizons: slices.Compact(slices.Sorted(slices.Values(c.Horizons)))}
	for _, formula := range c.Multipliers {
		if !slices.Contains(m.written, formula) {
			m.written = append(m.written, formula)
		}
	}
	if m.written == nil {
		return m, nil
	} else if err := p.Linear("a multiplier"); err != nil {
		return nil, err
	} else if m.horizons == nil {
		m.horizons = []int{1, 4, 20}
	}
	solution, err := p.NewSolver().Solution(mode)
	if err == nil {
		m.Set, err = multiplier.NewSet(p.Model, m.written, c.Discount, solution, slices.Max(m.horizons))
	}
	return m, err
}

func (m *multipliers) quantities() (all []Quantity) {
	for _, formula := range m.written {
		for _, h := range m.horizons {
			all = append(all, Quantity{Label: infer.Label{Name: fmt.Sprintf("%s at %d", formula, h)}, Multiplier: formula, Horizon: h})
		}
	}
	return all
}

// quantitiesAt returns each draw, followed by its multipliers. Those that do not exist are NaN.
func (s *study) quantitiesAt(ctx context.Context, draws [][]float64, threads int) ([][]float64, error) {
	m := s.multipliers
	if m.written == nil {
		return draws, nil
	}
	values, periods := make([][]float64, len(draws)), slices.Max(m.horizons)
	return values, parallel.Each(ctx, len(draws), threads, func() func(int) {
		solver, responder, path := s.Posterior.NewSolver(), moments.NewResponder(periods), make([]float64, periods)
		return func(i int) {
			solution, err := solver.Solution(draws[i])
			if values[i] = slices.Clone(draws[i]); err != nil {
				values[i] = append(values[i], infer.Unknown(len(m.written)*len(m.horizons))...)
				return
			}
			responder.Set(solution.System())
			for k, f := range m.Formulas {
				m.Fill(path, k, solution, responder.Responses(f.Shock, 1))
				for _, h := range m.horizons {
					values[i] = append(values[i], path[h-1])
				}
			}
		}
	})
}
