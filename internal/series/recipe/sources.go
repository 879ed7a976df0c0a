package recipe

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"dsgo/internal/files/text"
	"dsgo/internal/series/calendar"
	"dsgo/internal/series/frame"
)

type source struct {
	path, alias string
	*frame.Frame
}

// read carries out: read "FILE" [as NAME] [OPTION = VALUE]...
func (sc *scope) read(t *tokens) error {
	path := t.next()
	if path.kind != textToken {
		return fmt.Errorf("expected a file's name in quotes, but found %s", path)
	}
	s, choices := source{path: path.text}, sc.choices
	for t.accept(","); t.peek().kind == nameToken; t.accept(",") {
		option := t.next().text
		if option == "as" {
			alias := t.next()
			if alias.kind != nameToken || sc.source(alias.text) != nil {
				return fmt.Errorf("expected a new name after 'as', but found %s", alias)
			}
			s.alias = alias.text
			continue
		}
		if t.accept("-") {
			option += "-" + t.next().text
		}
		if err := t.expect("="); err != nil {
			return err
		}
		if err := choices.Set(strings.ReplaceAll(option, "_", "-"), t.next().text); err != nil {
			return err
		}
	}
	if t.peek().kind != endToken {
		return fmt.Errorf("expected an option, but found %s\n  put a value such as \"B2:D80\" in quotes", t.peek())
	}
	var err error
	if s.Frame, err = sc.open(s.path, choices); err != nil {
		return err
	}
	for _, note := range s.Notes {
		sc.out.Note(s.path + ": " + note)
	}
	sc.sources = append(sc.sources, s)
	return nil
}

func (sc *scope) source(alias string) *source {
	if i := slices.IndexFunc(sc.sources, func(s source) bool { return s.alias == alias }); i >= 0 {
		return &sc.sources[i]
	}
	return nil
}

// lookUp finds what a bare name means: an earlier line, a source's only series, or a series of any source.
func (sc *scope) lookUp(name string) (value, error) {
	if v, ok := sc.defined[name]; ok {
		return v, nil
	}
	if s := sc.source(name); s != nil {
		if len(s.Names) == 1 {
			return sc.column(s, 0)
		}
		return nil, fmt.Errorf("%s has %d series: %s\n  choose one by its name or a part of it, like %s[%q]", s.path, len(s.Names),
			text.List(s.Names), name, text.Shorten(s.Names[0], 30))
	}
	var found *source
	var column int
	for i, s := range sc.sources {
		if err := sc.spend(len(s.Names)); err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(s.Names, func(n string) bool { return strings.EqualFold(n, name) }) {
			continue
		}
		if found != nil {
			return nil, fmt.Errorf("%s is in both %s and %s\n"+
				"  read one of them 'as NAME', and write NAME.%s", text.Quote(name), found.path, s.path, name)
		}
		var err error
		if column, err = frame.Find(s.Names, name); err != nil {
			return nil, err
		}
		found = &sc.sources[i]
	}
	if found == nil {
		known := slices.Sorted(maps.Keys(sc.defined))
		for _, s := range sc.sources {
			known = append(append(known, s.alias), s.Names...)
		}
		_, err := frame.Find(slices.DeleteFunc(known, func(n string) bool { return n == "" || strings.EqualFold(n, name) }), name)
		return nil, err
	}
	return sc.column(found, column)
}

// choose finds the series of a source that has a name, or else the only one whose name holds all the parts.
func (sc *scope) choose(alias string, parts []string) (value, error) {
	s := sc.source(alias)
	if s == nil {
		return nil, fmt.Errorf("no source is named %s\n  name one like this: read \"FILE\" as %s", text.Quote(alias), alias)
	}
	if err := sc.spend(20 * len(s.Names) * len(parts)); err != nil {
		return nil, err
	}
	i, err := frame.Find(s.Names, strings.Join(parts, ", "))
	if err == nil {
		return sc.column(s, i)
	}
	var matches []string
	for j, name := range s.Names {
		folded := text.Fold(name)
		if !slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(folded, text.Fold(part)) }) {
			i, matches = j, append(matches, name)
		}
	}
	switch len(matches) {
	case 0:
		return nil, fmt.Errorf("%s: %w", s.path, err)
	case 1:
		return sc.column(s, i)
	}
	return nil, fmt.Errorf("%d series of %s match %s: %s\n  give more of the name, or several parts of it", len(matches), s.path,
		text.Quote(strings.Join(parts, ", ")), text.List(matches))
}

func (sc *scope) column(s *source, i int) (value, error) {
	whole := span{s.Dates[0], s.Dates[len(s.Dates)-1]}
	if whole.first.Frequency != calendar.Daily {
		return series{first: whole.first, values: s.Columns[i]}, nil
	}
	days, err := sc.newSeries(whole)
	for row, d := range s.Dates {
		if err == nil {
			days.values[d.N-whole.first.N] = s.Columns[i][row]
		}
	}
	return days, err
}
