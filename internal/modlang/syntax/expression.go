package syntax

import (
	"fmt"
	"math"
	"strings"

	"dsgo/model"
)

// precedence of the binary operators but ^, which binds tighter than a sign. All group to the left.
var precedence = map[string]int{"==": 1, "!=": 1, "<": 2, ">": 2, "<=": 2, ">=": 2, "+": 3, "-": 3, "*": 4, "/": 4}

func (p *parser) expression() *Expr { return p.binary(1) }

func (p *parser) node(at At, kind ExprKind, name string, args ...*Expr) *Expr {
	e := &Expr{At: at, Kind: kind, Name: name, Args: args}
	for _, arg := range args {
		e.Height = max(e.Height, arg.Height+1)
	}
	if e.Height > MaxHeight {
		p.failAt(at.Pos, fmt.Sprintf("this expression chains more than %d operations, which is dsgo's limit", MaxHeight))
	}
	return e
}

func (p *parser) binary(least int) *Expr {
	left := p.signed(p.power)
	for !p.failed && p.token.Kind == Mark && precedence[p.token.Text] >= least {
		at, op := p.here(), p.token.Text
		p.next()
		left = p.node(at, Operator, op, left, p.binary(precedence[op]+1))
	}
	return left
}

func (p *parser) signed(operand func() *Expr) *Expr {
	at := p.here()
	p.nesting++
	defer func() { p.nesting-- }()
	switch {
	case p.nesting > MaxNesting:
		p.failAt(at.Pos, fmt.Sprintf("this expression is nested more than %d deep, which is dsgo's limit", MaxNesting))
		return p.node(at, Number, "")
	case p.accept("-"):
		return p.node(at, Negate, "", p.signed(operand))
	case p.accept("+"):
		return p.signed(operand)
	}
	return operand()
}

func (p *parser) power() *Expr {
	base := p.operand()
	if !p.is("^") {
		return base
	}
	at := p.here()
	p.next()
	if p.is("-") || p.is("+") {
		return p.node(at, Operator, "^", base, p.signed(p.power))
	}
	power := p.node(at, Operator, "^", base, p.operand())
	if p.is("^") {
		p.failAt(p.here().Pos, "a^b^c is ambiguous", "write (a^b)^c or a^(b^c)")
	}
	return power
}

func (p *parser) operand() *Expr {
	at, token := p.here(), p.token
	switch {
	case token.Kind == Numeral:
		p.next()
		return &Expr{At: at, Value: token.Number()}
	case token.Kind == String:
		p.next()
		return p.node(at, Quoted, token.Text)
	case token.Kind == Word && (!p.isKeyword("end") || p.subscripts > 0):
		return p.reference()
	case p.accept("("):
		inner := p.expression()
		p.expect(")")
		return inner
	case p.accept("["):
		list := p.node(at, List, "", p.items("]")...)
		p.expect("]")
		return list
	}
	p.expected("a number, a name or \"(\"")
	return p.node(at, Number, "")
}

var inlineKinds = map[string]string{"e": "var", "x": "varexo", "p": "parameters"}

// reference reads a name and what is attached to it.
func (p *parser) reference() *Expr {
	name := p.name()
	if name.Text == "learnt_in" && !p.declared[name.Text] && p.accept("(") {
		return p.learntIn(name.At)
	}
	for p.is(".") && !p.failed && len(name.Text) < 1000 {
		p.next()
		name.Text += "." + p.name().Text
	}
	if p.accept("|") {
		kind := p.name()
		if inlineKinds[kind.Text] == "" {
			p.failAt(kind.Pos, "a name declared in an equation ends in |e, |x or |p")
		}
		p.declareInline(inlineKinds[kind.Text], name)
	}
	if !p.accept("(") {
		return p.symbol(name)
	}
	var args []*Expr
	for p.subscripts++; p.more() && !p.is(")"); {
		if len(args) > 0 && !p.accept(",") {
			break
		}
		args = append(args, p.expression())
	}
	p.subscripts--
	p.expect(")")
	if !strings.EqualFold(name.Text, "expectation") || p.declared[name.Text] {
		call := p.node(name.At, Call, name.Text, args...)
		for _, lag := range call.DistributedLags() {
			if p.count(); !p.failed {
				p.declareInline("parameters", Name{name.At, call.Coefficient(lag)})
			}
		}
		return call
	}
	var period int
	var whole bool
	if len(args) == 1 {
		period, whole = args[0].Integer()
	}
	if !whole {
		p.failAt(name.Pos, "EXPECTATION takes a whole number of periods", "write, for example: EXPECTATION(-1)(x(+1))")
	}
	p.expect("(")
	e := p.node(name.At, Expectation, "", p.expression())
	e.Value = float64(period)
	p.expect(")")
	return e
}

