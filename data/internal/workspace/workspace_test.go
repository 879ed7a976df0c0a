package workspace

import (
	"fmt"
	"strings"
	"testing"

	"dsgo/internal/files/matfile"
	"dsgo/internal/series/frame"
)

func matrix(name string, columns int, values ...float64) matfile.Variable {
	return matfile.Variable{Name: name,
		Value: matfile.Value{Class: matfile.Numeric, Dims: []int{len(values) / columns, columns}, Real: values}}
}

func TestDatesAndSeries(t *testing.T) {
	y := matrix("y", 1, 1, 2, 3)
	for _, c := range []struct {
		variables  []matfile.Variable
		want, note string
	}{
		{[]matfile.Variable{matrix("year", 1, 2000, 2001), matrix("m", 2, 1, 2, 3, 4)}, "[2000 2001] [m_1 m_2] [[1 2] [3 4]]", ""},
		{[]matfile.Variable{matrix("date", 1, 36526, 36617, 36708), y}, "[2000Q1 2000Q2 2000Q3] [y] [[1 2 3]]", "Excel's days"},
		{[]matfile.Variable{matrix("year", 1, 2000, 2001, 2003), y}, "[1 2 3] [year y] [[2000 2001 2003] [1 2 3]]", "skips"},
		{[]matfile.Variable{matrix("date", 3, 2000, 2000, 2000, 1, 4, 7, 1, 1, 1), y}, "[2000Q1 2000Q2 2000Q3] [y] [[1 2 3]]", ""},
		{[]matfile.Variable{{Name: "dates"}, y}, "[1 2 3] [y] [[1 2 3]]", "datenum(dates)"},
	} {
		f, err := Table(c.variables, frame.Choices{})
		if err != nil || fmt.Sprint(f.Dates, f.Names, f.Columns) != c.want || !strings.Contains(fmt.Sprint(f.Notes), c.note) {
			t.Errorf("got %v, %v; want %s with a note of %q", f, err, c.want, c.note)
		}
	}
}
