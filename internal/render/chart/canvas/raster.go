package canvas

import (
	"encoding/binary"
	"image"
	"image/color"
	"image/draw"
	"math"
	"slices"
	"sync"

	"github.com/klauspost/compress/zlib"
	"golang.org/x/image/vector"
	"gonum.org/v1/plot/vg"
)

// pixelsPerPoint gives 144 dots an inch.
const pixelsPerPoint = 2.0

// raster is an opaque picture, three bytes to a pixel.
type raster struct {
	bounds image.Rectangle
	pixels []byte

	// Kept from one picture to the next.
	outline vector.Rasterizer
	area    image.Rectangle // that the outline covers
	cover   []byte
	glyphs  map[glyphKey]*image.Alpha
	packer  *zlib.Writer
}

var rasters = sync.Pool{New: func() any { return &raster{glyphs: map[glyphKey]*image.Alpha{}} }}

// NewPNG returns a white canvas for a PNG file.
func NewPNG(size vg.Point) *Canvas {
	r := rasters.Get().(*raster)
	r.bounds = image.Rect(0, 0, pixel(size.X.Points()), pixel(size.Y.Points()))
	n := 3 * r.bounds.Dx() * r.bounds.Dy()
	r.pixels = slices.Grow(r.pixels[:0], n)[:n]
	r.box(r.bounds, color.NRGBA{255, 255, 255, 255})
	return newCanvas(r, size)
}

func pixel(x float64) int { return int(math.Round(x * pixelsPerPoint)) }

func (r *raster) row(y, from, to int) []byte {
	start := 3 * y * r.bounds.Dx()
	return r.pixels[start+3*from : start+3*to]
}

// box fills whole pixels, so that axes and bars have sharp edges.
func (r *raster) box(b image.Rectangle, c color.NRGBA) {
	if b = b.Intersect(r.bounds); b.Empty() {
		return
	}
	first := r.row(b.Min.Y, b.Min.X, b.Max.X)
	for y := b.Min.Y; y < b.Max.Y; y++ {
		row := r.row(y, b.Min.X, b.Max.X)
		if c.A == 255 && y > b.Min.Y {
			copy(row, first)
			continue
		}
		for ; len(row) > 0; row = row[3:] {
			mix(row, c, 255)
		}
	}
}

func mix(p []byte, c color.NRGBA, cover byte) {
	const whole = 255 * 255
	a := uint32(cover) * uint32(c.A)
	p[2] = byte((uint32(p[2])*(whole-a) + uint32(c.B)*a + whole/2) / whole)
	p[1] = byte((uint32(p[1])*(whole-a) + uint32(c.G)*a + whole/2) / whole)
	p[0] = byte((uint32(p[0])*(whole-a) + uint32(c.R)*a + whole/2) / whole)
}

// stamp paints through a mask that is moved by shift.
func (r *raster) stamp(mask *image.Alpha, shift image.Point, c color.NRGBA) {
	b := mask.Rect.Add(shift).Intersect(r.bounds)
	for y := b.Min.Y; y < b.Max.Y; y++ {
		row := r.row(y, b.Min.X, b.Max.X)
		cover := mask.Pix[mask.PixOffset(b.Min.X-shift.X, y-shift.Y):][:b.Dx()]
		for x := 0; x < len(cover); x++ {
			for x+8 < len(cover) && binary.LittleEndian.Uint64(cover[x:]) == 0 { // most of a line's box is empty
				x += 8
			}
			if cover[x] != 0 {
				mix(row[3*x:], c, cover[x])
			}
		}
	}
}

// begin starts an outline that stays within margin of the points, and says whether any of it can be seen.
func (r *raster) begin(points []point, margin float64) bool {
	low, high := points[0], points[0]
	for _, p := range points {
		low, high = point{min(low.x, p.x), min(low.y, p.y)}, point{max(high.x, p.x), max(high.y, p.y)}
	}
	r.area = image.Rect(pixel(low.x-margin), pixel(low.y-margin), pixel(high.x+margin), pixel(high.y+margin)).Inset(-1).Intersect(r.bounds)
	r.outline.Reset(r.area.Dx(), r.area.Dy())
	return !r.area.Empty()
}

