package firstorder

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"dsgo/internal/num"
	"dsgo/internal/num/expr"
	"dsgo/internal/num/linalg"
	"dsgo/model"
)

// A discretion finds the time-consistent policy of a linear-quadratic problem (Oudiz and Sachs, 1985), as the limit of ever longer
// horizons. Each period's planner takes as given the next one's rule, and the loss ½ s'Ps that the next one has from the states s.
type discretion struct {
	*Solver
	planner *expr.Planner
	hessian *expr.Machine // the objective's second derivatives, and then the discount factor
	outputs []float64
	targets []int    // the variables in the objective
	places  [][2]int // of the derivatives, among the targets

	equations *linalg.System
	choice    *linalg.System
	weights   *linalg.Matrix // the targets and then the states: the objective's Hessian beside the discounted P
	rule      *linalg.Matrix // like policy, but by variable
	stein     *linalg.Stein
	arena     linalg.Arena
	fault     string
}

func newDiscretion(s *Solver) *discretion {
	g, planner := s.system.Graph.Clone(), s.system.Planner
	d := &discretion{Solver: s, planner: planner, rule: linalg.New(s.size, s.columns), stein: linalg.NewStein(len(s.states))}
	gradient := g.Gradient(planner.Objective, expr.Endo)
	for _, first := range gradient {
		d.targets = append(d.targets, first.Leaf.Index)
	}
	var nodes []expr.Node
	for i, first := range gradient {
		for _, second := range g.Gradient(first.Value, expr.Endo) {
			nodes, d.places = append(nodes, second.Value), append(d.places, [2]int{i, slices.Index(d.targets, second.Leaf.Index)})
		}
	}
	d.hessian, d.outputs = g.Compile(append(nodes, g.Param(planner.Discount))...).NewMachine(), make([]float64, len(nodes)+1)
	k, weighted := len(planner.Instruments), len(d.targets)+len(s.states)
	d.equations, d.choice, d.weights = linalg.NewSystem(s.size, s.columns+k), linalg.NewSystem(k, s.columns), linalg.New(weighted, weighted)
	return d
}

func (d *discretion) solve() error {
	const tolerance, rounding, patience, limit, huge = 2e-14, 1e-9, 50, 20_000, 1e30
	if !num.Finite(nonzeroScale(d.outputs)) {
		return d.fail(ErrSingular, "the objective's second derivatives or the discount factor are not finite")
	}
	d.rule.Zero()
	d.weights.Zero()
	scale := nonzeroScale(d.outputs[:len(d.places)])
	for k, place := range d.places {
		d.weights.Set(place[0], place[1], d.outputs[k]/scale)
	}
	if d.weights.Trace() < 0 { // welfare, in place of a loss
		d.weights.Scale(-1)
	}
	least, leastAt := math.Inf(1), 0
	for iteration := range limit {
		// While the horizon is short, an instrument that acts with a lag has no effect on the loss. A small cost then keeps it still.
		cost := 0.0
		if iteration <= len(d.states) {
			cost = 1e-9
		}
		change, err := d.step(cost)
		if err != nil {
			return err
		} else if !num.Finite(change) || iteration%100 == 99 && d.rule.SumSquares() > huge {
			break
		} else if cost > 0 {
			continue
		}
		if change < least {
			least, leastAt = change, iteration
		}
		if change < tolerance || change < rounding && iteration > leastAt+patience {
			return d.finish()
		}
	}
	return d.fail(ErrExplosive, "the planner's rule does not settle as the horizon grows")
}

// nonzeroScale is the largest size among the numbers, or 1 if all are zero.
func nonzeroScale(numbers []float64) (largest float64) {
	for _, x := range numbers {
		largest = max(largest, math.Abs(x))
	}
	return cmp.Or(largest, 1)
}

