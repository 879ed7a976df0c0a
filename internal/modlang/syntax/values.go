package syntax

func (p *parser) values(head Head) *Values {
	v := &Values{Head: head}
	p.block(head, func() {
		v.Lines = append(v.Lines, p.assignment(head.Keyword == "histval" || head.Keyword == "filter_initial_state"))
		p.checkOperator(v.Lines[len(v.Lines)-1], head.Keyword == "endval" && head.Option("learnt_in") != nil)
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
	if (p.is("+") || p.is("*")) && p.follower() == '=' {
		a.Op = p.token.Text
		p.next()
	}
	p.expect("=")
	a.Value = p.expression()
	return a
}

func (p *parser) checkOperator(a Assignment, allowed bool) {
	if a.Op != "" && !allowed {
		p.failAt(a.Pos, "syntax error: "+a.Op+"= belongs only in endval(learnt_in=...)")
	}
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
