package calibrate

import (
	"fmt"

	"dsgo/internal/modlang/diag"
	"dsgo/internal/modlang/resolve"
	"dsgo/internal/modlang/syntax"
	"dsgo/internal/num/expr"
	"dsgo/model"
)

// statisticLeaf stands for a statistic in a formula's graph, which has no other use for this kind of leaf.
const statisticLeaf = expr.SteadyEndo

// formulas turns the sides of targets into algebra, over the model's names or over the data's.
type formulas struct {
	graph      *expr.Graph
	statistics []statistic
	order      int // of the model's means
	hasMean    bool

	name     func(name string, lag int) (expr.Node, error)
	declared func(name string) bool // such a name comes before a function's
	shocks   model.Symbols
	data     *sample      // nil if the names are the data's own
	leftSide *syntax.Expr // what a bare "data" stands for
}

// A statistic is the covariance of two series or, if it has a period, the response of the first.
type statistic struct {
	a, b          series
	shock, period int
	mean          bool // of the first: in the data, or above first order
}

// A series is an expression in variables, less its Hodrick-Prescott trend if lambda is not zero.
type series struct {
	node   expr.Node
	lambda float64
}

const maxResponsePeriod = 10_000

// statisticForms shows how each is written, and gives the least and most arguments.
var statisticForms = map[string]struct {
	example     string
	least, most int
}{
	"mean": {"mean(c/y)", 1, 1}, "std": {"std(log(y))", 1, 1}, "var": {"var(y)", 1, 1}, "cov": {"cov(c, y)", 2, 2},
	"corr": {"corr(c, y(-1))", 2, 2}, "autocorr": {"autocorr(y, 4)", 1, 2}, "irf": {"irf(y, e, 4)", 3, 3},
	"data": {"data(std(GDP))", 1, 1}, "hp": {"std(hp(log(y), 1600))", 1, 2}, "diff": {"diff(log(y))", 1, 1},
}

func (f *formulas) translate(e *syntax.Expr) (expr.Node, error) {
	switch {
	case e.Kind == syntax.Number:
		return f.graph.Const(e.Value), nil
	case e.Kind == syntax.Symbol && e.Name == "data" && f.leftSide != nil && !f.declared(e.Name):
		return f.observe(f.leftSide)
	case e.Kind == syntax.Symbol:
		return f.name(e.Name, 0)
	case e.Kind == syntax.Negate:
		return f.apply(expr.Neg, e)
	case e.Kind != syntax.Call && e.Kind != syntax.Operator:
		return 0, fault("a number or a name must stand in place of a list, a text or an expectation")
	}
	lag, isLag := 0, false
	if len(e.Args) == 1 {
		lag, isLag = e.Args[0].Integer()
	}
	op, builtIn := resolve.Operation(e)
	form, special := statisticForms[e.Name]
	switch {
	case isLag && (f.declared(e.Name) || !builtIn && !special):
		if max(lag, -lag) > syntax.MaxLag {
			return 0, fmt.Errorf("%s(%+d) is past dsgo's limit of %d periods", e.Name, lag, syntax.MaxLag)
		}
		return f.name(e.Name, lag)
	case builtIn:
		return f.apply(op, e)
	case !special:
		return 0, fault(e.Name+" is not a function",
			"targets have Dynare's functions, and mean, std, var, cov, corr, autocorr, irf, diff, hp and data")
	case len(e.Args) < form.least || len(e.Args) > form.most:
		return 0, fault(e.Name+" has the wrong number of arguments", "write, for example: "+form.example)
	}
	return f.special(e)
}

func (f *formulas) apply(op expr.Op, e *syntax.Expr) (expr.Node, error) {
	if len(e.Args) != op.Arity() {
		return 0, fmt.Errorf("%s is given %d arguments, but takes %d", e.Name, len(e.Args), op.Arity())
	}
	a, err := f.translate(e.Args[0])
	if err != nil || op.Arity() == 1 {
		return f.graph.Unary(op, a), err
	}
	b, err := f.translate(e.Args[1])
	return f.graph.Binary(op, a, b), err
}

func (f *formulas) observe(e *syntax.Expr) (expr.Node, error) {
	if f.data == nil {
		return 0, fault("data() cannot stand inside what is computed on the data")
	}
	x, err := f.data.compute(e)
	return f.graph.Const(x), err
}

