package syntax

import "dsgo/model"

// ParseExpression reads an expression that stands outside any model file, such as on the command line.
func ParseExpression(source string, pos model.Pos) (*Expr, error) {
	p := &parser{declared: map[string]bool{}}
	p.scanner = scanner{source: source, place: func(int) model.Pos { return pos }, report: p.failAt}
	p.next()
	e := p.expression()
	if p.token.Kind != EndOfFile {
		p.expected("an operator")
	}
	return e, p.problems.Err()
}
