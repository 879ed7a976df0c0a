package matlab

import (
	"strconv"
	"strings"
)

// A node is part of an expression. Its op is an operator or one of: literal, name, all (a lone colon), range, negate,
// () {} and . (indexing args[0]), matrix and cell (of rows), handle, and lambda (parameters, then the body).
type node struct {
	op    string
	name  string
	value *Value
	args  []*node
}

// Limits on the shape of a program.
const (
	maxNesting = 200
	maxChain   = 10_000 // operators in one statement
)

func literal(v Value) *node { return &node{op: "literal", value: &v} }

// root returns the name at the base of an indexed expression, or "".
func (n *node) root() string {
	for n.op == "()" || n.op == "{}" || n.op == "." {
		n = n.args[0]
	}
	if n.op != "name" {
		return ""
	}
	return n.name
}

var levels = map[string]int{"||": 1, "&&": 2, "|": 3, "&": 4, "==": 5, "~=": 5, "<": 5, "<=": 5, ">": 5, ">=": 5, ":": 6,
	"+": 7, "-": 7, "*": 8, "/": 8, `\`: 8, ".*": 8, "./": 8, `.\`: 8}

func (p *parser) expression() *node { return p.binary(0) }

func (p *parser) chain(op string, args ...*node) *node {
	if p.operations++; p.operations > maxChain {
		p.bad = true
	}
	return &node{op: op, args: args}
}

func (p *parser) binary(above int) *node {
	left := p.prefixed(p.power)
	for !p.bad && p.token().kind == mark && levels[p.token().text] > above {
		op := p.token().text
		p.at++
		if left = p.chain(op, left, p.binary(levels[op])); op == ":" {
			if left.op = "range"; p.accept(":") {
				left.args = append(left.args, p.binary(levels[op]))
			}
		}
	}
	return left
}

func (p *parser) prefixed(operand func() *node) *node {
	p.nesting++
	defer func() { p.nesting-- }()
	switch {
	case p.bad || p.nesting > maxNesting:
		p.bad = true
		return literal(Value{})
	case p.accept("-"):
		return &node{op: "negate", args: []*node{p.prefixed(operand)}}
	case p.accept("+"):
		return p.prefixed(operand)
	case p.accept("~"):
		if p.is(",") || p.is("]") {
			return &node{op: "name", name: "~"}
		}
		return &node{op: "~", args: []*node{p.prefixed(operand)}}
	}
	return operand()
}

func (p *parser) power() *node {
	left := p.indexed()
	for !p.bad {
		if op := p.token().text; p.accept("^") || p.accept(".^") {
			left = p.chain(op, left, p.prefixed(p.indexed))
		} else if p.accept("'") {
			left = p.chain("'", left)
		} else {
			break
		}
	}
	return left
}

func (p *parser) indexed() *node {
	n := p.primary()
	for !p.bad {
		switch {
		case p.accept("("):
			n = p.chain("()", append([]*node{n}, p.arguments(")")...)...)
		case p.accept("{"):
			n = p.chain("{}", append([]*node{n}, p.arguments("}")...)...)
		case p.accept("."):
			if p.accept("(") {
				n = p.chain(".", n, p.expression())
				p.expect(")")
			} else {
				n = p.chain(".", n, literal(Text(p.name())))
			}
		default:
			return n
		}
	}
	return n
}

func (p *parser) arguments(closer string) (args []*node) {
	for !p.bad && !p.accept(closer) {
		if args != nil {
			p.expect(",")
		}
		if p.accept(":") {
			args = append(args, &node{op: "all"})
		} else {
			args = append(args, p.expression())
		}
	}
	return args
}

func (p *parser) primary() *node {
	switch t := p.token(); {
	case t.kind == numeral:
		p.at++
		x, _ := strconv.ParseFloat(strings.Replace(strings.ToLower(t.text), "d", "e", 1), 64)
		return literal(Scalar(x))
	case t.kind == quoted:
		p.at++
		return literal(Text(t.text))
	case p.accept("("):
		inner := p.expression()
		p.expect(")")
		return inner
	case p.accept("["):
		return p.rows("matrix", "]")
	case p.accept("{"):
		return p.rows("cell", "}")
	case p.accept("@"):
		if p.accept("(") {
			return &node{op: "lambda", args: append(p.arguments(")"), p.expression())}
		}
		return &node{op: "handle", name: p.name()}
	}
	return &node{op: "name", name: p.name()}
}

func (p *parser) rows(op, closer string) *node {
	n := &node{op: op, args: []*node{{}}}
	for operations := p.operations; !p.bad && !p.accept(closer); p.operations = operations {
		last := n.args[len(n.args)-1]
		if p.accept(";") {
			n.args = append(n.args, &node{})
		} else if !p.accept(",") {
			last.args = append(last.args, p.expression())
			p.bad = p.bad || !p.is(",") && !p.is(";") && !p.is(closer)
		}
	}
	return n
}
