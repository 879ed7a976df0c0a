// Package page writes dsgo's reports: each is one HTML file that needs no network and no other file.
//
// A [Page] gives its verdict first, then notes, a table of contents and sections, which are made of blocks:
// [Paragraph], [Facts], [Table] and [Gallery]. Every string is text, never markup.
package page

import (
	"bufio"
	"context"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"runtime"
	"sync"

	"dsgo/internal/table"
)

// A Page is a whole report.
type Page struct {
	Title    string
	Subtitle string
	Verdict  Verdict
	Flag     string // a few words shown on every plot and table, such as "Not converged"
	Notes    []Note
	Sections []Section // those without blocks are left out
	Footer   string
}

// A Verdict is the finding, for a reader who reads nothing else.
type Verdict struct {
	Tone     Tone
	Headline string
	Text     string
}

// A Tone colours a verdict.
type Tone string

// The tones; the zero Tone is neutral.
const (
	Good Tone = "good"
	Bad  Tone = "bad"
)

// A Note is one plain sentence, with its evidence.
type Note struct {
	Warning bool
	Message string
	Details []string
}

// A Section has an entry in the table of contents.
type Section struct {
	Title  string
	Blocks []Block
}

// A Block is a part of a section.
type Block interface {
	write(w *writer) error
}

// A Paragraph is running text.
type Paragraph string

// Facts is a list of named values.
type Facts []Fact

// A Fact is one of Facts.
type Fact struct{ Name, Value string }

// A Table scrolls sideways where the screen is narrow.
type Table table.Table

func (p Paragraph) write(w *writer) error { return templates().ExecuteTemplate(w, "paragraph", p) }
func (f Facts) write(w *writer) error     { return templates().ExecuteTemplate(w, "facts", f) }

func (t Table) write(w *writer) error {
	classes := make([]string, len(t.Columns))
	for j, column := range t.Columns {
		classes[j] = [...]string{table.Numbers: "number", table.Names: "name", table.Words: "words"}[column.Kind]
	}
	return templates().ExecuteTemplate(w, "table", struct {
		Table
		Classes []string
		Flag    string
	}{t, classes, w.flag})
}

var (
	//go:embed page.html
	markup string
	//go:embed page.css
	style string
	//go:embed page.js
	script string

	templates = sync.OnceValue(func() *template.Template { return template.Must(template.New("").Parse(markup)) })
)

type writer struct {
	*bufio.Writer
	ctx     context.Context
	threads int
	flag    string
}

// Write writes the page, and draws its plots on so many threads (0 for all processors).
func (p Page) Write(ctx context.Context, out io.Writer, threads int) error {
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	w := &writer{bufio.NewWriterSize(out, 1<<16), ctx, threads, p.Flag}
	var sections []numbered
	for _, s := range p.Sections {
		if len(s.Blocks) > 0 {
			sections = append(sections, numbered{s, len(sections) + 1})
		}
	}
	// The browser itself then refuses any request, and any script but ours.
	sum := sha256.Sum256([]byte(script))
	policy := "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
	whole := struct {
		Page
		Contents []numbered
		Policy   string
		Style    template.CSS
		Script   template.JS
	}{p, sections, policy, template.CSS(style), template.JS(script)}

	if err := templates().ExecuteTemplate(w, "top", whole); err != nil {
		return err
	}
	for _, s := range sections {
		if err := s.write(w); err != nil {
			return err
		}
	}
	if err := templates().ExecuteTemplate(w, "bottom", whole); err != nil {
		return err
	}
	return w.Flush()
}

type numbered struct {
	Section
	Number int
}

func (s numbered) write(w *writer) error {
	if err := templates().ExecuteTemplate(w, "section", s); err != nil {
		return err
	}
	for _, block := range s.Blocks {
		if err := block.write(w); err != nil {
			return err
		}
	}
	_, err := w.WriteString("</section>\n")
	return err
}
