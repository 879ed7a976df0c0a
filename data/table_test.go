package data

import (
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestColumnsByName(t *testing.T) {
	table, err := New(nil, []string{"y", "Y", "Rate"}, [][]float64{{1}, {2}, {3}})
	must(t, err)
	for name, want := range map[string]float64{"y": 1, "Y": 2, "rate": 3} {
		if got, err := table.Column(name); err != nil || got[0] != want {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
	_, err = table.Column("Rat")
	wantError(t, err, `"Rat"`, "Rate")
}

func TestNewRefusesWhatIsNoTable(t *testing.T) {
	d, err := ParseDate("2000Q4")
	must(t, err)
	_, err = New([]Date{d.Add(1), d}, []string{"x"}, [][]float64{{1, 2}})
	wantError(t, err, "2000Q4 cannot follow 2001Q1")
	_, err = New([]Date{d}, []string{"x"}, [][]float64{{1, 2}})
	wantError(t, err, "2 values for 1 dates")
	_, err = New(nil, []string{"x", "x"}, [][]float64{{1}, {2}})
	wantError(t, err, "two series")
}

func TestSliceOfASlice(t *testing.T) {
	table, err := read(lines(clean), Options{})
	must(t, err)
	var out strings.Builder
	must(t, table.Slice(1, 3).Slice(0, 1).WriteArrow(&out))
	table, err = read(out.String(), Options{})
	wantTable(t, table, err, "date,y,r|2000Q1,,3")
}

func TestDates(t *testing.T) {
	for written, want := range map[string]float64{"2000Q2": 2000.25, "2000-07": 2000.5, "2000H2": 2000.5, "2000": 2000,
		"2000-07-02": 2000.5, "7": 7} {
		if d, err := ParseDate(written); err != nil || d.Year() != want || d.String() != written {
			t.Errorf("%s: got %v at %v, %v", written, d, d.Year(), err)
		}
	}
	for _, written := range []string{"2000Q5", "2000-13", "01/02/2000", "", "x"} {
		if d, err := ParseDate(written); err == nil {
			t.Errorf("%q was read as %v", written, d)
		}
	}
}

// No choice of values may be mistaken for dates, headings or another decimal mark.
func TestWhatIsWrittenReadsBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		first, _ := ParseDate(rapid.SampledFrom([]string{"1", "1990", "1990H2", "1990Q3", "1990-11", "1990-12-30"}).Draw(t, "first"))
		dates := make([]Date, rapid.IntRange(2, 9).Draw(t, "periods"))
		for i := range dates {
			dates[i] = first.Add(i)
		}
		names := rapid.SliceOfNDistinct(rapid.SampledFrom([]string{"y", "x", "q", "m", "t", "na", "index", "value", "M2", "a, b", "=c",
			"π"}), 1, 4, rapid.ID).Draw(t, "names")
		value := rapid.OneOf(rapid.Float64(), rapid.SampledFrom([]float64{math.NaN(), 1, 2, 3, 4, 1.234, 1999, 2000, 2001, 36526}))
		columns := make([][]float64, len(names))
		for i := range columns {
			columns[i] = rapid.SliceOfN(value, len(dates), len(dates)).Draw(t, "values")
			columns[i][0] = 0.5
		}
		table, err := New(dates, names, columns)
		if err != nil {
			t.Fatal(err)
		}
		var csv, arrow strings.Builder
		if table.WriteCSV(&csv) != nil || table.WriteArrow(&arrow) != nil {
			t.Fatal("cannot write")
		}
		for _, content := range []string{csv.String(), arrow.String()} {
			back, err := read(content, Options{})
			if err != nil {
				t.Fatalf("%v\n%s", err, &csv)
			}
			var again strings.Builder
			if back.WriteCSV(&again) != nil || again.String() != csv.String() || !slices.Equal(back.Names(), names) {
				t.Fatalf("wrote\n%sread\n%s", &csv, &again)
			}
		}
	})
}
