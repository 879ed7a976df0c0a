package canvas

import (
	"image/color"
	"io"
	"slices"
	"strings"
	"time"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/vg"
)

type pdf struct {
	*fpdf.Fpdf
	alpha uint8
}

// NewPDF returns a canvas for a one-page PDF file, with the letters that it uses embedded.
func NewPDF(size vg.Point) *Canvas {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: size.X.Points(), Ht: size.Y.Points()}})
	// The same figure gives the same bytes.
	doc.SetCatalogSort(true)
	doc.SetCreationDate(time.Unix(0, 0).UTC())
	doc.SetModificationDate(time.Unix(0, 0).UTC())
	// fpdf pads a font's tables in place, so each document gets its own copy.
	doc.AddUTF8FontFromBytes("sans", "", slices.Clone(liberationsansregular.TTF))
	doc.AddUTF8FontFromBytes("sans", "B", slices.Clone(liberationsansbold.TTF))
	doc.AddPage()
	doc.SetLineJoinStyle("round")
	return newCanvas(&pdf{Fpdf: doc, alpha: 255}, size)
}

// paint sets the colour of areas and of text.
func (p *pdf) paint(c color.NRGBA) {
	p.SetFillColor(int(c.R), int(c.G), int(c.B))
	p.SetTextColor(int(c.R), int(c.G), int(c.B))
	p.opacity(c.A)
}

func (p *pdf) opacity(alpha uint8) {
	if alpha != p.alpha {
		p.alpha = alpha
		p.SetAlpha(float64(alpha)/255, "Normal")
	}
}

func (p *pdf) trace(line []point, style string) {
	p.MoveTo(line[0].x, line[0].y)
	for _, to := range line[1:] {
		p.LineTo(to.x, to.y)
	}
	p.DrawPath(style)
}

func (p *pdf) fill(polygon []point, colour color.NRGBA) {
	p.paint(colour)
	p.trace(polygon, "F")
}

func (p *pdf) stroke(line []point, with pen) {
	dashes := make([]float64, len(with.dashes))
	for i, dash := range with.dashes {
		dashes[i] = dash.Points()
	}
	p.SetDashPattern(dashes, 0)
	p.SetLineWidth(with.width)
	p.SetDrawColor(int(with.colour.R), int(with.colour.G), int(with.colour.B))
	p.opacity(with.colour.A)
	p.trace(line, "D")
}

func (p *pdf) write(l label) {
	style := ""
	if l.bold {
		style = "B"
	}
	p.SetFont("sans", style, l.size)
	p.paint(l.colour)
	if l.upwards {
		p.TransformBegin()
		defer p.TransformEnd()
		p.TransformRotate(90, l.at.x, l.at.y)
	}
	p.Text(l.at.x, l.at.y, strings.Map(func(r rune) rune {
		if r > 0xffff { // beyond fpdf's tables
			return unicode.ReplacementChar
		}
		return r
	}, l.text))
}

func (p *pdf) finish(w io.Writer) error { return p.Output(w) }
