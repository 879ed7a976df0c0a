package syntax

import (
	"slices"
	"strings"
)

func (p *parser) declaration(head Head) *Declaration {
	d := &Declaration{At: head.At, Keyword: head.Keyword}
	if p.accept("(") {
		p.trendOptions(d)
	}
	if strings.HasSuffix(d.Keyword, "trend_var") && d.Trend == nil {
		p.failAt(d.Pos, d.Keyword+" needs a growth factor", "write, for example: trend_var(growth_factor=g) A;")
	}
	for p.more() {
		if p.accept(",") {
			continue
		}
		if p.endsDeclaration() && len(d.Names) > 0 {
			p.supplySemicolon("the " + d.Keyword + " list")
			break
		}
		name := Declared{Name: p.name()}
		if p.token.Kind == TeX {
			name.TeX = p.token.Text
			p.next()
		}
		if p.is("=") {
			p.failAt(name.Pos, "syntax error: a value is given to "+name.Text+" inside a declaration",
				"the semicolon that ends the "+d.Keyword+" list may be missing")
		}
		if p.accept("(") {
			for _, tag := range p.tags(")") {
				if tag.Key == "long_name" {
					name.LongName = tag.Value
				}
			}
		}
		p.declared[name.Text] = true
		d.Names = append(d.Names, name)
	}
	p.finish()
	return d
}

// reserved holds the commands, besides blocks, whose names nobody would declare. A parameter may well be called data.
var reserved = strings.Fields("var varexo varexo_det parameters predetermined_variables trend_var log_trend_var model_local_variable" +
	" external_function change_type varobs stoch_simul load_params_and_steady_state")

// endsDeclaration reports whether the current token must start a statement, and so cannot be a name in a list.
func (p *parser) endsDeclaration() bool {
	command := p.atKeyword()
	return command != nil && command.Name == p.token.Text && (command.Block && p.startsLine() || slices.Contains(reserved, command.Name))
}

func (p *parser) trendOptions(d *Declaration) {
	for p.more() && !p.is(")") {
		option := p.name()
		switch key := strings.ToLower(option.Text); d.Keyword + " " + key {
		case "var log":
			d.Log = true
		case "var deflator", "var log_deflator", "trend_var growth_factor", "log_trend_var log_growth_factor":
			p.expect("=")
			d.Trend, d.Additive = p.expression(), strings.HasPrefix(key, "log_")
		default:
			p.failAt(option.Pos, d.Keyword+" has no option "+option.Text)
		}
		p.accept(",")
	}
	p.expect(")")
}

// tags reads key='value' items, and the mark that closes them.
func (p *parser) tags(closer string) []Tag {
	var tags []Tag
	for p.more() && !p.is(closer) {
		tags = append(tags, p.tag())
		p.accept(",")
	}
	p.expect(closer)
	return tags
}

func (p *parser) tag() Tag {
	key := p.name()
	tag := Tag{At: key.At, Key: strings.ToLower(key.Text)}
	if !p.accept("=") {
		return tag
	} else if p.token.Kind != String {
		p.expected("text in quotes")
		return tag
	}
	tag.Value = p.token.Text
	p.next()
	return tag
}

// declareInline records a name that the model block declares. The declaration lands before the block.
func (p *parser) declareInline(keyword string, name Name) {
	p.declared[name.Text] = true
	p.statements = append(p.statements, &Declaration{At: name.At, Keyword: keyword, Names: []Declared{{Name: name}}})
}
