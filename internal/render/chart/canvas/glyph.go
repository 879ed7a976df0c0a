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
	size          float64
	phase         int
	bold, upwards bool
}

func (r *raster) write(l label) {
	face := typefaceOf(l.bold)
	start, along := image.Pt(pixel(l.at.x), pixel(l.at.y)), 0.0
	for _, letter := range l.text {
		steps := int(math.Round(along * pixelsPerPoint * glyphPhases))
		key := glyphKey{letter, l.size, steps % glyphPhases, l.bold, l.upwards}
		mask, ok := r.glyphs[key]
		if !ok {
			mask = key.draw()
			r.glyphs[key] = mask
		}
		shift := image.Pt(steps/glyphPhases, 0)
		if l.upwards {
			shift = image.Pt(0, -shift.X)
		}
		r.stamp(mask, start.Add(shift), l.colour)
		along += face.width(letter) * l.size
	}
}

// draw returns the letter's mask, with the start of its baseline at the origin.
func (k glyphKey) draw() *image.Alpha {
	face, err := opentype.NewFace(typefaceOf(k.bold).outlines, &opentype.FaceOptions{Size: k.size, DPI: 72 * pixelsPerPoint})
	if err != nil {
		return &image.Alpha{}
	}
	// For a letter that the font lacks, this is its box for missing letters.
	b, source, from, _, _ := face.Glyph(fixed.Point26_6{X: fixed.Int26_6(64 * k.phase / glyphPhases)}, k.letter)
	if source == nil {
		return &image.Alpha{}
	}
	mask := image.NewAlpha(b)
	draw.Draw(mask, b, source, from, draw.Src)
	if !k.upwards {
		return mask
	}
	turned := image.NewAlpha(image.Rect(b.Min.Y, -b.Max.X, b.Max.Y, -b.Min.X))
	for y := b.Min.Y; y < b.Max.Y; y++ {
		for x := b.Min.X; x < b.Max.X; x++ {
			turned.SetAlpha(y, -x-1, mask.AlphaAt(x, y))
		}
	}
	return turned
}
