package matlab

import (
	"fmt"
	"slices"
	"strings"

	"dsgo/model"
)

// A statement's kind is a keyword or one of: expression, assign, hook, and bad for what could not be parsed.
type statement struct {
	kind     string
	pos      model.Pos
	targets  []*node
	value    *node
	branches []branch
	hook     int
	first    string // of a bad statement, its first word
}

// A branch is a body with its condition, which is nil for else, otherwise and the like.
type branch struct {
	condition *node
	body      []statement
}

type function struct {
	name            string
	inputs, outputs []string
	body            []statement
	program         *Program
}

// A Program is a parsed script, or file of functions.
type Program struct {
	body      []statement
	functions []*function
}

type parser struct {
	tokens     []token
	at         int
	bad        bool // the statement at hand cannot be parsed
	nesting    int
	operations int
	program    *Program
	err        error
}

// Parse reads a program. Only a fault in the nesting of its blocks is an error: a statement that cannot be parsed is
// judged when it is reached.
func Parse(chunks []Chunk) (*Program, error) {
	p := &parser{tokens: lex(chunks), program: &Program{}}
	if len(p.tokens) > maxTokens {
		return nil, &model.Error{Pos: p.tokens[maxTokens].pos, Message: fmt.Sprintf("the MATLAB has more than %d words and signs, which is dsgo's limit", maxTokens)}
	}
	for p.token().kind != endOfInput && p.err == nil {
		p.program.body = append(p.program.body, p.body()...)
		if t := p.token(); t.text == "function" {
			p.function()
		} else if t.kind == keyword && !p.acceptEnd() { // old files have a spare end after a block
			p.fail(t.pos, "this "+t.text+" belongs to no open block")
		}
	}
	return p.program, p.err
}

func (p *parser) token() token     { return p.tokens[p.at] }
func (p *parser) is(s string) bool { return p.token().kind == mark && p.token().text == s }

func (p *parser) accept(s string) bool {
	if t := p.token(); t.text != s || t.kind != mark && t.kind != keyword {
		return false
	}
	p.at++
	return true
}

func (p *parser) expect(s string) { p.bad = !p.accept(s) || p.bad }

func (p *parser) name() string {
	t := p.token()
	if t.kind != word {
		p.bad = true
		return ""
	}
	p.at++
	return t.text
}

func (p *parser) fail(pos model.Pos, message string) {
	if p.err == nil {
		p.err = &model.Error{Pos: pos, Message: message}
	}
	p.at = len(p.tokens) - 1
}

func (p *parser) acceptEnd() bool {
	t := p.token()
	return t.kind == keyword && strings.HasPrefix(t.text, "end") && p.accept(t.text)
}

func (p *parser) atStatementEnd() bool {
	kind := p.token().kind
	return kind == separator || kind == keyword || kind == endOfInput
}

func (p *parser) skipStatement() {
	for !p.atStatementEnd() {
		p.at++
	}
}

var openers = []string{"if", "for", "parfor", "while", "switch", "try"}

// body reads statements up to a keyword that closes or divides a block.
func (p *parser) body() (body []statement) {
	for {
		t := p.token()
		s := statement{kind: t.text, pos: t.pos}
		switch {
		case t.kind == separator:
			p.at++
			continue
		case t.kind == hook:
			s.kind, s.hook = "hook", t.hook
			p.at++
		case p.accept("break") || p.accept("continue") || p.accept("return"):
		case t.kind == keyword && slices.Contains(openers, t.text):
			p.at++
			p.block(&s)
		case t.kind == keyword || t.kind == endOfInput:
			return body
		default:
			p.simple(&s)
		}
		body = append(body, s)
	}
}

func (p *parser) simple(s *statement) {
	p.bad, p.operations = false, 0
	s.kind, s.first, s.value = "expression", p.token().text, p.expression()
	if op := p.token().text; !p.bad && (p.accept("=") || p.accept("+=") || p.accept("-=") || p.accept("*=") || p.accept("/=")) {
		s.kind, s.targets = "assign", []*node{s.value}
		if s.value.op == "matrix" {
			s.targets = s.value.args[0].args
		}
		if s.value = p.formula(); !p.atStatementEnd() {
			p.leftOver(s)
		} else if op != "=" && len(s.targets) == 1 {
			s.value = &node{op: op[:1], args: []*node{s.targets[0], s.value}}
		}
		if len(s.targets) == 0 || slices.ContainsFunc(s.targets, func(n *node) bool { return n.root() == "" }) {
			s.kind = "bad"
		}
	} else if p.bad || !p.atStatementEnd() {
		s.kind = "bad"
	}
	p.skipStatement()
}

// leftOver handles what is left over after an assignment's value. Unless that holds a second assignment, only the value is lost.
func (p *parser) leftOver(s *statement) {
	for s.value = (&node{op: "bad"}); !p.atStatementEnd(); p.at++ {
		if p.is("=") {
			s.kind = "bad"
		}
	}
}

// formula reads an expression. One that cannot be parsed is skipped, and has an unknown value.
func (p *parser) formula() *node {
	p.bad, p.operations = false, 0
	n := p.expression()
	if p.bad {
		p.skipStatement()
		return &node{op: "bad"}
	}
	return n
}

func (p *parser) block(s *statement) {
	p.nesting++
	defer func() { p.nesting-- }()
	if p.nesting > maxNesting/2 {
		p.fail(s.pos, fmt.Sprintf("blocks are nested more than %d deep, which is dsgo's limit", maxNesting/2))
	}
	add := func(condition *node) { s.branches = append(s.branches, branch{condition, p.body()}) }
	switch s.kind {
	case "if":
		for add(p.formula()); p.accept("elseif"); {
			add(p.formula())
		}
		if p.accept("else") {
			add(nil)
		}
	case "while":
		add(p.formula())
	case "switch":
		s.value = p.formula()
		for p.body(); p.accept("case"); {
			add(p.formula())
		}
		if p.accept("otherwise") {
			add(nil)
		}
	case "try":
		if add(nil); p.accept("catch") {
			if p.token().kind == word && p.tokens[p.at+1].kind == separator {
				s.targets = []*node{p.primary()}
			}
			add(nil)
		}
	default:
		parenthesised := p.accept("(")
		s.kind, s.targets = "for", []*node{{op: "name", name: p.name()}}
		p.accept("=")
		if s.value = p.formula(); parenthesised {
			p.accept(")")
		}
		add(nil)
	}
	if !p.acceptEnd() {
		p.fail(s.pos, "this MATLAB "+s.kind+" has no end")
	}
}

func (p *parser) function() {
	p.at++
	header := statement{pos: p.token().pos}
	p.simple(&header)
	f := &function{name: header.value.root(), program: p.program}
	if header.kind == "bad" || f.name == "" {
		p.fail(header.pos, "dsgo cannot read this function's first line")
		return
	}
	for _, output := range header.targets {
		f.outputs = append(f.outputs, output.root())
	}
	if header.value.op == "()" {
		for _, input := range header.value.args[1:] {
			f.inputs = append(f.inputs, input.root())
		}
	}
	f.body = p.body()
	p.acceptEnd()
	p.program.functions = append(p.program.functions, f)
}
