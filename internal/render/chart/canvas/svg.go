package canvas

import (
	"bytes"
	"encoding/hex"
	"encoding/xml"
	"fmt"
	"image/color"
	"io"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"
)

// SmallText is the size of most text. SVG states it once.
const SmallText = 8

// svg writes whole tenths of a point, each relative to the last, which keeps a panel small.
type svg struct {
	bytes.Buffer
	inline bool // the page's style sheet has InlineStyle

	stroking, filling bool // a path is open, which further lines or boxes of the same pen may join
	pen               pen
	x, y              int // where the open path has got to
}

const (
	fontFamily = "Arial,Helvetica,Liberation Sans,sans-serif"
	usualWidth = 5 // of lines, in tenths of a point
	// How far a line and the faint edge of an area may stray on a page, in points. Both are well below a screen's pixel.
	lineTolerance, areaTolerance = 0.12, 0.3
)

// InlineStyle is the CSS that the pictures of NewInlineSVG need. It says once what each would repeat.
// A wider font that stands in for Arial is scaled to Arial's width, for which the text was laid out.
const InlineStyle = "svg { font: 80px " + fontFamily + "; font-size-adjust: ch-width 0.556; " +
	"fill: none; stroke-width: 5; stroke-linejoin: round; }\n" +
	"svg text:not([fill]) { fill: #000; }\n"

// NewSVG returns a canvas for an SVG file. The description is read out in place of the picture.
func NewSVG(size vg.Point, description string) *Canvas {
	s := &svg{}
	fmt.Fprintf(s, `<svg xmlns="http://www.w3.org/2000/svg" font-family="%s" font-size="%d" stroke-linejoin="round" `,
		fontFamily, tenths(SmallText))
	fmt.Fprintf(s, `width="%.5gpt" height="%.5gpt" `, size.X.Points(), size.Y.Points())
	return s.begin(size, description)
}

// NewInlineSVG is NewSVG for an element of an HTML page that has InlineStyle, and that sets its size.
func NewInlineSVG(size vg.Point, description string) *Canvas {
	s := &svg{inline: true}
	s.Grow(2048)
	s.WriteString("<svg ")
	return s.begin(size, description)
}

func (s *svg) begin(size vg.Point, description string) *Canvas {
	fmt.Fprintf(s, `viewBox="0 0 %d %d" role="img" aria-label="`, tenths(size.X.Points()), tenths(size.Y.Points()))
	s.escape(description)
	s.WriteString(`">`)
	return newCanvas(s, size)
}

func tenths(x float64) int { return int(math.Round(10 * x)) }

func (s *svg) escape(text string) { _ = xml.EscapeText(s, []byte(text)) } // a buffer cannot fail

func (s *svg) number(before string, n int) {
	if before != " " || n >= 0 {
		s.WriteString(before)
	}
	s.Write(strconv.AppendInt(s.AvailableBuffer(), int64(n), 10))
}

func (s *svg) paint(attribute string, c color.NRGBA) {
	b := append(append(append(s.AvailableBuffer(), ' '), attribute...), `="#`...)
	b = append(hex.AppendEncode(b, []byte{c.R, c.G, c.B}), '"')
	if c.A < 255 {
		b = append(append(append(b, ' '), attribute...), `-opacity="`...)
		b = append(strconv.AppendFloat(b, float64(c.A)/255, 'f', 2, 64), '"')
	}
	s.Write(b)
}

func (s *svg) trace(line []point, tolerance float64) {
	if s.inline {
		line = simplify(line, tolerance)
	}
	before := "m" // which counts from the origin at the start of a path, and goes on as lines
	for _, p := range line {
		dx, dy := tenths(p.x)-s.x, tenths(p.y)-s.y
		s.x, s.y = s.x+dx, s.y+dy
		switch {
		case before != "m" && dy == 0:
			s.number("h", dx)
			before = "l"
		case before != "m" && dx == 0:
			s.number("v", dy)
			before = "l"
		default:
			s.number(before, dx)
			s.number(" ", dy)
			before = " "
		}
	}
}

func (s *svg) endPath() {
	if s.stroking || s.filling {
		s.WriteString(`"/>`)
		s.stroking, s.filling, s.x, s.y = false, false, 0, 0
	}
}

func (s *svg) fill(polygon []point, colour color.NRGBA) {
	box := isBox(polygon)
	if !box || !s.filling || s.pen.colour != colour {
		s.endPath()
		s.filling, s.pen = true, pen{colour: colour}
		s.WriteString("<path")
		s.paint("fill", colour)
		s.WriteString(` d="`)
	}
	if last := len(polygon) - 1; last > 1 && polygon[last] == polygon[0] { // filling closes it
		polygon = polygon[:last]
	}
	if box {
		s.trace(polygon, 0)
		return
	}
	s.trace(polygon, areaTolerance)
	s.endPath()
}

func (s *svg) stroke(line []point, p pen) {
	if o := s.pen; !s.stroking || o.colour != p.colour || o.width != p.width || !slices.Equal(o.dashes, p.dashes) {
		s.endPath()
		s.stroking, s.pen = true, p
		s.WriteString("<path")
		if !s.inline {
			s.WriteString(` fill="none"`)
		}
		s.paint("stroke", p.colour)
		if width := tenths(p.width); !s.inline || width != usualWidth {
			s.number(` stroke-width="`, width)
			s.WriteByte('"')
		}
		before := ` stroke-dasharray="`
		for _, dash := range p.dashes {
			s.number(before, tenths(dash.Points()))
			before = " "
		}
		if len(p.dashes) > 0 {
			s.WriteByte('"')
		}
		s.WriteString(` d="`)
	}
	s.trace(line, lineTolerance)
}

func (s *svg) write(l label) {
	s.endPath()
	x, y := tenths(l.at.x), tenths(l.at.y)
	s.WriteString("<text")
	if l.upwards {
		s.WriteString(` transform="rotate(-90)"`)
		x, y = -y, x
	}
	s.number(` x="`, x)
	s.number(`" y="`, y)
	if l.size != SmallText {
		s.number(`" font-size="`, tenths(l.size))
	}
	s.WriteByte('"')
	if l.bold {
		s.WriteString(` font-weight="bold"`)
	}
	if l.colour != (color.NRGBA{A: 255}) {
		s.paint("fill", l.colour)
	}
	s.WriteByte('>')
	s.escape(l.text)
	s.WriteString("</text>")
}

func (s *svg) finish(w io.Writer) error {
	s.endPath()
	s.WriteString("</svg>\n")
	_, err := s.WriteTo(w)
	return err
}
