package syntax

var tagKinds = map[string]string{"endogenous": "var", "exogenous": "varexo", "parameter": "parameters"}

func (p *parser) model(head Head) *Model {
	m := &Model{Head: head}
	p.block(head, func() { m.Equations = append(m.Equations, p.equation()) })
	return m
}

func (p *parser) equation() Equation {
	var equation Equation
	for !p.failed && p.accept("[") {
		equation.Tags = append(equation.Tags, p.tags("]")...)
		p.accept(";") // the manual's own example has one
	}
	for _, tag := range equation.Tags {
		if keyword := tagKinds[tag.Key]; keyword != "" {
			p.declareInline(keyword, Name{tag.At, tag.Value})
		}
	}
	equation.At = p.here()
	if p.accept("#") {
		equation.Local = p.name().Text
		p.expect("=")
		equation.Right = p.expression()
		return equation
	}
	equation.Left = p.expression()
	if p.accept("=") {
		equation.Right = p.expression()
	}
	return equation
}
