package page

import (
	"cmp"
	"slices"
	"strconv"
)

// writeFront writes the first screen.
func (p Page) writeFront(w *writer, sections []Section) error {
	w.put(`<header><h1>%s</h1>`, p.Title)
	w.putIf(`<p class="quiet">%s</p>`, p.Subtitle)
	if v := p.Verdict; v.Headline != "" {
		w.put(`<div class="verdict %s"><strong>%s</strong><p>%s</p></div>`, string(v.Tone), v.Headline, v.Text)
	}
	if len(p.Answers) > 0 {
		w.put(`<div class="answers">`)
		for _, a := range p.Answers {
			if err := a.write(w, sections); err != nil {
				return err
			}
		}
		w.put("</div>\n")
	}
	if len(p.Findings) > 0 {
		w.put(`<h2>What matters most</h2><ol class="findings">`)
		for _, f := range p.Findings {
			w.put(`<li class="%s"><b>%s</b>`, when(f.Warning, "warning"), f.Headline)
			w.putIf(`<p>%s</p>`, f.Evidence)
			w.put("<p><b>Try next:</b> %s</p></li>\n", f.Next)
		}
		w.put(`</ol>`)
	}
	p.writeNotes(w)
	w.put("</header>\n")
	return nil
}

func (a Answer) write(w *writer, sections []Section) error {
	w.put(`<div class="answer %s"><div><h2>%s</h2><strong>%s</strong></div>`, string(a.Tone), a.Question, a.Headline)
	if len(a.Picture.Layers) == 0 {
		w.put(`<div></div>`) // keeps the rows of neighbours level
	} else {
		w.put(`<figure><figcaption>`)
		w.putIf(`<mark>%s</mark>`, w.flag)
		w.put(`<b>%s</b></figcaption>`, a.Picture.Title)
		if err := cmp.Or(a.Picture.WriteSVG(w.out, AnswerSize), writeLegend(w.out, Plot{Panel: a.Picture})); err != nil {
			return err
		}
		w.put(`</figure>`)
	}
	w.put(`<p>%s</p>`, a.Text)
	if i := slices.IndexFunc(sections, func(s Section) bool { return s.Title == a.More }); i >= 0 {
		w.put(`<a href="#section-%s">%s</a>`, strconv.Itoa(i+1), a.More)
	}
	w.put("</div>\n")
	return nil
}

func (p Page) writeNotes(w *writer) {
	if len(p.Notes) == 0 {
		return
	}
	if len(p.Answers)+len(p.Findings) > 0 {
		warnings := 0
		for _, note := range p.Notes {
			if note.Warning {
				warnings++
			}
		}
		w.put(`<details><summary>All notes and checks: %s`, strconv.Itoa(len(p.Notes)))
		w.put(`%s</summary>`, when(warnings > 0, "; warnings among them: "+strconv.Itoa(warnings)))
		defer w.put(`</details>`)
	}
	w.put(`<ul class="notes">`)
	for _, note := range p.Notes {
		if note.Warning {
			w.put(`<li class="warning"><b>Warning</b><div>%s`, note.Message)
		} else {
			w.put(`<li><b>%s</b><div>%s`, cmp.Or(note.Kind, "Note"), note.Message)
		}
		for _, detail := range note.Details {
			w.put(`<p class="quiet">%s</p>`, detail)
		}
		w.put("</div></li>\n")
	}
	w.put("</ul>")
}
