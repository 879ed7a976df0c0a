package table

import (
	"fmt"
	"io"
	"strings"

	"dsgo/internal/files/text"
)

// WriteLaTeX writes a longtable for \input, which breaks across pages.
func (t Table) WriteLaTeX(w io.Writer) error {
	var layout string
	var headings []string
	for _, column := range t.Columns {
		layout += [...]string{Numbers: "r", Names: "l", Words: "l"}[column.Kind]
		headings = append(headings, escape(column.Heading))
	}
	var out strings.Builder
	out.WriteString("% Needs \\usepackage{longtable,booktabs}.\n{\\footnotesize\\setlength{\\tabcolsep}{3pt}\n")
	fmt.Fprintf(&out, "\\begin{longtable}{%s}\n\\toprule\n{%s} \\\\\n\\midrule\n\\endhead\n\\bottomrule\n", layout,
		strings.Join(headings, "} & {"))
	if t.Note != "" {
		fmt.Fprintf(&out, "\\multicolumn{%d}{p{0.9\\linewidth}}{%s} \\\\\n", len(t.Columns), escape(t.Note))
	}
	out.WriteString("\\endfoot\n")
	for _, row := range t.Rows {
		cells := make([]string, len(row.Cells))
		for j, cell := range row.Cells {
			if cells[j] = escape(cell.String()); t.Columns[j].Kind == Numbers {
				cells[j] = strings.ReplaceAll(cells[j], "-", "$-$")
			}
		}
		if row.Flagged {
			cells[0] += "$^*$"
		}
		// The braces keep the \\ before from reading a leading [ or * as its own.
		fmt.Fprintf(&out, "{%s} \\\\\n", strings.Join(cells, "} & {"))
	}
	out.WriteString("\\end{longtable}}\n")
	_, err := io.WriteString(w, out.String())
	return err
}

var commands = strings.NewReplacer(
	`\`, `\textbackslash{}`, `{`, `\{`, `}`, `\}`, `$`, `\$`, `&`, `\&`, `#`, `\#`, `%`, `\%`, `_`, `\_`,
	`^`, `\textasciicircum{}`, `~`, `\textasciitilde{}`, `<`, `\textless{}`, `>`, `\textgreater{}`, `|`, `\textbar{}`,
)

func escape(s string) string { return commands.Replace(text.Line(s)) }
