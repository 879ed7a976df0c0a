package canvas

import (
	"strings"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// The height of a line and of its baseline, in font sizes.
const lineHeight, baseline = 1.2, 0.25

// A typeface is Liberation Sans, whose letters are as wide as Arial's and Helvetica's, so that SVG looks alike everywhere.
type typeface struct {
	outlines *sfnt.Font
	widths   [256]float64 // of the common letters, in font sizes
}

var (
	regularFace = sync.OnceValue(func() *typeface { return parse(liberationsansregular.TTF) })
	boldFace    = sync.OnceValue(func() *typeface { return parse(liberationsansbold.TTF) })
)

func typefaceOf(bold bool) *typeface {
	if bold {
		return boldFace()
	}
	return regularFace()
}

func parse(ttf []byte) *typeface {
	outlines, err := sfnt.Parse(ttf)
	if err != nil {
		panic("canvas: the embedded font is damaged: " + err.Error())
	}
	t := &typeface{outlines: outlines}
	for r := range t.widths {
		t.widths[r] = t.measure(rune(r))
	}
	return t
}

func (t *typeface) width(r rune) float64 {
	if int(r) < len(t.widths) {
		return t.widths[r]
	}
	return t.measure(r)
}

// measure gives a letter that the font lacks a full square, which is what a browser's fallback needs for Chinese.
func (t *typeface) measure(r rune) float64 {
	em := fixed.Int26_6(t.outlines.UnitsPerEm())
	index, err := t.outlines.GlyphIndex(nil, r)
	if err != nil || index == 0 {
		return 1
	}
	advance, err := t.outlines.GlyphAdvance(nil, index, em, xfont.HintingNone)
	if err != nil {
		return 1
	}
	return float64(advance) / float64(em)
}

// Text is a text.Handler that sets all text as it is, without markup, and measures it from a table.
type Text struct{}

func (Text) Cache() *font.Cache      { return font.DefaultCache }
func (Text) Lines(s string) []string { return strings.Split(s, "\n") }

// Extents reports no descent: Draw keeps descenders inside the line's box.
func (Text) Extents(f font.Font) font.Extents {
	return font.Extents{Ascent: lineHeight * f.Size, Height: lineHeight * f.Size}
}

func (Text) Box(line string, f font.Font) (width, height, depth vg.Length) {
	face, sum := typefaceOf(f.Weight == xfont.WeightBold), 0.0
	for _, r := range line {
		sum += face.width(r)
	}
	return vg.Length(sum) * f.Size, lineHeight * f.Size, 0
}

func (t Text) Draw(c vg.Canvas, s string, style text.Style, at vg.Point) {
	c.SetColor(style.Color)
	c.Push()
	defer c.Pop()
	c.Translate(at)
	c.Rotate(style.Rotation)
	lines, size := t.Lines(s), style.Font.Size
	y := vg.Length(len(lines)) * lineHeight * size * vg.Length(1+style.YAlign)
	for _, line := range lines {
		width, height, _ := t.Box(line, style.Font)
		y -= height
		if line != "" {
			c.FillString(font.Face{Font: style.Font}, vg.Point{X: width * vg.Length(style.XAlign), Y: y + baseline*size}, line)
		}
	}
}
