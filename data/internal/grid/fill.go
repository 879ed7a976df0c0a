package grid

import (
	"fmt"
	"slices"
	"strings"

	"dsgo/data/internal/calendar"
	"dsgo/data/internal/frame"
	"dsgo/internal/text"
)

// fill puts the series' values in the frame, oldest first, with a row for every period.
func (t *table) fill(all []series) error {
	places, err := t.spread(len(all))
	if err != nil {
		return err
	}
	marks := &decimalMarks{table: t, ofColumn: map[int]byte{}}
	flagged := 0
	source := make([]int, len(t.out.Dates)) // the entry that filled each period, from 1
	for _, s := range all {
		clear(source)
		for _, entry := range s.entries {
			if other := source[places[entry]]; other > 0 {
				return t.fault(t.body[entry], t.time[0], fmt.Sprintf("the date %s is repeated: %s has it too\n  remove one of the two, or correct its date",
					t.dates[entry], t.rowName(t.body[other-1])))
			}
			source[places[entry]] = entry + 1
			flagged += rank(t.at(t.body[entry], s.column).flagged)
		}
		values, err := t.readSeries(s, places, marks)
		switch {
		case err == nil:
			t.out.Add(s.name, values)
		case !t.choices.Spares(s.name):
			return err
		}
	}
	if flagged > 0 {
		t.out.Note(fmt.Sprintf("flags, such as p for provisional, were dropped from %d of the values", flagged))
	}
	return nil
}

func (t *table) readSeries(s series, places []int, marks *decimalMarks) ([]float64, error) {
	decimal, err := marks.of(s.column)
	if err != nil {
		return nil, err
	}
	values := frame.Missing(len(t.out.Dates))
	for _, entry := range s.entries {
		row := t.body[entry]
		c := t.at(row, s.column)
		x, ok := c.under(decimal)
		switch {
		case ok:
			values[places[entry]] = x
		case c.isNumber():
			return nil, t.fault(row, s.column, fmt.Sprintf("%s is not a number where the decimal mark is %q\n  correct it, or see --decimal", text.Quote(c.text), decimal))
		case c.isText():
			return nil, t.notANumber(row, s.column)
		}
	}
	return values, nil
}

// spread sets the frame's dates, and returns the place among them of each row of the body.
// Days are not filled in, since markets close.
func (t *table) spread(series int) ([]int, error) {
	present := calendar.Distinct(t.dates)
	first, last := present[0], present[len(present)-1]
	periods := len(present)
	if first.Frequency != calendar.Daily {
		periods = last.N - first.N + 1
	}
	if periods*series > frame.MaxCells {
		return nil, frame.ErrTooManyCells
	}
	t.out.Dates = present
	if periods > len(present) {
		t.out.Dates = calendar.Sequence(first, periods)
		var gaps []string
		for i := 1; i < len(present); i++ {
			if from, to := present[i-1].Add(1), present[i].Add(-1); from == to {
				gaps = append(gaps, from.String())
			} else if from.N < to.N {
				gaps = append(gaps, fmt.Sprintf("%s to %s", from, to))
			}
		}
		t.out.Note("skipped in the file, and so missing: " + text.List(gaps))
	}
	places := make([]int, len(t.dates))
	for i, d := range t.dates {
		places[i], _ = slices.BinarySearchFunc(t.out.Dates, d, func(a, b calendar.Date) int { return a.N - b.N })
	}
	return places, nil
}

// decimalMarks works out each column's decimal mark: from its own numbers, else from the other columns',
// else from the delimiter.
type decimalMarks struct {
	*table
	ofColumn map[int]byte
	ofFile   *evidence
}

// evidence counts the numbers that allow one decimal mark only.
type evidence struct{ points, commas int }

func (m *decimalMarks) weigh(column int, e *evidence) (doubtful int) {
	doubtful = -1
	for _, row := range m.body {
		k := m.at(row, column).kind
		e.points, e.commas = e.points+rank(k == point), e.commas+rank(k == comma)
		if k == either && doubtful < 0 {
			doubtful = row
		}
	}
	return doubtful
}

func (m *decimalMarks) of(column int) (mark byte, err error) {
	if m.ofColumn[column] == 0 {
		m.ofColumn[column], err = m.find(column)
	}
	return m.ofColumn[column], err
}

func (m *decimalMarks) find(column int) (byte, error) {
	var own evidence
	doubtful := m.weigh(column, &own)
	switch {
	case m.choices.Decimal != 0:
		return m.choices.Decimal, nil
	case own.commas > own.points:
		return ',', nil
	case own.points > 0 || doubtful < 0:
		return '.', nil
	}
	if m.ofFile == nil {
		m.ofFile = &evidence{}
		for _, other := range m.values {
			m.weigh(other, m.ofFile)
		}
	}
	example := m.at(doubtful, column).text
	hasComma, unknown := strings.Contains(example, ","), *m.ofFile == evidence{}
	switch {
	case m.ofFile.commas == 0 && m.ofFile.points > 0, unknown && !hasComma && m.Delimiter != ';':
		return '.', nil
	case m.ofFile.points == 0 && m.ofFile.commas > 0:
		return ',', nil
	case unknown && hasComma && m.Delimiter == ';':
		m.ofFile.commas++
		m.out.Note(fmt.Sprintf("the comma in %s is taken as a decimal mark, as is usual between semicolons; if it parts thousands, give --decimal point", text.Quote(example)))
		return ',', nil
	}
	return 0, m.fault(doubtful, column, fmt.Sprintf("%s is ambiguous: its mark could be the decimal one or part thousands\n  name the decimal mark with --decimal point or --decimal comma", text.Quote(example)))
}
