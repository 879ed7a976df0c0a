package table

import (
	"io"
	"strings"

	"github.com/rivo/uniseg"

	"dsgo/internal/files/text"
)

// WriteText writes the table in aligned columns, for a terminal.
func (t Table) WriteText(w io.Writer) error {
	heading := Row{}
	for _, column := range t.Columns {
		heading.Cells = append(heading.Cells, Text(column.Heading))
	}
	rows := append([]Row{heading}, t.Rows...)
	widths := make([]int, len(t.Columns))
	for _, row := range rows {
		for j, cell := range row.Cells {
			widths[j] = max(widths[j], uniseg.StringWidth(cell.String()))
		}
	}
	var out strings.Builder
	for _, row := range rows {
		cells := make([]string, len(row.Cells))
		for j, cell := range row.Cells {
			padding := strings.Repeat(" ", widths[j]-uniseg.StringWidth(cell.String()))
			if cells[j] = cell.String() + padding; t.Columns[j].Kind == Numbers {
				cells[j] = padding + cell.String()
			}
		}
		out.WriteString(strings.TrimRight(strings.Join(cells, "  "), " "))
		if row.Flagged {
			out.WriteString(" *")
		}
		out.WriteByte('\n')
	}
	out.WriteString(Paragraph("", "", t.Note))
	_, err := io.WriteString(w, out.String())
	return err
}

// Paragraph wraps words for a terminal of 80 columns, after first on the first line and after indent on the others.
func Paragraph(first, indent, words string) string {
	const columns = 79
	var out strings.Builder
	line, gap := first, ""
	for word := range strings.FieldsSeq(text.Line(words)) {
		if gap != "" && uniseg.StringWidth(line+gap+word) > columns {
			out.WriteString(line + "\n")
			line, gap = indent, ""
		}
		line, gap = line+gap+word, " "
	}
	if gap != "" {
		out.WriteString(line + "\n")
	}
	return out.String()
}
