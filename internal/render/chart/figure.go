package chart

import (
	"fmt"
	"io"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"dsgo/internal/files/text"
	"dsgo/internal/render/chart/canvas"
)

// A Format is a kind of file, named by its extension.
type Format string

// The formats that a Figure can be written in.
const (
	PNG Format = "png"
	SVG Format = "svg"
	PDF Format = "pdf"
)

// Check returns an error unless f is one of the formats.
func (f Format) Check() error {
	if f != PNG && f != SVG && f != PDF {
		return fmt.Errorf("plots cannot be written as %s: choose png, svg or pdf", text.Quote(string(f)))
	}
	return nil
}

// A Figure is a grid of panels under a title and their common legend.
type Figure struct {
	Title    string
	Subtitle string
	Warning  string // stands out under the title
	Panels   []Panel
	Size     Size // of each panel
	Columns  int  // by default, up to as many as fit across a landscape page
}

const (
	margin    = 12
	columnGap = 6
	rowGap    = 9
	mostFine  = 9 // panels: a figure with more is for browsing, and such figures are most of a folder
)

// Split deals the panels out to as few figures as hold them at most so many each, about equally full.
func (f Figure) Split(most int) []Figure {
	if len(f.Panels) <= most {
		return []Figure{f}
	}
	f.Columns = f.columns()
	count := (len(f.Panels) + most - 1) / most
	rows := (len(f.Panels) + count*f.Columns - 1) / (count * f.Columns)
	var parts []Figure
	for panels := range slices.Chunk(f.Panels, min(rows*f.Columns, most)) {
		part := f
		part.Title, part.Panels = fmt.Sprintf("%s (%d of %d)", f.Title, len(parts)+1, count), panels
		parts = append(parts, part)
	}
	return parts
}

func (f Figure) columns() int {
	if f.Columns > 0 {
		return f.Columns
	}
	const pageWidth = 800
	columns := 1
	for columns*columns < len(f.Panels) && float64(columns+1)*f.Size.OrSmall().Width <= pageWidth {
		columns++
	}
	return columns
}

// Write writes the figure as a file of the given format.
func (f Figure) Write(w io.Writer, format Format) error {
	if err := format.Check(); err != nil {
		return err
	}
	s := f.layOut()
	var c *canvas.Canvas
	switch format {
	case PNG:
		quality := canvas.Fine
		if len(f.Panels) > mostFine {
			quality = canvas.Coarse
		}
		c = canvas.NewPNG(s.size, quality)
	case SVG:
		c = canvas.NewSVG(s.size, f.Title)
	case PDF:
		c = canvas.NewPDF(s.size)
	}
	area := draw.New(c)
	if format == SVG { // viewers would show their own background through it
		(&frame{Canvas: area}).box(area.Min, area.Max, white)
	}
	s.draw(area)
	return c.Finish(w)
}

// A sheet is a figure laid out. Places are measured from the top left corner, so their Y is negative.
type sheet struct {
	size     vg.Point
	texts    []placedText
	legend   legend
	legendAt vg.Point
	cell     vg.Point
	panels   []placedPanel
	gutters  []vg.Length // of each column
}

type placedText struct {
	style draw.TextStyle
	at    vg.Point
	text  string
}

type placedPanel struct {
	arrangement
	at     vg.Point
	column int
	titles []placedText
}

// put places wrapped text and returns the place below it.
func (s *sheet) put(style draw.TextStyle, words string, at vg.Point, width vg.Length, lines int) vg.Point {
	words = wrap(style, words, width, lines)
	s.texts = append(s.texts, placedText{style, at, words})
	return at.Sub(vg.Point{Y: height(style, words)})
}

func (f Figure) layOut() *sheet {
	columns := f.columns()
	s := &sheet{cell: f.Size.point(), gutters: make([]vg.Length, columns)}
	if f.Size == (Size{}) && columns == 1 { // a lone small panel would be narrower than its title
		s.cell = s.cell.Scale(1.8)
	}
	width := vg.Length(columns)*(s.cell.X+columnGap) - columnGap

	at := vg.Point{X: margin, Y: -margin}
	at = s.put(figureTitle, f.Title, at, width, 3)
	at = s.put(figureText, f.Subtitle, at.Sub(vg.Point{Y: 1}), width, 4)
	at = s.put(warningText, f.Warning, at.Sub(vg.Point{Y: 2}), width, 3)
	s.legend, s.legendAt = newLegend(Legend(f.Panels...), width), at.Sub(vg.Point{Y: 2})
	top, heading := s.legendAt.Y-s.legend.height, len(s.texts)

	for row := range slices.Chunk(f.Panels, columns) {
		// Titles stand on their panels, however many lines the tallest one of the row has.
		const indent = 12
		titles := make([]vg.Length, len(row))
		for i, p := range row {
			titles[i] = height(panelTitle, wrap(panelTitle, p.Title, s.cell.X-indent, 2)) + height(quietText,
				wrap(quietText, p.Subtitle, s.cell.X-indent, 2))
		}
		top -= rowGap + slices.Max(titles)
		for i, p := range row {
			left := margin + vg.Length(i)*(s.cell.X+columnGap)
			below := s.put(panelTitle, p.Title, vg.Point{X: left + indent, Y: top + titles[i]}, s.cell.X-indent, 2)
			s.put(quietText, p.Subtitle, below, s.cell.X-indent, 2)
			a := p.arrange(s.cell)
			s.panels = append(s.panels, placedPanel{a, vg.Point{X: left, Y: top}, i, slices.Clone(s.texts[heading:])})
			s.texts = s.texts[:heading]
			s.gutters[i] = max(s.gutters[i], min(a.gutter, widestShared))
		}
		top -= s.cell.Y
	}
	s.size = vg.Point{X: width + 2*margin, Y: margin - top}
	return s
}

// widestShared keeps one panel's long tick labels from squeezing all the others in its column.
const widestShared = 28

func (s *sheet) draw(c draw.Canvas) {
	corner := vg.Point{X: c.Min.X, Y: c.Max.Y}
	write := func(texts []placedText) {
		for _, t := range texts {
			c.FillText(t.style, corner.Add(t.at), t.text)
		}
	}
	write(s.texts)
	s.legend.draw(c, corner.Add(s.legendAt))
	for _, p := range s.panels {
		write(p.titles)
		low := corner.Add(p.at).Sub(vg.Point{Y: s.cell.Y})
		p.draw(draw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{Min: low, Max: low.Add(s.cell)}}, s.gutters[p.column])
		if p.column == len(s.gutters)-1 {
			c.Canvas.(surface).Settle(low.Y - rowGap/2)
		}
	}
}
