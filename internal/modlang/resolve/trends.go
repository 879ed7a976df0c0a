package resolve

import (
	"fmt"
	"math"

	"dsgo/internal/modlang/syntax"
	"dsgo/internal/num/expr"
	"dsgo/model"
)

// While equations are built, a trend is a shock with an index past the declared ones.
func (r *resolver) numberTrends() {
	for _, symbol := range r.declared {
		if symbol.Kind == Trend {
			symbol.Index = len(r.definition.Shocks) + len(r.trends)
			r.trends = append(r.trends, symbol)
		} else if symbol.Kind == Variable && symbol.declaration.Trend != nil {
			r.deflated = append(r.deflated, symbol)
		}
	}
}

// A Rescaled equation is one with trends, written twice: with their levels at one, as the model has it, and at two.
// On a balanced growth path the second is a multiple of the first.
type Rescaled struct {
	Pos      model.Pos
	One, Two expr.Node
}

// detrend rewrites an equation in stationary variables.
func (r *resolver) detrend(n expr.Node, pos model.Pos) expr.Node {
	one, two := r.stationary(n, 1), r.stationary(n, 2)
	if one != two {
		r.Rescaled = append(r.Rescaled, Rescaled{pos, one, two})
	}
	return one
}

// stationary deflates the variables in n, and sets the trends' present level.
func (r *resolver) stationary(n expr.Node, level float64) expr.Node {
	if r.detrending { // by way of STEADY_STATE in a deflator or growth factor
		return n
	}
	r.detrending = true
	defer func() { r.detrending = false }()
	g := r.graph
	present := map[int]bool{}
	meet := func(n expr.Node) {
		for _, leaf := range g.Leaves(n, expr.Endo) {
			present[leaf.Index] = true
		}
	}
	if r.deflated != nil {
		meet(n)
	}
	// A deflator may hold variables that were declared, with deflators of their own, before it.
	for i := len(r.deflated) - 1; i >= 0 && g.Len() <= maxNodes; i-- {
		symbol := r.deflated[i]
		if !present[symbol.Index] {
			continue
		}
		deflator := r.translate(symbol.declaration.Trend, r.inModel)
		meet(deflator)
		n = g.Rewrite(n, func(t expr.Term) expr.Node {
			variable := g.Endo(t.Index, t.Lag)
			if t.Index != symbol.Index {
				return variable
			}
			return g.Binary(growOp(symbol), variable, g.Shift(deflator, t.Lag))
		}, expr.Endo)
	}
	return r.removeTrends(n, level)
}

func growOp(s *Symbol) expr.Op {
	if s.declaration.Additive {
		return expr.Add
	}
	return expr.Mul
}

// removeTrends writes each trend as its present level, here set to the given one, times the growth in between.
func (r *resolver) removeTrends(n expr.Node, level float64) expr.Node {
	if r.trends == nil {
		return n
	}
	g := r.graph
	return g.Rewrite(n, func(t expr.Term) expr.Node {
		if t.Index < len(r.definition.Shocks) || g.Len() > maxNodes {
			return g.Exo(t.Index, t.Lag)
		}
		trend := r.trends[t.Index-len(r.definition.Shocks)]
		growth, value, shrink := r.growth(trend), g.Const(level), expr.Div
		if trend.declaration.Additive {
			value, shrink = g.Const(math.Log(level)), expr.Sub
		}
		for lag := 1; lag <= min(t.Lag, MaxLag); lag++ {
			value = g.Binary(growOp(trend), value, g.Shift(growth, lag))
		}
		for lag := 0; lag > max(t.Lag, -MaxLag); lag-- {
			value = g.Binary(shrink, value, g.Shift(growth, lag))
		}
		return value
	}, expr.Exo)
}

func (r *resolver) growth(trend *Symbol) expr.Node {
	formula := trend.declaration.Trend
	return r.translate(formula, func(e *syntax.Expr) expr.Node {
		if r.Symbols.Find(e.Name).Kind == Trend {
			r.problems.Add(e.Pos, fmt.Sprintf("the growth of %s cannot depend on the trend %s", trend.Name, e.Name))
			return expr.One
		}
		return r.inModel(e)
	})
}
