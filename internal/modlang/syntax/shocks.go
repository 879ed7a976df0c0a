package syntax

import "fmt"

func (p *parser) shocks(head Head) *Shocks {
	s := &Shocks{Head: head}
	p.block(head, func() { s.Entries = append(s.Entries, p.shock()) })
	return s
}

func (p *parser) shock() Shock {
	s := Shock{At: p.here(), Kind: Variance}
	if p.acceptKeyword("corr") {
		s.Kind = Correlation
	} else if !p.acceptKeyword("var") {
		p.expected(`"var", "corr" or "end"`)
		return s
	}
	s.Name = p.name()
	if p.accept(",") || s.Kind == Correlation {
		s.Kind, s.Other = max(s.Kind, Covariance), p.name()
	}
	if s.Kind != Variance || p.is("=") {
		p.expect("=")
		s.Values = []*Expr{p.expression()}
		return s
	}
	p.expect(";")
	switch {
	case p.acceptKeyword("stderr"):
		s.Kind, s.Values = Deviation, []*Expr{p.expression()}
	case p.acceptKeyword("periods"):
		p.path(&s)
	default:
		p.expected(`"stderr" or "periods"`)
	}
	return s
}

func (p *parser) path(s *Shock) {
	s.Kind = Path
	for p.more() {
		if p.accept(",") {
			continue
		}
		at, from := p.here(), p.integer()
		span := Span{from, from}
		if p.accept(":") {
			span.To = p.integer()
		}
		p.checkOrder(at, span)
		s.Periods = append(s.Periods, span)
	}
	p.expect(";")
	if !p.acceptKeyword("values") {
		p.expected(`"values"`)
	}
	if s.Values = p.items(";"); len(s.Values) != len(s.Periods) {
		p.failAt(s.Pos, fmt.Sprintf("%s has %d periods or ranges but %d values", s.Name.Text, len(s.Periods), len(s.Values)),
			"give one value for each, and put each expression in parentheses")
	}
}

func (p *parser) checkOrder(at At, span Span) {
	if span.To < span.From {
		p.failAt(at.Pos, fmt.Sprintf("the periods %d:%d run backwards", span.From, span.To))
	}
}

func (p *parser) sigmaE(head Head) *SigmaE {
	s := &SigmaE{At: head.At}
	p.expect("=")
	p.expect("[")
	for !p.failed {
		if row := p.items("]"); len(row) > 0 {
			s.Rows = append(s.Rows, row)
		}
		if !p.accept(";") {
			break
		}
	}
	p.expect("]")
	p.finish()
	return s
}

func (p *parser) groups(head Head) *Groups {
	g := &Groups{Head: head}
	p.block(head, func() {
		group := Group{Label: p.token.Text}
		if p.token.Kind == String {
			p.next()
		} else {
			p.name()
		}
		p.expect("=")
		for p.more() {
			if p.isKeyword("end") || p.token.Kind == String || p.token.Kind == Word && p.follower() == '=' {
				p.supplySemicolon("the shocks of the group " + group.Label)
			} else if !p.accept(",") {
				group.Shocks = append(group.Shocks, p.name())
			}
		}
		g.Groups = append(g.Groups, group)
	})
	return g
}