func (f *formulas) special(e *syntax.Expr) (expr.Node, error) {
	switch e.Name {
	case "data":
		return f.observe(e.Args[0])
	case "hp":
		return 0, fault("hp() must be the whole argument of a moment", "write, for example: "+statisticForms["hp"].example)
	}
	a, err := f.series(e.Args[0])
	if err != nil {
		return 0, err
	} else if a.lambda != 0 && (e.Name == "mean" || e.Name == "diff" || e.Name == "irf") {
		return 0, fault(e.Name + " cannot be taken of hp()")
	}
	g, b := f.graph, a
	switch e.Name {
	case "mean":
		if f.hasMean = true; f.data == nil || f.order > 1 {
			return f.leaf(statistic{a: a, b: a, mean: true}), nil
		}
		return a.node, nil // to first order, the steady state
	case "diff":
		earlier, err := f.earlier(a.node, 1)
		return g.Sub(a.node, earlier), err
	case "irf":
		return f.response(a, e.Args[1], e.Args[2])
	case "std":
		return g.Unary(expr.Sqrt, f.covariance(a, a)), nil
	case "autocorr":
		lag := 1
		if len(e.Args) == 2 {
			if lag, _ = e.Args[1].Integer(); lag < 1 || lag > syntax.MaxLag {
				return 0, fmt.Errorf("the lag of autocorr is a whole number from 1 to %d", syntax.MaxLag)
			}
		}
		b.node, err = f.earlier(a.node, lag)
	case "cov", "corr":
		if b, err = f.series(e.Args[1]); err == nil && a.lambda != b.lambda {
			err = fault("both arguments of " + e.Name + " must have the same filter")
		}
	}
	if err != nil || e.Name == "var" || e.Name == "cov" {
		return f.covariance(a, b), err
	}
	return g.Div(f.covariance(a, b), g.Unary(expr.Sqrt, g.Mul(f.covariance(a, a), f.covariance(b, b)))), nil
}

// earlier lags a series. Differences of differences grow fast, so their depth is limited.
func (f *formulas) earlier(n expr.Node, periods int) (expr.Node, error) {
	if len(f.graph.Below(n)) > maxLineLength {
		return 0, fmt.Errorf("a series that is lagged may have %d operations, which is dsgo's limit", maxLineLength)
	}
	return f.graph.Shift(n, -periods), nil
}

func (f *formulas) series(e *syntax.Expr) (s series, err error) {
	if e.Kind == syntax.Call && e.Name == "hp" && len(e.Args) > 0 && len(e.Args) <= 2 && (!f.declared("hp") || !isInteger(e.Args[0])) {
		if s.lambda = 1600; len(e.Args) == 2 {
			if s.lambda = e.Args[1].Value; e.Args[1].Kind != syntax.Number || !(s.lambda > 0 && s.lambda < 1e12) {
				return s, fault("the smoothing of hp is a number above zero, such as 1600")
			}
		}
		e = e.Args[0]
	}
	switch s.node, err = f.translate(e); {
	case err != nil:
	case f.graph.Holds(s.node, statisticLeaf):
		err = fault("a moment or a response cannot stand inside another")
	case f.graph.Holds(s.node, expr.Exo):
		err = fault("moments and responses are of variables, not of shocks", "a shock's deviation is called stderr_NAME")
	case !f.graph.Holds(s.node, expr.Endo):
		err = fault("the argument of a moment or a response must hold a variable")
	}
	return s, err
}

func isInteger(e *syntax.Expr) bool {
	_, whole := e.Integer()
	return whole
}

func (f *formulas) response(of series, shock, period *syntax.Expr) (expr.Node, error) {
	s := statistic{a: of, b: of, shock: f.shocks.Index(shock.Name)}
	s.period, _ = period.Integer()
	switch {
	case f.data == nil:
		return 0, fault("the data have no impulse responses", "give the response as a number")
	case shock.Kind != syntax.Symbol || s.shock < 0:
		return 0, fault("the second argument of irf must be a shock", diag.Suggest(shock.Name, f.shocks.Names())...)
	case s.period < 1 || s.period > maxResponsePeriod:
		return 0, fmt.Errorf("the period of irf is a whole number from 1, the impact, to %d", maxResponsePeriod)
	}
	return f.leaf(s), nil
}

func (f *formulas) covariance(a, b series) expr.Node { return f.leaf(statistic{a: a, b: b}) }

func (f *formulas) leaf(s statistic) expr.Node {
	f.statistics = append(f.statistics, s)
	return f.graph.Steady(f.graph.Endo(len(f.statistics)-1, 0))
}
