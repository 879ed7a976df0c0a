package syntax

import (
	"slices"
	"strings"
)

// constraints reads occbin_constraints. Each line's name is its keyword, in lower case.
func (p *parser) constraints(head Head) *Values {
	v := &Values{Head: head}
	p.block(head, func() {
		keyword := Name{p.here(), strings.ToLower(p.token.Text)}
		if !slices.ContainsFunc([]string{"name", "bind", "relax", "error_bind", "error_relax"}, p.acceptKeyword) {
			p.expected(`"name", "bind", "relax" or "end"`)
			return
		}
		line := Assignment{At: keyword.At, Names: []Name{keyword}}
		switch {
		case keyword.Text != "name":
			line.Value = p.expression()
		case p.token.Kind == String:
			line.Value = &Expr{At: p.here(), Kind: Quoted, Name: p.token.Text}
			p.next()
		default:
			p.expected("the constraint's name in quotes")
		}
		v.Lines = append(v.Lines, line)
	})
	return v
}
