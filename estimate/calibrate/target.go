package calibrate

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"

	"dsgo/internal/modlang/diag"
	"dsgo/internal/modlang/interp"
	"dsgo/internal/modlang/syntax"
	"dsgo/internal/num/expr"
	"dsgo/internal/solver/higherorder"
	"dsgo/model"
	"dsgo/model/modfile"
)

// A target is one parsed equation to be met.
type target struct {
	line
	left, right expr.Node
	weight      float64
	plain       bool // a correlation, whose gap is not taken as a share
}

// A targetSet is the targets and the expression graph that they share.
type targetSet struct {
	list []target
	*formulas
	model    *model.Model
	settable []func(*model.Calibration) float64 // what Param(i) reads
}

var (
	weighted = regexp.MustCompile(`^(.*[\w.)]),?\s+weight(?:\s*=\s*|\s+)(\S+)$`)
	sides    = regexp.MustCompile(`^([^=<>]*[^=<>\s])\s*=\s*([^=<>]+)$`)
)

func newTargetSet(file *modfile.File, data *sample, lines []line, order int) (*targetSet, error) {
	g := &targetSet{model: file.Model}
	g.formulas = &formulas{graph: expr.NewGraph(), shocks: file.Model.Shocks, data: data, order: order,
		declared: func(name string) bool { return file.Script().Symbols[name] != nil },
		name:     func(name string, lag int) (expr.Node, error) { return g.find(file, name, lag) }}
	var faults diag.List
	for _, l := range lines {
		if err := g.add(l); err != nil {
			fault := l.fault(err.Error())
			if known, ok := errors.AsType[*model.Error](err); ok && known.Pos == (model.Pos{}) {
				fault = l.fault(known.Message, known.Details...)
			}
			if faults.Add(fault.Pos, fault.Message, fault.Details...); data.err != nil {
				break
			}
		}
	}
	return g, faults.Err()
}

// notesOnOrder says where a target is of a lower order than its author may think.
func (g *targetSet) notesOnOrder(e *evaluator) (notes []*model.Error) {
	if g.order > 1 && slices.ContainsFunc(g.statistics, func(s statistic) bool { return !s.mean }) {
		return []*model.Error{{Message: "--order acts on mean() alone: other moments and responses are of first order"}}
	} else if g.order > 1 || !g.hasMean || higherorder.IsLinear(g.model) {
		return nil
	}
	_ = e.file.Script().Run(func(c interp.Command) error {
		if s, ok := c.(*interp.StochSimul); ok && s.Order > 1 {
			notes = append(notes, diag.New(s.Pos, fmt.Sprintf("this stoch_simul is of order %d, but mean() is the steady state here", s.Order),
				"add --order 2 for the mean that it prints"))
			return interp.ErrStop
		} else if s, ok := c.(*interp.Steady); ok {
			return s.Solve(e.solveSteadyState)
		}
		return nil
	})
	return notes
}

func (g *targetSet) add(l line) (err error) {
	t := target{line: l, weight: 1}
	if len(l.text) > maxLineLength {
		return fmt.Errorf("it is longer than dsgo's limit of %d characters", maxLineLength)
	}
	if match := weighted.FindStringSubmatch(l.text); match != nil {
		if t.weight, err = strconv.ParseFloat(match[2], 64); err != nil || !(t.weight >= 1e-100 && t.weight <= 1e100) {
			return errors.New("a weight is a number above zero")
		}
		t.text = match[1]
	}
	match := sides.FindStringSubmatch(t.text)
	if match == nil {
		return fault("a target is one equation", "write, for example: k/y = 9.2")
	}
	left, err := syntax.ParseExpression(match[1], model.Pos{})
	if err != nil {
		return err
	}
	right, err := syntax.ParseExpression(match[2], model.Pos{})
	if err != nil {
		return err
	}
	g.leftSide = nil
	if t.left, err = g.translate(left); err != nil {
		return err
	}
	g.leftSide = left
	if t.right, err = g.translate(right); err != nil {
		return err
	}
	t.plain = left.Kind == syntax.Call && (left.Name == "corr" || left.Name == "autocorr")
	g.list = append(g.list, t)
	return nil
}

func (g *targetSet) find(file *modfile.File, name string, lag int) (expr.Node, error) {
	if i := g.model.Variables.Index(name); i >= 0 {
		return g.graph.Endo(i, lag), nil
	} else if i := g.model.Shocks.Index(name); i >= 0 {
		return g.graph.Exo(i, lag), nil
	}
	_, read := file.Script().Settable(name)
	if read == nil {
		return 0, fault("the model has no variable or parameter "+name,
			diag.Suggest(name, append(g.model.Variables.Names(), settableNames(g.model)...))...)
	} else if lag != 0 {
		return 0, fault("the parameter "+name+" has no leads or lags", "to multiply, write "+name+"*(...)")
	}
	g.settable = append(g.settable, read)
	return g.graph.Param(len(g.settable) - 1), nil
}

// measure gives both sides of each target at a calibration whose steady state is solved.
func (g *targetSet) measure(d *dynamics, c *model.Calibration) (left, right []float64, err error) {
	statistics := make([]float64, len(g.statistics))
	value := func(n expr.Node) float64 {
		return g.graph.Evaluate(n, func(t expr.Term) float64 {
			switch t.Op {
			case expr.Endo:
				return c.Variables[t.Index]
			case expr.Exo:
				return c.Shocks[t.Index]
			case statisticLeaf:
				return statistics[t.Index]
			}
			return g.settable[t.Index](c)
		})
	}
	if len(statistics) > 0 {
		if err := d.measure(c, value, statistics); err != nil {
			return nil, nil, err
		}
	}
	for _, t := range g.list {
		l, r := value(t.left), value(t.right)
		if !(math.Abs(l-r) < 1e100) {
			return nil, nil, t.fault(fmt.Sprintf("its sides are %.6g and %.6g, but both must be finite", l, r), g.whyNotFinite(t))
		}
		left, right = append(left, l), append(right, r)
	}
	return left, right, nil
}

func (g *targetSet) whyNotFinite(t target) string {
	if g.graph.Holds(t.left, statisticLeaf) || g.graph.Holds(t.right, statisticLeaf) {
		return "a variable with a unit root has moments only under hp(), and one that no shock moves has no correlations"
	}
	return "look for a division by zero, or the log of a number that is not positive"
}

func fault(message string, details ...string) error {
	return diag.New(model.Pos{}, message, details...)
}
