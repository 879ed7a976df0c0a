package table

import (
	"io"
	"math"
	"strings"
	"testing"
)

func TestEachFormat(t *testing.T) {
	table := Table{
		Columns: []Column{{Key: "name", Heading: "Name", Kind: Names}, {Key: "unused"}, {Key: "x", Heading: "90%"}},
		Rows: []Row{
			{Cells: []Cell{Text("=ž_1"), {}, Number(-1.23456, 2)}, Flagged: true},
			{Cells: []Cell{Text("[a\n价"), {}, Number(math.NaN(), 2)}},
			{Cells: []Cell{Text("b"), {}, Number(-0.001, 2)}},
		},
	}.Select("name", "x")
	for want, write := range map[string]func(io.Writer) error{
		"name,x\n'=ž_1,-1.23456\n[a 价,\nb,-0.001\n":                               table.WriteCSV,
		"Name     90%\n=ž_1   -1.23 *\n[a 价      -\nb       0.00\n":               table.WriteText,
		"{=ž\\_1$^*$} & {$-$1.23} \\\\\n{[a 价} & {$-$} \\\\\n{b} & {0.00} \\\\\n": table.WriteLaTeX,
	} {
		var out strings.Builder
		if err := write(&out); err != nil || !strings.Contains(out.String(), want) {
			t.Errorf("got %v and\n%s\nwant\n%s", err, &out, want)
		}
	}
}
