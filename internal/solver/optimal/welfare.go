// Package optimal judges policies: it gives the welfare of a planner, and finds the simple rule with the least loss.
// The policies under commitment and discretion themselves are solved like any model; see expr.Planner.
package optimal

import (
	"math"
	"slices"

	"dsgo/internal/num/expr"
	"dsgo/internal/solver/higherorder"
	"dsgo/internal/solver/moments"
	"dsgo/model"
	"dsgo/solve"
)

// A Welfare is the expected discounted sum of the planner's objective.
type Welfare struct {
	Unconditional float64         // NaN if a unit root moves the objective
	Solution      *solve.Solution // of the model with welfare as its last variable; it lists the states

	dynamics moments.Dynamics
}

// Evaluate solves for welfare to some order, beside a solution of a model with a planner at the calibration c.
// Under discretion the order is 2, which is exact for a linear model with a quadratic objective.
func Evaluate(solution *solve.Solution, c *model.Calibration, order int) (*Welfare, error) {
	m, err := withWelfare(solution)
	if err != nil {
		return nil, err
	}
	at, last := m.NewCalibration(), len(m.Variables)-1
	at.Parameters, at.Shocks, at.ShockCovariance = solution.Parameters, c.Shocks, c.ShockCovariance
	at.StabilityLimit, at.UncheckedSteadyState = c.StabilityLimit, true
	if order == 1 && !solution.Model.Compiled().UnderDiscretion() {
		first, err := solve.FirstOrder(m, at)
		if err != nil {
			return nil, err
		}
		return &Welfare{first.SteadyState[last], first, first.System().Dynamics()}, nil
	}
	higher, err := higherorder.Solve(m, at, max(order, 2))
	if err != nil {
		return nil, err
	}
	return &Welfare{higher.Mean()[last], higher.First, higher.Dynamics(false)}, nil
}

// Conditional is welfare in a period that inherits some states and has some shocks, both as deviations from the steady state.
func (w *Welfare) Conditional(states, shocks []float64) float64 {
	last := len(w.Solution.SteadyState) - 1
	path, err := w.dynamics.Simulate([]int{last}, states, [][]float64{shocks})
	if err != nil {
		return math.NaN()
	}
	return w.Solution.SteadyState[last] + path[0][0]
}

// withWelfare adds W = objective + discount W(+1) to the solution's model, and gives it the solution's steady state.
func withWelfare(solution *solve.Solution) (*model.Model, error) {
	system, def := solution.Model.Compiled(), solution.Model.Definition
	g, planner, w := system.Graph.Clone(), system.Planner, system.Declared
	source := expr.Source{Graph: g, Equations: slices.Clone(system.Equations), SteadyBlock: &expr.SteadyBlock{}}
	if planner.Discretion {
		source.Equations = ruleEquations(g, solution)
	}
	discount := g.Param(planner.Discount)
	recursion := g.Sub(g.Endo(w, 0), g.Add(planner.Objective, g.Mul(discount, g.Endo(w, 1))))
	source.Equations = append(source.Equations, expr.Equation{Dynamic: recursion, Static: recursion})
	def.Linear = false
	def.Variables = append(slices.Clip(def.Variables), model.Symbol{Name: "the planner's welfare", Pos: def.Pos})
	def.Equations = append(slices.Clip(def.Equations), model.Equation{Name: "the planner's welfare", Pos: def.Pos})

	atRest := g.Rewrite(g.Static(planner.Objective), func(t expr.Term) expr.Node { return g.Const(solution.SteadyState[t.Index]) }, expr.Endo)
	for v, x := range solution.SteadyState {
		source.SteadyBlock.Variables = append(source.SteadyBlock.Variables, expr.Assignment{Index: v, Value: g.Const(x)})
	}
	source.SteadyBlock.Variables = append(source.SteadyBlock.Variables,
		expr.Assignment{Index: w, Value: g.Div(atRest, g.Sub(expr.One, discount))})
	return model.New(def, source)
}

// ruleEquations writes a first-order solution in levels as equations, one for each declared variable.
func ruleEquations(g *expr.Graph, solution *solve.Solution) (equations []expr.Equation) {
	system, rule := solution.Model.Compiled(), solution.System()
	deviation := func(n expr.Node) expr.Node { return g.Sub(n, g.Steady(n)) }
	var states []expr.Node
	for _, state := range rule.States {
		if state < system.Declared {
			states = append(states, deviation(g.Endo(state, -1)))
		} else if lagged := g.Shift(system.Auxiliary[state-system.Declared], -1); g.Term(lagged).Lag < 0 {
			states = append(states, deviation(lagged))
		} else {
			states = append(states, deviation(g.Expectation(-1, lagged)))
		}
	}
	for v := range system.Declared {
		residual := deviation(g.Endo(v, 0))
		for j, state := range states {
			residual = g.Sub(residual, g.Mul(g.Const(rule.Loading.At(v, j)), state))
		}
		for j := range solution.Model.Shocks {
			residual = g.Sub(residual, g.Mul(g.Const(rule.Direct.At(v, j)), deviation(g.Exo(j, 0))))
		}
		equations = append(equations, expr.Equation{Dynamic: residual, Static: residual})
	}
	return equations
}

// OfPath is the welfare of a path of the variables, given as [variable][period], whose last period goes on for ever.
// The second result is the welfare once that period is reached.
func OfPath(m *model.Model, c *model.Calibration, path [][]float64) (conditional, longRun float64) {
	planner, periods := m.Compiled().Planner, len(path[0])
	objective, discount := m.Compiled().Graph.Compile(planner.Objective).NewMachine(), c.Parameters[planner.Discount]
	at, value := expr.AtRest(c.Parameters, c.Variables, c.Shocks), []float64{0}
	at.Current = make([]float64, len(path))
	for t := periods - 1; t >= 0; t-- {
		for v := range path {
			at.Current[v] = path[v][t]
		}
		if objective.Run(&at, value); t == periods-1 {
			longRun = value[0] / (1 - discount)
			conditional = longRun
		}
		conditional = value[0] + discount*conditional
	}
	return conditional, longRun
}
