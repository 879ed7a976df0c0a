package syntax

func (p *parser) values(head Head) *Values {
	v := &Values{Head: head}
	p.block(head, func() {
		v.Lines = append(v.Lines, p.assignment(head.Keyword == "histval" || head.Keyword == "filter_initial_state"))
	})
	return v
}

func (p *parser) assignment(dated bool) Assignment {
	a := Assignment{At: p.here()}
	if p.accept("[") {
		for a.Names = []Name{p.name()}; p.more() && !p.is("]"); {
			p.accept(",")
			a.Names = append(a.Names, p.name())
		}
		p.expect("]")
	} else {
		a.Names = []Name{p.name()}
	}
	if dated {
		p.expect("(")
		a.Period = p.integer()
		p.expect(")")
	}
	p.expect("=")
	a.Value = p.expression()
	return a
}

func (p *parser) trends(head Head) *Values {
	v := &Values{Head: head}
	p.block(head, func() {
		line := Assignment{At: p.here(), Names: []Name{p.name()}}
		p.expect("(")
		line.Value = p.expression()
		p.expect(")")
		v.Lines = append(v.Lines, line)
	})
	return v
}
