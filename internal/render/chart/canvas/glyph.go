package canvas

import (
	"image"
	"image/draw"
	"math"

	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

// glyphPhases is the number of places within a pixel at which a letter can start.
const glyphPhases = 4

type glyphKey struct {
	letter        rune
	size          float64 // in pixels
	phase         int
	bold, upwards bool
}

func (r *raster) write(l label) {
	face := typefaceOf(l.bold)
	start, along := image.Pt(r.pixel(l.at.x), r.pixel(l.at.y)), 0.0
	for _, letter := range l.text {
		steps := int(math.Round(along * r.pixelsPerPoint * glyphPhases))
		key := glyphKey{letter, l.size * r.pixelsPerPoint, steps % glyphPhases, l.bold, l.upwards}
		dots, ok := r.glyphs[key]
		if !ok {
			dots = key.draw()
			r.glyphs[key] = dots
		}
		shift := image.Pt(steps/glyphPhases, 0)
		if l.upwards {
			shift = image.Pt(0, -shift.X)
		}
		r.stamp(dots, start.Add(shift), inkOf(l.colour))
		along += face.width(letter) * l.size
	}
}

// A glyph is the pixels that a letter touches, counted from the start of its baseline.
type glyph []dot

type dot struct{ x, y, cover int16 }

func (r *raster) stamp(g glyph, at image.Point, with ink) {
	width, height := r.bounds.Dx(), r.bounds.Dy()
	at = at.Sub(r.bounds.Min)
	for _, d := range g {
		if x, y := at.X+int(d.x), at.Y+int(d.y); uint(x) < uint(width) && uint(y) < uint(height) {
			r.paintPixel(r.pixels[2*(y*width+x):], with, int(d.cover))
		}
	}
}

func (k glyphKey) draw() (g glyph) {
	face, err := opentype.NewFace(typefaceOf(k.bold).outlines, &opentype.FaceOptions{Size: k.size, DPI: 72})
	if err != nil {
		return nil
	}
	// For a letter that the font lacks, this is its box for missing letters.
	b, source, from, _, _ := face.Glyph(fixed.Point26_6{X: fixed.Int26_6(64 * k.phase / glyphPhases)}, k.letter)
	if source == nil {
		return nil
	}
	mask := image.NewAlpha(b)
	draw.Draw(mask, b, source, from, draw.Src)
	for y := b.Min.Y; y < b.Max.Y; y++ {
		for x := b.Min.X; x < b.Max.X; x++ {
			cover := (int16(mask.AlphaAt(x, y).A)*fullCover + 127) / 255
			if cover > 0 && k.upwards {
				g = append(g, dot{int16(y), int16(-x - 1), cover})
			} else if cover > 0 {
				g = append(g, dot{int16(x), int16(y), cover})
			}
		}
	}
	return g
}
