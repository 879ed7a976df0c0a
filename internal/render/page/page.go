// Package page writes dsgo's reports: each is one HTML file that needs no network and no other file.
//
// A [Page] gives its verdict or its answers first, then notes, a table of contents and sections, which are made of blocks:
// [Paragraph], [Facts], [Table] and [Gallery]. Every string is text, never markup.
package page

import (
	"dsgo/internal/render/chart"
	"dsgo/internal/render/table"
)

// A Page is a whole report.
type Page struct {
	Title    string
	Subtitle string
	Verdict  Verdict
	Flag     string // a few words shown on every plot and table, such as "Not converged"
	Answers  []Answer
	Findings []Finding // the few that matter most
	Notes    []Note    // folded away under any answers or findings
	Sections []Section // those without blocks are left out
	Footer   string
}

// A Verdict is the finding, for a reader who reads nothing else.
type Verdict struct {
	Tone     Tone
	Headline string
	Text     string
}

// An Answer settles one question on the first screen, with a picture.
type Answer struct {
	Question string
	Verdict
	Picture chart.Panel // of AnswerSize, under its Title; left out if it has no layers
	More    string      // the title of the section that tells more
}

// AnswerSize is that of an answer's picture.
var AnswerSize = chart.Size{Width: 240, Height: 165}

// A Finding is something to act on.
type Finding struct {
	Warning                  bool
	Headline, Evidence, Next string
}

// A Tone colours a verdict.
type Tone string

// The tones; the zero Tone is neutral.
const (
	Good  Tone = "good"
	Mixed Tone = "mixed"
	Bad   Tone = "bad"
)

// A Note is one plain sentence, with its evidence.
type Note struct {
	Warning bool
	Kind    string // stands before one that is no warning; "Note" if empty
	Message string
	Details []string
}

// A Section has an entry in the table of contents.
type Section struct {
	Title  string
	Guide  string // one sentence on how to read it
	Folded bool   // only the title and the guide show, until the reader opens it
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
