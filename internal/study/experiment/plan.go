package experiment

import (
	"fmt"
	"slices"
	"strings"

	"dsgo/internal/num/expr"
	"dsgo/model"
)

// A symbol is a variable, a shock or a parameter: Endo, Exo or Param.
type symbol struct {
	kind  expr.Op
	index int
}

func (s symbol) in(m *model.Model) model.Symbol {
	switch s.kind {
	case expr.Endo:
		return m.Variables[s.index]
	case expr.Exo:
		return m.Shocks[s.index]
	}
	return m.Parameters[s.index]
}

// An instruction is a statement with its names resolved against the model.
type instruction struct {
	statement
	node    expr.Node   // the subject
	targets []expr.Node // what it is to equal in each period, in baseline values; the last one stays in force
	percent bool        // some amount is a share of the subject

	column     int         // the shock of the extended model that takes the target
	constraint *constraint // nil where the subject is a shock or a parameter
}

// A plan is a scenario in the model's terms. It holds no numbers, so it serves every draw.
type plan struct {
	model        *model.Model
	graph        *expr.Graph
	instructions []instruction
	ratios       []ratio
	named        []symbol // the subjects, instruments and terms of multipliers

	replaces bool // its changes take the place of the file's own experiment
	extension
}

func newPlan(m *model.Model, s Scenario) (*plan, error) {
	p := &plan{model: m, graph: m.Compiled().Graph.Clone(), replaces: len(s.Changes) > 0}
	p.extension = newExtension(m, p.graph)
	for _, l := range slices.Concat(s.Changes, s.Holds) {
		if err := p.addInstruction(l); err != nil {
			return nil, err
		}
	}
	for _, l := range s.Multipliers {
		if err := p.addRatio(l, s.Discount); err != nil {
			return nil, err
		}
	}
	if s.Discount.Text != "" && s.Multipliers == nil {
		return nil, s.Discount.fault("there is no multiplier to discount", "add one, such as y/g")
	}
	return p, p.compile(len(p.instructions) > 0)
}

func (p *plan) addInstruction(l Line) (err error) {
	var o instruction
	if o.statement, err = parseStatement(l); err != nil {
		return err
	}
	r := reader{line: l, model: p.model, graph: p.graph}
	if o.node, err = r.read(o.subject); err != nil {
		return err
	} else if err = o.readTargets(r); err != nil {
		return err
	} else if err = p.connect(&o, r); err != nil {
		return err
	}
	for _, other := range p.instructions {
		if from := max(o.first, other.first); from > min(o.last, other.last) {
			continue
		} else if other.node == o.node {
			return l.fault(fmt.Sprintf("%s '%s' already sets it in period %d", other.Keyword, other.Text, from))
		} else if o.instrument != "" && o.instrument == other.instrument {
			return l.fault(fmt.Sprintf("%s is already the instrument for %s in period %d", o.instrument, other.subject, from),
				"each path needs an instrument of its own")
		}
	}
	p.instructions = append(p.instructions, o)
	p.name(o.node)
	return nil
}

func (o *instruction) readTargets(r reader) error {
	g := r.graph
	if r.amounts = true; o.operator == "" {
		o.targets = []expr.Node{o.node}
	}
	for _, value := range o.values {
		percent := false
		if o.operator != "=" {
			value, percent = strings.CutSuffix(value, "%")
		}
		target, err := r.read(value)
		if err != nil {
			return err
		}
		if percent {
			target, o.percent = g.Mul(g.Div(target, g.Const(100)), o.node), true
		}
		switch o.operator {
		case "+=":
			target = g.Add(o.node, target)
		case "-=":
			target = g.Sub(o.node, target)
		}
		o.targets = append(o.targets, target)
	}
	return nil
}

// connect chooses the shock, and for a variable the constraint, that carries out an instruction.
func (p *plan) connect(o *instruction, r reader) (err error) {
	t := p.graph.Term(o.node)
	plain := t.Lag == 0 && (t.Op == expr.Endo || t.Op == expr.Exo || t.Op == expr.Param)
	switch endogenous := p.graph.Holds(o.node, expr.Endo); {
	case !endogenous && !plain:
		return o.fault("it must start with a variable, a shock or a parameter, or with a formula in variables")
	case !endogenous && o.instrument != "":
		return o.fault(o.subject+" is not a variable, so it needs no instrument", "leave out 'by "+o.instrument+"'")
	case !endogenous:
		o.column, err = p.columnOf(o.Line, symbol{t.Op, t.Index})
		return err
	case o.instrument == "" && !plain:
		return o.fault("a formula needs an instrument", "add one, as in 'by tau'")
	}
	for _, other := range p.instructions {
		if other.node == o.node && other.instrument == o.instrument {
			o.constraint, o.column = other.constraint, other.column
			return nil
		}
	}
	if o.instrument == "" {
		o.constraint, err = p.addShadow(o.Line, t.Index)
	} else if node, failure := r.name(o.instrument, 0); failure != nil {
		return failure
	} else {
		instrument := p.graph.Term(node)
		o.constraint, err = p.addInstrument(o.Line, o.node, symbol{instrument.Op, instrument.Index})
		p.name(node)
	}
	if err == nil {
		o.column = o.constraint.target
	}
	return err
}

// name notes the symbols that a reader will want to see. The parameters in a formula are not among them.
func (p *plan) name(n expr.Node) {
	leaves := p.graph.Leaves(n, expr.Endo, expr.Exo)
	if t := p.graph.Term(n); t.Op == expr.Param {
		leaves = append(leaves, t)
	}
	for _, t := range leaves {
		if s := (symbol{t.Op, t.Index}); !slices.Contains(p.named, s) {
			p.named = append(p.named, s)
		}
	}
}
