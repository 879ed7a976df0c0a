package canvas

import (
	"image"
	"math"
	"math/bits"
)

// An outline finds how much of each pixel some polygons cover. Each edge adds to the pixels that it crosses the change in
// cover that it makes along their row, as in FreeType. Only those pixels are visited, whereas x/image/vector goes over the
// whole bounding box three times, which for a thin line is most of the work.
type outline struct {
	scale   float64 // pixels for each point
	area    image.Rectangle
	stride  int       // a multiple of 64
	changes []float32 // all zero between two shapes
	crossed []uint64  // a bit for each crossed pixel, which changes the next one too
}

func (o *outline) reset(area image.Rectangle) {
	o.area, o.stride = area, (area.Dx()+2+63)&^63
	if n := o.stride * area.Dy(); n > len(o.changes) {
		o.changes, o.crossed = make([]float32, 2*n), make([]uint64, 2*n/64)
	}
}

// add adds a polygon, in points.
func (o *outline) add(polygon ...point) {
	place := func(p point) point {
		return point{p.x*o.scale - float64(o.area.Min.X), p.y*o.scale - float64(o.area.Min.Y)}
	}
	from := place(polygon[len(polygon)-1])
	for _, p := range polygon {
		to := place(p)
		if from.y < to.y {
			o.edge(from, to, 1)
		} else if from.y > to.y {
			o.edge(to, from, -1)
		}
		from = to
	}
}

// edge adds an edge that runs down from top to bottom, row by row.
func (o *outline) edge(top, bottom point, sign float64) {
	slope := (bottom.x - top.x) / (bottom.y - top.y)
	y, end := within(top.y, float64(o.area.Dy())), within(bottom.y, float64(o.area.Dy()))
	x, width := top.x+slope*(y-top.y), float64(o.area.Dx())
	inside := min(top.x, bottom.x) > 0.5 && max(top.x, bottom.x) < width-0.5
	for row := int(y); y < end; row++ {
		if inside && y == float64(row) && math.Abs(slope) < 0.5 {
			// A steep edge stays in one column for several whole rows.
			column := int(x)
			for border := float64(column + 1); y+1 < end && x+slope > border-1 && x+slope < border; row++ {
				o.cross(row*o.stride+column, sign, border-x-slope/2)
				x, y = x+slope, y+1
			}
		}
		nextY := float64(row + 1)
		if nextY > end {
			nextY = end
		}
		nextX := x + slope*(nextY-y)
		left, right, height := x, nextX, sign*(nextY-y)
		if left > right {
			left, right = right, left
		}
		if !inside {
			left, right, height = o.clip(row, left, right, height)
		}
		column := int(left)
		if float64(column+1) < right {
			rise := height / (right - left)
			for border := float64(column + 1); border < right; border++ {
				o.cross(row*o.stride+column, (border-left)*rise, (border-left)/2)
				height, left, column = height-(border-left)*rise, border, column+1
			}
		}
		o.cross(row*o.stride+column, height, float64(column+1)-(left+right)/2)
		x, y = nextX, nextY
	}
}

// clip moves onto the borders what a piece of an edge has beyond them, and returns the rest.
func (o *outline) clip(row int, left, right, height float64) (float64, float64, float64) {
	width := float64(o.area.Dx())
	if left >= width || right <= 0 || left == right {
		return within(left, width), within(right, width), height
	}
	before, after := height*max(-left, 0)/(right-left), height*max(right-width, 0)/(right-left)
	o.cross(row*o.stride, before, 1)
	o.cross(row*o.stride+o.area.Dx(), after, 1)
	return max(left, 0), min(right, width), height - before - after
}

// within keeps x between 0 and most.
func within(x, most float64) float64 {
	if x > most {
		return most
	} else if x > 0 {
		return x
	}
	return 0
}

// cross adds a piece of an edge of some height within one pixel, a share of which lies to its right.
func (o *outline) cross(i int, height, share float64) {
	o.changes[i] += float32(height * share)
	o.changes[i+1] += float32(height * (1 - share))
	o.crossed[uint(i)/64] |= 1 << (uint(i) % 64)
}

// paint lays the ink where the outline covers, and leaves the outline empty.
func (o *outline) paint(r *raster, with ink) {
	words, width := o.stride/64, o.area.Dx()
	for y := range o.area.Dy() {
		row, changes := r.row(o.area.Min.Y+y, o.area.Min.X, o.area.Max.X), o.changes[y*o.stride:][:o.stride]
		sum, cover, from, carry := float32(0), 0, 0, uint64(0)
		for i, word := range o.crossed[y*words:][:words] {
			for word, carry = word|word<<1|carry, word>>63; word != 0; word &= word - 1 {
				x := 64*i + bits.TrailingZeros64(word)
				if cover > 0 && from < width {
					if x == from+1 {
						r.paintPixel(row[2*from:], with, cover)
					} else {
						r.paintPixels(row[2*from:2*min(x, width)], with, cover)
					}
				}
				sum, changes[x] = sum+changes[x], 0
				cover, from = min(int(math.Abs(float64(sum))*fullCover+0.5), fullCover), x
			}
		}
	}
	clear(o.crossed[:words*o.area.Dy()])
}
