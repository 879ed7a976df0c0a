// Package recipe builds observables from other data files, by the formulas in a small text file:
//
//	read "gdp.csv" as gdp
//	sample 2000Q1 to 2019Q4
//	dy_obs = 100 * diff(log(gdp))
package recipe

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"dsgo/internal/files/text"
	"dsgo/internal/series/frame"
)

// The limits of a recipe.
const (
	maxSize  = 1 << 20 // bytes
	maxDepth = 100     // of brackets
	maxWork  = 50_000_000
)

var readLine = regexp.MustCompile(`(?m)^[ \t]*read[ \t]+["']`)

// Is reports whether a text is a recipe: it has a line that reads a source.
func Is(source string) bool { return readLine.MatchString(source[:min(len(source), 1<<16)]) }

// An Opener reads a source, by its path as the recipe gives it.
type Opener func(path string, choices frame.Choices) (*frame.Frame, error)

// A scope holds what a recipe has read and defined so far.
type scope struct {
	open     Opener
	choices  frame.Choices
	sources  []source
	defined  map[string]value
	outputs  []output
	sample   *span
	decimals int // to round to; negative for none
	out      *frame.Frame

	current     string // the name being defined
	depth, work int
}

type output struct {
	name string
	line int
	series
}

// Run follows a recipe. The choices hold for each source, but for the sheet and range.
func Run(source string, choices frame.Choices, open Opener) (*frame.Frame, error) {
	if len(source) > maxSize {
		return nil, errors.New("the recipe is past the limit of 1 MB")
	}
	statements, err := scan(source)
	if err != nil {
		return nil, err
	}
	choices.Sheet, choices.Range, choices.Series = "", "", nil
	sc := &scope{open: open, choices: choices, defined: map[string]value{}, decimals: -1, out: &frame.Frame{}}
	// Means and trends depend on the sample, so it holds wherever it stands.
	for _, definitions := range []bool{false, true} {
		for _, statement := range statements {
			if isDefinition(statement) == definitions {
				if err := sc.statement(statement); err != nil {
					return nil, &frame.LineError{Line: statement[0].line, Err: err}
				}
			}
		}
	}
	return sc.table()
}

func isDefinition(t tokens) bool {
	return t[1].text == "=" || !slices.Contains([]string{"read", "sample", "round"}, t[0].text)
}

func (sc *scope) statement(t tokens) (err error) {
	switch {
	case isDefinition(t):
		err = sc.define(&t)
	case t.accept("read"):
		err = sc.read(&t)
	case t.accept("sample"):
		err = sc.setSample(&t)
	case t.accept("round"):
		if sc.decimals, err = strconv.Atoi(t.next().text); err != nil || sc.decimals < 0 || sc.decimals > 20 {
			return errors.New("round takes a number of decimals from 0 to 20")
		}
	default:
		return fmt.Errorf("a line cannot start with %s", t.peek())
	}
	if err == nil && t.peek().kind != endToken {
		return fmt.Errorf("expected the end of the line, but found %s", t.peek())
	}
	return err
}

func (sc *scope) setSample(t *tokens) error {
	if sc.sample != nil {
		return errors.New("the sample is set twice")
	}
	from, fromErr := parseDate(t.next())
	_ = t.accept("to") || t.accept(":") || t.accept(",") || t.accept("-")
	to, toErr := parseDate(t.next())
	if fromErr != nil || toErr != nil || from.Frequency != to.Frequency {
		return errors.New("a sample is two dates of one kind, like: sample 2000Q1 to 2019Q4")
	}
	if to.N < from.N {
		return fmt.Errorf("the sample ends in %s, before it starts", to)
	}
	sc.sample = &span{from, to}
	return nil
}

func (sc *scope) define(t *tokens) error {
	line := t.peek().line
	helper := (*t)[1].text != "=" && t.accept("let")
	name := t.next()
	if name.kind != nameToken || !t.accept("=") {
		return fmt.Errorf("cannot read a line that starts with %s\n"+
			"  a line is read \"FILE\", sample FROM to TO, round N, NAME = FORMULA or let NAME = FORMULA", name)
	}
	if _, again := sc.defined[name.text]; again {
		return fmt.Errorf("%s is defined twice\n  give each step a name of its own", text.Quote(name.text))
	}
	sc.current = name.text
	v, err := sc.sum(t)
	if err != nil {
		return err
	}
	sc.defined[name.text] = v
	if helper {
		return nil
	}
	s, ok := v.(series)
	if !ok {
		return fmt.Errorf("%s is not a series\n  write 'let' before it to use it in other lines only", text.Quote(name.text))
	}
	sc.outputs = append(sc.outputs, output{name.text, line, s})
	return nil
}