// learntIn reads the rest of learnt_in(2020Q1).x(-1).
func (p *parser) learntIn(at At) *Expr {
	period := p.period()
	p.expect(")")
	p.expect(".")
	e := p.node(at, Learnt, period.Date, p.signed(p.reference))
	e.Value = float64(period.Number)
	return e
}

func (p *parser) symbol(name Name) *Expr {
	switch {
	case p.declared[name.Text]:
	case strings.EqualFold(name.Text, "inf"):
		return &Expr{At: name.At, Value: math.Inf(1)}
	case strings.EqualFold(name.Text, "nan"):
		return &Expr{At: name.At, Value: math.NaN()}
	}
	return p.node(name.At, Symbol, name.Text)
}

// items reads signed operands set apart by spaces or commas, up to a semicolon or the closer.
func (p *parser) items(closer string) []*Expr {
	var items []*Expr
	for p.more() && !p.is(closer) {
		if !p.accept(",") {
			items = append(items, p.signed(p.operand))
		}
	}
	return items
}

// Integer returns the value of a whole number written with numerals, such as the -1 or 2-3 of a lag.
func (e *Expr) Integer() (int, bool) {
	value := e.constant()
	if value != math.Trunc(value) || math.Abs(value) > 1e9 {
		return 0, false
	}
	return int(value), true
}

func (e *Expr) constant() float64 {
	switch {
	case e.Kind == Number:
		return e.Value
	case e.Kind == Negate:
		return -e.Args[0].constant()
	case e.Kind == Operator && e.Name == "+":
		return e.Args[0].constant() + e.Args[1].constant()
	case e.Kind == Operator && e.Name == "-":
		return e.Args[0].constant() - e.Args[1].constant()
	case e.Kind == Operator && e.Name == "*":
		return e.Args[0].constant() * e.Args[1].constant()
	}
	return math.NaN()
}

func (p *parser) integer() int {
	e := p.signed(p.operand)
	value, whole := e.Integer()
	if !whole {
		p.failAt(e.Pos, "syntax error: expected a whole number")
	}
	return value
}

func loneParser(source string, pos model.Pos) *parser {
	p := &parser{declared: map[string]bool{}}
	p.scanner = scanner{source: source, place: func(int) model.Pos { return pos }, report: p.failAt}
	p.next()
	return p
}

// ParseExpression reads an expression that stands outside any model file, such as on the command line.
func ParseExpression(source string, pos model.Pos) (*Expr, error) {
	p := loneParser(source, pos)
	e := p.expression()
	if p.token.Kind != EndOfFile {
		p.expected("an operator")
	}
	return e, p.problems.Err()
}

// DistributedLags reads adl(x, 'name'), adl(x, 'name', n) or adl(x, 'name', [lags]). It gives nil for anything else.
func (e *Expr) DistributedLags() (lags []int) {
	if e.Kind != Call || !strings.EqualFold(e.Name, "adl") || len(e.Args) < 2 || len(e.Args) > 3 || e.Args[1].Kind != Quoted {
		return nil
	}
	if len(e.Args) == 2 {
		return []int{1}
	}
	if last, whole := e.Args[2].Integer(); whole && last <= MaxLag {
		for lag := range last {
			lags = append(lags, lag+1)
		}
		return lags
	}
	for _, item := range e.Args[2].Args {
		lag, whole := item.Integer()
		if !whole || e.Args[2].Kind != List {
			return nil
		}
		lags = append(lags, lag)
	}
	return lags
}

// Coefficient names the parameter that adl declares for a lag.
func (e *Expr) Coefficient(lag int) string { return fmt.Sprintf("%s_lag_%d", e.Args[1].Name, lag) }
