package foresight

import (
	"context"

	"dsgo/model"
)

// ByEachMethod returns the path of the first variable as each method finds it alone, or nil where one fails.
func ByEachMethod(ctx context.Context, m *model.Model, s *model.Scenario) ([][]float64, error) {
	p, err := newProblem(ctx, m, s)
	if err != nil {
		return nil, err
	}
	var paths [][]float64
	for _, method := range p.methods() {
		var path []float64
		if p.moveTo(p.given); method() {
			for t := 1; t <= p.periods; t++ {
				path = append(path, p.row(p.y, t)[0])
			}
		}
		paths = append(paths, path)
	}
	return paths, nil
}
