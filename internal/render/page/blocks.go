package page

import "dsgo/internal/render/table"

func (p Paragraph) write(w *writer) error {
	w.put("<p>%s</p>\n", string(p))
	return nil
}

func (f Facts) write(w *writer) error {
	w.put(`<dl>`)
	for _, fact := range f {
		w.put("<dt>%s</dt><dd>%s</dd>\n", fact.Name, fact.Value)
	}
	w.put(`</dl>`)
	return nil
}

func (t Table) write(w *writer) error {
	classes := [...]string{table.Numbers: "number", table.Names: "name", table.Words: "words"}
	w.putIf(`<mark>%s</mark>`, w.flag)
	w.put(`<div class="scroll" tabindex="0"><table><thead><tr>`)
	for _, column := range t.Columns {
		w.put(`<th scope="col" class="%s">%s</th>`, classes[column.Kind], column.Heading)
	}
	w.put("</tr></thead><tbody>\n")
	for _, row := range t.Rows {
		w.put(`<tr class="%s">`, when(row.Flagged, "flagged"))
		for j, cell := range row.Cells {
			w.put(`<td class="%s">%s`, classes[t.Columns[j].Kind], cell.String())
			if row.Flagged && j == 0 {
				w.put(`&nbsp;*`)
			}
			w.put(`</td>`)
		}
		w.put("</tr>\n")
	}
	w.put(`</tbody></table></div>`)
	w.putIf(`<p class="quiet">%s</p>`, t.Note)
	return nil
}