func (r *raster) add(polygon ...point) {
	for i, p := range polygon {
		x, y := float32(p.x*pixelsPerPoint-float64(r.area.Min.X)), float32(p.y*pixelsPerPoint-float64(r.area.Min.Y))
		if i == 0 {
			r.outline.MoveTo(x, y)
		} else {
			r.outline.LineTo(x, y)
		}
	}
	r.outline.ClosePath()
}

func (r *raster) end(c color.NRGBA) {
	size := r.area.Size()
	r.cover = slices.Grow(r.cover[:0], size.X*size.Y)[:size.X*size.Y]
	mask := &image.Alpha{Pix: r.cover, Stride: size.X, Rect: image.Rectangle{Max: size}}
	r.outline.DrawOp = draw.Src
	r.outline.Draw(mask, mask.Rect, image.Opaque, image.Point{})
	r.stamp(mask, r.area.Min, c)
}

func (r *raster) fill(p []point, colour color.NRGBA) {
	if isBox(p) {
		r.box(image.Rect(pixel(p[0].x), pixel(p[0].y), pixel(p[2].x), pixel(p[2].y)), colour)
	} else if r.begin(p, 0) {
		r.add(p...)
		r.end(colour)
	}
}

func isBox(p []point) bool {
	if len(p) != 5 || p[0] != p[4] {
		return false
	}
	one, other := point{p[0].x, p[2].y}, point{p[2].x, p[0].y}
	return p[1] == one && p[3] == other || p[1] == other && p[3] == one
}

func (r *raster) stroke(line []point, p pen) {
	if a, b := line[0], line[1]; len(line) == 2 && len(p.dashes) == 0 && (a.x == b.x || a.y == b.y) {
		box, thick := image.Rect(pixel(a.x), pixel(a.y), pixel(b.x), pixel(b.y)), max(pixel(p.width), 1)
		if a.y == b.y {
			box.Min.Y -= thick / 2
			box.Max.Y = box.Min.Y + thick
		} else {
			box.Min.X -= thick / 2
			box.Max.X = box.Min.X + thick
		}
		r.box(box, p.colour)
		return
	}
	if !r.begin(line, p.width) {
		return
	}
	// Each piece is an oblong, with a pointed start to fill the join after a turn. All wind the same way, so overlaps never cancel.
	var last point
	eachDash(line, p.dashes, func(a, b point) {
		k := p.width / 2 / math.Hypot(b.x-a.x, b.y-a.y)
		dx, dy := k*(b.x-a.x), k*(b.y-a.y)
		tip := a
		if dx*last.x+dy*last.y < 0.98*(dx*dx+dy*dy) {
			tip = point{a.x - dx, a.y - dy}
		}
		last = point{dx, dy}
		r.add(point{a.x - dy, a.y + dx}, point{b.x - dy, b.y + dx}, point{b.x + dy, b.y - dx}, point{a.x + dy, a.y - dx}, tip)
	})
	r.end(p.colour)
}

// eachDash calls piece for each straight, inked stretch of a line.
func eachDash(line []point, dashes []vg.Length, piece func(a, b point)) {
	dash, left := 0, math.Inf(1)
	if len(dashes) > 0 {
		left = dashes[0].Points()
	}
	for i, end := range line[1:] {
		for at := line[i]; at != end; {
			to, length := end, math.Hypot(end.x-at.x, end.y-at.y)
			if length > left {
				to = point{at.x + (end.x-at.x)*left/length, at.y + (end.y-at.y)*left/length}
			}
			if dash%2 == 0 && to != at {
				piece(at, to)
			}
			if left -= length; left <= 0 {
				dash++
				left = dashes[dash%len(dashes)].Points()
			}
			at = to
		}
	}
}
