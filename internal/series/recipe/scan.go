package recipe

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"dsgo/internal/files/text"
	"dsgo/internal/series/frame"
)

type tokenKind uint8

const (
	endToken tokenKind = iota // of a statement
	dateToken
	numberToken
	nameToken
	textToken
	signToken
)

type token struct {
	kind tokenKind
	text string
	line int
}

func (t token) String() string {
	if t.kind == endToken {
		return "the end of the line"
	}
	return text.Quote(t.text)
}

// The patterns, by kind of token. The first is for what lies between tokens.
var patterns = [...]*regexp.Regexp{
	endToken:    regexp.MustCompile(`^[ \t\r\x{a0}]+`),
	dateToken:   regexp.MustCompile(`^\d{4}(?:-?[QqHhMm]\d+|-\d\d(?:-\d\d)?)\b`),
	numberToken: regexp.MustCompile(`^(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?`),
	nameToken:   regexp.MustCompile(`^[\pL_][\pL\d_]*`),
	textToken:   regexp.MustCompile(`^(?:"[^"\n]*"|'[^'\n]*')`),
	signToken:   regexp.MustCompile(`^[-+*/^=(),.:\[\];\n]`),
}

// scan cuts a recipe into statements. One ends with its line, unless a bracket is open.
func scan(source string) (statements [][]token, err error) {
	var current []token
	line, open := 1, 0
	for source += "\n"; source != ""; {
		t, ok := match(source, line)
		if !ok {
			r, _ := utf8.DecodeRuneInString(source)
			if r == '"' || r == '\'' {
				return nil, faultAt(line, "a quotation mark is not closed")
			}
			return nil, faultAt(line, fmt.Sprintf("%q has no meaning in a recipe", r))
		}
		source = source[len(t.text):]
		if t.text == "\n" {
			line++
		}
		switch {
		case t.kind == endToken, t.text == "\n" && open > 0:
		case t.text == "\n" || t.text == ";":
			if len(current) > 0 {
				statements = append(statements, append(current, token{line: t.line}))
			}
			current, open = nil, 0
		case t.kind == textToken:
			t.text = t.text[1 : len(t.text)-1]
			current = append(current, t)
		default:
			open += strings.Count("([", t.text) - strings.Count(")]", t.text)
			current = append(current, t)
		}
	}
	if len(current) > 0 {
		return nil, faultAt(current[0].line, "a bracket is not closed")
	}
	return statements, nil
}

const maxToken = 1000

func match(source string, line int) (token, bool) {
	head := source[:min(len(source), maxToken)] // the matcher's cost grows with its input
	if source[0] == '#' || source[0] == '%' || strings.HasPrefix(source, "//") {
		return token{endToken, source[:strings.IndexByte(source, '\n')], line}, true
	}
	for kind, pattern := range patterns {
		if s := pattern.FindString(head); s != "" {
			return token{tokenKind(kind), s, line}, true
		}
	}
	return token{}, false
}

func faultAt(line int, message string) error {
	return &frame.LineError{Line: line, Err: errors.New(message)}
}

// tokens is what is left of a statement. Its last token is the end, which is never used up.
type tokens []token

func (t *tokens) peek() token { return (*t)[0] }

func (t *tokens) next() token {
	first := t.peek()
	if first.kind != endToken {
		*t = (*t)[1:]
	}
	return first
}

// accept uses up the next token if it is this sign or word.
func (t *tokens) accept(s string) bool {
	if next := t.peek(); next.text != s || next.kind == textToken {
		return false
	}
	t.next()
	return true
}

func (t *tokens) expect(s string) error {
	if !t.accept(s) {
		return fmt.Errorf("expected %q, but found %s", s, t.peek())
	}
	return nil
}
