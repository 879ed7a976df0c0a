package analysis

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/infer"
	"dsgo/internal/num/linalg"
	"dsgo/internal/solver/moments"
)

// Response is a variable's deviation from its steady state after a shock of
// one standard deviation. Its first period is the impact.
type Response struct {
	Shock, Variable infer.Label
	infer.Band
}

func askResponses(s *study) error {
	out, periods, paths := s.out, s.choices.Periods, s.responsePaths()
	main := len(s.mainShocks) * len(s.mainVariables)
	// With room for all, so that the bands stay where the questions point.
	out.Responses, out.CumulatedResponses = make([]Response, 0, len(s.impulses)*len(s.variables)), make([]Response, 0, main)
	if s.Sampled() {
		out.PriorResponses = make([]Response, 0, main)
	}
	for _, shock := range s.impulses {
		for v, variable := range s.variables {
			add := func(list *[]Response) *infer.Band {
				*list = append(*list, Response{Shock: s.shocks[shock], Variable: variable})
				return &(*list)[len(*list)-1].Band
			}
			plain := func(d *draw, dst []float64) bool { return copy(dst, paths(d, shock).Row(v)) > 0 }
			s.askSolution(add(&out.Responses), periods, plain)
			if !slices.Contains(s.mainShocks, shock) || !slices.Contains(s.mainVariables, v) {
				continue
			}
			s.askSolution(add(&out.CumulatedResponses), periods, func(d *draw, dst []float64) bool {
				floats.CumSum(dst, paths(d, shock).Row(v))
				return true
			})
			if s.Sampled() {
				s.prior = append(s.prior, pathQuestion(add(&out.PriorResponses), periods, plain))
			}
		}
	}
	return nil
}

// responsePaths gives a draw's responses to a shock, as variable by period. It keeps those of the last shock.
func (s *study) responsePaths() func(d *draw, shock int) *linalg.Matrix {
	type kept struct {
		*moments.Responder
		shock int
		paths *linalg.Matrix
	}
	of := shared(s, func(d *draw, k *kept) *kept {
		if k == nil {
			k = &kept{Responder: moments.NewResponder(s.choices.Periods)}
		}
		k.Set(d.system)
		k.paths = nil
		return k
	})
	return func(d *draw, shock int) *linalg.Matrix {
		k := of(d)
		if k.paths == nil || k.shock != shock {
			multiple := 1.0
			if s.out.RelativeResponses {
				multiple = 100 / d.solution.Impulse(shock)
			}
			k.shock, k.paths = shock, k.Responses(shock, multiple)
		}
		return k.paths
	}
}
