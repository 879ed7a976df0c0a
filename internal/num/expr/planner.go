package expr

import (
	"math"
	"slices"
)

// A Planner chooses policy to optimise the discounted sum of an objective, subject to the model's first equations.
//
// Under commitment the remaining equations are the first-order conditions, and the variables after the first Private are the
// Lagrange multipliers. Under discretion the policy has no closed form, and the remaining equations are Placeholders.
type Planner struct {
	Objective   Node // of one period, in current variables
	Discount    int  // a parameter
	Instruments []int
	Private     int // the number of variables that are no multipliers
	Constraints int // the number of the private sector's equations
	Discretion  bool
}

// UnderDiscretion reports whether some equations are Placeholders, so that only a first-order solution exists.
func (s *Source) UnderDiscretion() bool { return s.Planner != nil && s.Planner.Discretion }

// IsPlaceholder reports whether equation i stands for a choice under discretion.
func (s *Source) IsPlaceholder(i int) bool {
	return s.UnderDiscretion() && i >= s.Planner.Constraints && i < s.Planner.Private
}

// FirstOrderConditions differentiates the Lagrangian, the sum over t of discount^t (objective + multipliers' constraints),
// with respect to each private variable. The multiplier of constraint i is variable Private+i.
func (p *Planner) FirstOrderConditions(g *Graph, constraints []Equation) []Node {
	conditions := make([]Node, p.Private)
	add := func(n, multiplier Node) {
		for _, d := range g.Gradient(n, Endo) {
			// A variable with a lead stands in the constraint of an earlier period, which weighs more.
			term, discount := g.Shift(g.Mul(multiplier, d.Value), -d.Leaf.Lag), g.Param(p.Discount)
			if lag := float64(d.Leaf.Lag); lag > 0 {
				term = g.Div(term, g.Pow(discount, g.Const(lag)))
			} else {
				term = g.Mul(term, g.Pow(discount, g.Const(-lag)))
			}
			conditions[d.Leaf.Index] = g.Add(conditions[d.Leaf.Index], term)
		}
	}
	add(p.Objective, One)
	for i, eq := range constraints {
		add(eq.Dynamic, g.Endo(p.Private+i, 0))
	}
	return conditions
}

// Sense is 1 where the objective is convex, and so a loss to minimise, and -1 where it is welfare to maximise.
// A linear objective, as in "planner_objective loss", takes its curvature from the constraints that hold its variables.
func (p *Planner) Sense(g *Graph, constraints []Equation) Node {
	curvature, targets := g.curvature(p.Objective), g.Leaves(p.Objective, Endo)
	if curvature == Zero {
		for i, eq := range constraints {
			if slices.ContainsFunc(g.Leaves(eq.Dynamic, Endo), func(t Term) bool { return slices.Contains(targets, t) }) {
				curvature = g.Add(curvature, g.Mul(g.Endo(p.Private+i, 0), g.curvature(eq.Dynamic)))
			}
		}
	}
	return g.Sub(g.Mul(g.Const(2), g.Binary(Greater, curvature, Zero)), One)
}

// curvature sums the second derivatives of n in each variable.
func (g *Graph) curvature(n Node) Node {
	sum := Zero
	for _, first := range g.Gradient(n, Endo) {
		for _, second := range g.Gradient(first.Value, Endo) {
			if second.Leaf == first.Leaf {
				sum = g.Add(sum, second.Value)
			}
		}
	}
	return sum
}

// Placeholder stands for the choice of an instrument under discretion. It ties the instrument to the objective's variables,
// for whoever reads the pattern of the equations. Its value is NaN, so that no solver can take it for a policy rule.
func (p *Planner) Placeholder(g *Graph, instrument int) Equation {
	sum := g.Endo(instrument, 0)
	for _, leaf := range g.Leaves(p.Objective, Endo) {
		sum = g.Add(sum, g.Endo(leaf.Index, 0))
	}
	return Equation{Dynamic: g.Mul(g.Const(math.NaN()), sum), Static: Zero}
}
