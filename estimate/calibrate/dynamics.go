package calibrate

import (
	"dsgo/internal/num/expr"
	"dsgo/internal/num/linalg"
	"dsgo/internal/solver/moments"
	"dsgo/model"
	"dsgo/solve"
)

// filterGrid is finer than Dynare's, whose error would show in the parameters of a persistent model.
const filterGrid = 4 * moments.DefaultGrid

// dynamics computes the statistics from the first-order solution, with each series linearised at the steady state.
type dynamics struct {
	statistics []statistic
	gradients  map[expr.Node][]expr.Partial
	row        map[int]int // of each variable, in the moments
	lags       int
	horizon    int
	solver     *solve.Solver
	moments    *moments.Workspace
}

func newDynamics(m *model.Model, f *formulas) *dynamics {
	if len(f.statistics) == 0 {
		return nil
	}
	d := &dynamics{statistics: f.statistics, gradients: map[expr.Node][]expr.Partial{}, row: map[int]int{}, solver: solve.NewSolver(m)}
	var variables []int
	for _, s := range f.statistics {
		first, last := 0, 0
		for _, n := range []expr.Node{s.a.node, s.b.node} {
			d.gradients[n] = f.graph.Gradient(n, expr.Endo)
			for _, p := range d.gradients[n] {
				if _, seen := d.row[p.Leaf.Index]; !seen {
					d.row[p.Leaf.Index], variables = len(variables), append(variables, p.Leaf.Index)
				}
				first, last = min(first, p.Leaf.Lag), max(last, p.Leaf.Lag)
			}
		}
		d.lags, d.horizon = max(d.lags, last-first), max(d.horizon, s.period+last)
	}
	d.moments = moments.New(variables)
	return d
}

// measure fills in each statistic. value computes an expression at the steady state.
func (d *dynamics) measure(c *model.Calibration, value func(expr.Node) float64, out []float64) error {
	c.Loglinear = false // targets are in the model's own units, and take their own logs
	if d.solver.Solve(c) != nil {
		return d.solver.Explain()
	}
	solution := d.solver.Solution()
	responses, covariances := map[int][][]float64{}, map[float64][]*linalg.Matrix{}
	for k, s := range d.statistics {
		if s.period > 0 {
			if responses[s.shock] == nil {
				responses[s.shock] = solution.Responses(s.shock, d.horizon)
			}
			for _, p := range d.gradients[s.a.node] {
				if t := s.period - 1 + p.Leaf.Lag; t >= 0 {
					out[k] += value(p.Value) * responses[s.shock][p.Leaf.Index][t]
				}
			}
			continue
		}
		if covariances[s.a.lambda] == nil {
			var err error
			if covariances[s.a.lambda], err = d.autocovariances(solution, s.a.lambda, len(covariances) == 0); err != nil {
				return err
			}
		}
		out[k] = d.covariance(s, covariances[s.a.lambda], value)
	}
	return nil
}

func (d *dynamics) autocovariances(solution *solve.Solution, lambda float64, first bool) ([]*linalg.Matrix, error) {
	if first {
		if err := d.moments.Set(solution.System()); err != nil {
			return nil, err
		}
	}
	if lambda == 0 {
		return d.moments.Autocovariances(d.lags), nil
	}
	filtered, _, err := d.moments.Filtered(moments.HPGain(lambda), filterGrid+2*d.lags, d.lags)
	return filtered, err
}

func (d *dynamics) covariance(s statistic, byLag []*linalg.Matrix, value func(expr.Node) float64) (sum float64) {
	for _, p := range d.gradients[s.a.node] {
		for _, q := range d.gradients[s.b.node] {
			later, earlier := p.Leaf, q.Leaf
			if later.Lag < earlier.Lag {
				later, earlier = earlier, later
			}
			sum += value(p.Value) * value(q.Value) * byLag[later.Lag-earlier.Lag].At(d.row[later.Index], d.row[earlier.Index])
		}
	}
	if s.a == s.b {
		return max(sum, 0) // rounding can take a zero variance below zero
	}
	return sum
}