// step puts one more period before the others, and returns the relative change of the rule and of the loss.
func (d *discretion) step(cost float64) (change float64, err error) {
	if d.fillEquations(); !d.equations.Solve() {
		return 0, d.fail(ErrSingular, "the instruments and the equations do not determine the other variables")
	}
	// The solution's last columns are the effects of the instruments, and the others those of the states and shocks.
	a, solved, k, nt := &d.arena, d.equations.R, len(d.planner.Instruments), len(d.targets)
	a.Release(linalg.Mark{})
	effects, weighted := a.New(d.size, k), a.New(d.weights.Rows, d.columns)
	weightedEffects := a.New(d.weights.Rows, k)
	for v := range d.size {
		copy(effects.Row(v), solved.Row(v)[d.columns:])
	}
	for i := range weighted.Rows {
		copy(weighted.Row(i), solved.Row(d.weightedVariable(i)))
		copy(weightedEffects.Row(i), effects.Row(d.weightedVariable(i)))
	}
	slope := a.TMul(weightedEffects, d.weights)
	d.choice.M.Copy(a.Mul(slope, weightedEffects))
	d.choice.M.AddDiagonal(cost)
	if d.choice.R.Copy(a.Mul(slope, weighted)); !d.choice.Solve() {
		return 0, d.fail(ErrSingular, "the objective does not pin down every instrument")
	}
	rule := a.SubMul(solved.View(0, 0, d.size, d.columns), effects, d.choice.R)
	onStates := a.New(weighted.Rows, len(d.states))
	for i := range onStates.Rows {
		for j, state := range d.states {
			onStates.Set(i, j, rule.At(d.weightedVariable(i), d.column[state]))
		}
	}
	loss := a.TMul(onStates, a.Mul(d.weights, onStates))
	loss.Scale(d.outputs[len(d.places)])
	for i := d.coreStates; i < loss.Rows; i++ {
		clear(loss.Row(i)[d.coreStates:]) // no policy changes this part, which need not even be finite
	}
	return max(replace(d.rule, rule, 0), replace(d.weights, loss, nt)), nil
}

func (d *discretion) weightedVariable(i int) int {
	if i < len(d.targets) {
		return d.targets[i]
	}
	return d.states[i-len(d.targets)]
}

// replace copies a matrix into another from a place on its diagonal, and returns the largest change, relative to the largest entry or 1.
func replace(into, from *linalg.Matrix, corner int) float64 {
	change, size := 0.0, 1.0
	for i := range from.Rows {
		row := into.Row(corner + i)[corner:]
		for j, x := range from.Row(i) {
			change, size, row[j] = max(change, math.Abs(x-row[j])), max(size, math.Abs(x)), x
		}
	}
	return change / size
}

// fillEquations writes the model with the next period's rule in place of expectations, and each instrument as a given.
func (d *discretion) fillEquations() {
	m, r := d.equations.M, d.equations.R
	d.equations.Zero()
	for k, e := range d.system.Entries {
		row, x := m.Row(e.Equation), d.values[k]
		switch {
		case d.system.IsPlaceholder(e.Equation):
		case e.Shock:
			r.Set(e.Equation, d.ShockColumn(e.Column), -x)
		case e.Lag < 0:
			r.Set(e.Equation, d.column[e.Column], -x)
		case e.Lag == 0:
			row[e.Column] += x
		default:
			next := d.rule.Row(e.Column)
			for _, state := range d.states {
				row[state] += x * next[d.column[state]]
			}
		}
	}
	for k, instrument := range d.planner.Instruments {
		m.Set(d.planner.Constraints+k, instrument, 1)
		r.Set(d.planner.Constraints+k, d.columns+k, 1)
	}
}

func (d *discretion) finish() error {
	for v := range d.size {
		copy(d.policy.Row(d.row[v]), d.rule.Row(v))
	}
	if len(d.states) == 0 {
		return nil
	}
	verdict := d.stein.Radius(d.transition(), d.Limit)
	if verdict == linalg.Above || verdict == linalg.Unsure && cmplx.Abs(d.roots()[len(d.states)-1]) >= d.Limit {
		return d.fail(ErrExplosive, "")
	}
	return nil
}

func (d *discretion) transition() *linalg.Matrix {
	t := d.arena.New(len(d.states), len(d.states))
	for i, v := range d.states {
		for j, state := range d.states {
			t.Set(i, j, d.rule.At(v, d.column[state]))
		}
	}
	return t
}

// roots are those of the states' law of motion, by rising modulus.
func (d *discretion) roots() []complex128 {
	n := len(d.states)
	roots := slices.Repeat([]complex128{cmplx.Inf()}, n)
	if t := d.transition(); n > 0 && num.Finite(t.SumSquares()) {
		var eigen mat.Eigen
		dense := mat.NewDense(n, n, nil)
		for i := range n {
			dense.SetRow(i, t.Row(i))
		}
		if eigen.Factorize(dense, mat.EigenNone) {
			eigen.Values(roots)
		}
	}
	sortByModulus(roots)
	return roots
}

func (d *discretion) fail(kind error, fault string) error {
	d.fault = fault
	return kind
}

func (d *discretion) explain(err error) *model.Error {
	e := &model.Error{Pos: d.model.Equations[d.planner.Constraints].Pos, Kind: err, Message: "no solution under discretion: " + d.fault,
		Details: []string{"check the objective's weights and planner_discount, and that the instruments can move its variables"}}
	if d.fault == "" {
		e.Message += fmt.Sprintf("the planner's rule leaves a root of modulus %.7g", cmplx.Abs(d.roots()[len(d.states)-1]))
		e.Details = []string{"nothing in the objective or the model stabilises it",
			"to estimate a model that has a unit root, give estimation the option diffuse_filter"}
	}
	return e
}
