package canvas

import (
	"bytes"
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

// svg writes whole tenths of a point, each relative to the last, which keeps a panel near 2 kB.
type svg struct {
	bytes.Buffer
	open *pen // of the path that further lines may join

	boxes *color.NRGBA // of the path that further boxes may join
}

// NewSVG returns a canvas whose output is both an SVG file and an element for an HTML page.
// The description is read out in place of the picture.
func NewSVG(size vg.Point, description string) *Canvas {
	s := &svg{}
	s.Grow(4096)
	fmt.Fprintf(s, `<svg xmlns="http://www.w3.org/2000/svg" width="%.5gpt" height="%.5gpt" viewBox="0 0 %d %d" `+
		`font-family="Arial,Helvetica,Liberation Sans,sans-serif" font-size="%d" stroke-linejoin="round" role="img" aria-label="`,
		size.X.Points(), size.Y.Points(), tenths(size.X.Points()), tenths(size.Y.Points()), tenths(SmallText))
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
	fmt.Fprintf(s, ` %s="#%02x%02x%02x"`, attribute, c.R, c.G, c.B)
	if c.A < 255 {
		fmt.Fprintf(s, ` %s-opacity="%.2f"`, attribute, float64(c.A)/255)
	}
}

func (s *svg) trace(line []point) {
	x, y := tenths(line[0].x), tenths(line[0].y)
	s.number("M", x)
	s.number(" ", y)
	before := "l"
	for _, p := range line[1:] {
		nextX, nextY := tenths(p.x), tenths(p.y)
		s.number(before, nextX-x)
		s.number(" ", nextY-y)
		x, y, before = nextX, nextY, " "
	}
}

func (s *svg) endPath() {
	if s.open != nil || s.boxes != nil {
		s.WriteString(`"/>`)
		s.open, s.boxes = nil, nil
	}
}

func (s *svg) fill(polygon []point, colour color.NRGBA) {
	box := len(polygon) == 4
	if !box || s.boxes == nil || *s.boxes != colour {
		s.endPath()
		s.WriteString("<path")
		s.paint("fill", colour)
		s.WriteString(` d="`)
	}
	s.trace(polygon)
	if s.boxes = new(colour); !box {
		s.endPath()
	}
}

func (s *svg) stroke(line []point, p pen) {
	if o := s.open; o == nil || o.colour != p.colour || o.width != p.width || !slices.Equal(o.dashes, p.dashes) {
		s.endPath()
		s.open = new(p)
		s.WriteString(`<path fill="none"`)
		s.paint("stroke", p.colour)
		s.number(` stroke-width="`, tenths(p.width))
		before := `" stroke-dasharray="`
		for _, dash := range p.dashes {
			s.number(before, tenths(dash.Points()))
			before = " "
		}
		s.WriteString(`" d="`)
	}
	s.trace(line)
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
