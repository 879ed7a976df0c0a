package calibrate

import (
	"slices"

	"dsgo/internal/num/expr"
	"dsgo/internal/num/linalg"
	"dsgo/internal/solver/higherorder"
	"dsgo/internal/solver/moments"
	"dsgo/model"
	"dsgo/solve"
)

// filterGrid is finer than Dynare's, whose error would show in the parameters of a persistent model.
const filterGrid = 4 * moments.DefaultGrid

// dynamics computes the statistics from the first-order solution, with each series linearised at the steady state.
// Only means are of second order.
type dynamics struct {
	statistics []statistic
	gradients  map[expr.Node][]expr.Partial
	row        map[int]int // of each variable, in the moments
	lags       int
	horizon    int
	solver     *solve.Solver
	higher     *higherorder.Solver // nil without means
	graph      *expr.Graph
	moments    *moments.Workspace
}

func newDynamics(m *model.Model, f *formulas) (*dynamics, error) {
	if len(f.statistics) == 0 {
		return nil, nil
	}
	d := &dynamics{statistics: f.statistics, gradients: map[expr.Node][]expr.Partial{}, row: map[int]int{}, solver: solve.NewSolver(m),
		graph: f.graph}
	if slices.ContainsFunc(f.statistics, func(s statistic) bool { return s.mean }) {
		var err error
		if d.higher, err = higherorder.NewSolver(m, 2); err != nil { // order 3 has the same means
			return nil, err
		}
		d.solver = d.higher.First()
	}
	var variables []int
	for _, s := range f.statistics {
		first, last := 0, 0
		for _, n := range []expr.Node{s.a.node, s.b.node} {
			d.gradients[n] = f.graph.Gradient(n, expr.Endo)
			for _, p := range d.gradients[n] {
				if _, seen := d.row[p.Leaf.Index]; !seen {
					d.row[p.Leaf.Index], variables = len(variables), append(variables, p.Leaf.Index)
				}
				if s.mean {
					d.gradients[p.Value] = f.graph.Gradient(p.Value, expr.Endo)
				}
				first, last = min(first, p.Leaf.Lag), max(last, p.Leaf.Lag)
			}
		}
		d.lags, d.horizon = max(d.lags, last-first), max(d.horizon, s.period+last)
	}
	d.moments = moments.New(variables)
	return d, nil
}

// measure fills in each statistic. value computes an expression at the steady state.
func (d *dynamics) measure(c *model.Calibration, value func(expr.Node) float64, out []float64) error {
	c.Loglinear = false // targets are in the model's own units, and take their own logs
	var means []float64
	if d.higher != nil {
		if err := d.higher.Solve(c); err != nil {
			return err
		}
		means = d.higher.Solution().Mean()
	} else if d.solver.Solve(c) != nil {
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
		if s.mean {
			out[k] = d.mean(s.a.node, means, covariances[0], value)
		} else {
			out[k] = d.covariance(s, covariances[s.a.lambda], value)
		}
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

// mean is that of an expression's second-order expansion, given its variables' means.
func (d *dynamics) mean(n expr.Node, means []float64, byLag []*linalg.Matrix, value func(expr.Node) float64) float64 {
	sum := value(n)
	for _, p := range d.gradients[n] {
		sum += value(p.Value) * (means[p.Leaf.Index] - value(d.graph.Endo(p.Leaf.Index, 0)))
		for _, q := range d.gradients[p.Value] {
			sum += value(q.Value) * d.between(p.Leaf, q.Leaf, byLag) / 2
		}
	}
	return sum
}

// between is the covariance of two dated variables.
func (d *dynamics) between(later, earlier expr.Term, byLag []*linalg.Matrix) float64 {
	if later.Lag < earlier.Lag {
		later, earlier = earlier, later
	}
	return byLag[later.Lag-earlier.Lag].At(d.row[later.Index], d.row[earlier.Index])
}

func (d *dynamics) covariance(s statistic, byLag []*linalg.Matrix, value func(expr.Node) float64) (sum float64) {
	for _, p := range d.gradients[s.a.node] {
		for _, q := range d.gradients[s.b.node] {
			sum += value(p.Value) * value(q.Value) * d.between(p.Leaf, q.Leaf, byLag)
		}
	}
	if s.a == s.b {
		return max(sum, 0) // rounding can take a zero variance below zero
	}
	return sum
}
