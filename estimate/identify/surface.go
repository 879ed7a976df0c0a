package identify

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dsgo/estimate"
	"dsgo/internal/num/parallel"
)

// A Surface is the likelihood over a grid of two parameters, with the others at the mode.
type Surface struct {
	Names         [2]string
	Mode          [2]float64
	X, Y          []float64   // evenly spaced values of the first and of the second
	LogLikelihood [][]float64 // [y][x]; NaN where there is none
}

// NewSurface evaluates the likelihood around the mode. With threads 0 it uses every core.
func NewSurface(ctx context.Context, p *estimate.Posterior, r *estimate.Result, first, second string, threads int) (*Surface, error) {
	const side = 41
	ranges, places, err := locate(p, first, second)
	if err != nil {
		return nil, err
	} else if len(places) < 2 || places[0] == places[1] {
		return nil, fmt.Errorf("a surface needs two different parameters, but %s is given twice", first)
	}
	s := &Surface{}
	var axes [2][]float64
	for k, j := range places {
		low, high := plotRange(r.Parameters[j], ranges[j])
		s.Names[k], s.Mode[k], axes[k] = r.Parameters[j].Name, r.Parameters[j].Mode, floats.Span(make([]float64, side), low, high)
	}
	s.X, s.Y, s.LogLikelihood = axes[0], axes[1], make([][]float64, side)
	return s, parallel.Each(ctx, side, threads, func() func(int) {
		evaluator, theta := p.NewEvaluator(), slices.Clone(r.Modes[0].At)
		return func(row int) {
			for _, x := range s.X {
				theta[places[0]], theta[places[1]] = x, s.Y[row]
				value, err := evaluator.LogLikelihood(theta)
				if err != nil {
					value = math.NaN()
				}
				s.LogLikelihood[row] = append(s.LogLikelihood[row], value)
			}
		}
	})
}
