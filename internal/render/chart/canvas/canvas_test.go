package canvas

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"golang.org/x/image/vector"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

var black = color.NRGBA{A: 255}

// decoded finishes a picture and reads it with the standard library, which checks both checksums.
func decoded(t *testing.T, c *Canvas) image.Image {
	t.Helper()
	var file bytes.Buffer
	if err := c.Finish(&file); err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(&file)
	if err != nil {
		t.Fatal(err)
	}
	return picture
}

func colourAt(picture image.Image, x, y int) color.NRGBA {
	return color.NRGBAModel.Convert(picture.At(x, y)).(color.NRGBA)
}

func box(x, y, width, height vg.Length) []vg.Point {
	return []vg.Point{{X: x, Y: y}, {X: x + width, Y: y}, {X: x + width, Y: y + height}, {X: x, Y: y + height}}
}

func TestPolygonsCoverWhatAnotherRasteriserFinds(t *testing.T) {
	const side = 100 // pixels
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 200 {
		c, other := NewPNG(vg.Point{X: side / 2, Y: side / 2}, Fine), vector.NewRasterizer(600, 600) // so large that it uses floats
		var corners []vg.Point
		for i := range 3 + trial%4 {
			x, y := 140*random.Float64()-20, 140*random.Float64()-20 // some lie outside
			if i > 0 && trial%5 == 0 {
				x = 2*corners[i-1].X.Points() + 4*random.Float64() // steep
			}
			if corners = append(corners, vg.Point{X: vg.Length(x / 2), Y: vg.Length((side - y) / 2)}); i == 0 {
				other.MoveTo(float32(x+50), float32(y+50))
			} else {
				other.LineTo(float32(x+50), float32(y+50))
			}
		}
		other.ClosePath()
		want := image.NewAlpha(other.Bounds())
		other.Draw(want, want.Rect, image.Opaque, image.Point{})
		c.Polygon(black, corners)
		got := decoded(t, c)
		for i := range side * side {
			x, y := i%side, i/side
			// Half a step of cover, and half a step of five bits.
			if gap := 255 - int(colourAt(got, x, y).R) - int(want.AlphaAt(x+50, y+50).A); max(gap, -gap) > 14 {
				t.Fatalf("%v: pixel (%d, %d) is off by %d", corners, x, y, gap)
			}
		}
	}
}

func TestRunsOfEveryLengthAndFlatColoursSurvive(t *testing.T) {
	const longest = 600
	c := NewPNG(vg.Point{X: longest / 2, Y: longest / 2}, Fine)
	colour := func(y int) color.NRGBA { return color.NRGBA{uint8(y % 200), 7, 201, 255} }
	for y := range longest {
		bottom := vg.Length(longest-y-1) / 2
		c.Polygon(colour(y), box(0, bottom, vg.Length(y+1)/2, 0.5))
		if y%50 == 49 {
			c.Settle(bottom)
		}
	}
	got := decoded(t, c)
	for i := range longest * longest {
		x, y, want := i%longest, i/longest, color.NRGBA{255, 255, 255, 255}
		if x <= y {
			want = colour(y)
		}
		if colourAt(got, x, y) != want {
			t.Fatalf("pixel (%d, %d) is %v, want %v", x, y, colourAt(got, x, y), want)
		}
	}
}

func TestAPaletteOfTooManyColoursKeepsTheLargeAreas(t *testing.T) {
	c := NewPNG(vg.Point{X: 500, Y: 100}, Fine)
	c.Polygon(color.NRGBA{0, 100, 200, 51}, box(0, 1, 500, 99))
	speck := func(x int) color.NRGBA { return color.NRGBA{uint8(x % 250), uint8(x / 250), 0, 255} }
	for x := range 1000 {
		c.Polygon(speck(x), box(vg.Length(x)/2, 0, 0.5, 0.5))
	}
	got := decoded(t, c)
	if want := (color.NRGBA{204, 224, 244, 255}); colourAt(got, 5, 5) != want { // a fifth of the way from white
		t.Errorf("the area is %v, want %v", colourAt(got, 5, 5), want)
	}
	for x := range 1000 {
		if a, b := colourAt(got, x, 199), speck(x); math.Hypot(float64(a.R)-float64(b.R), float64(a.G)-float64(b.G)) > 4 {
			t.Fatalf("%v became %v", b, a)
		}
	}
}

func TestCodesOfVeryUnevenCountsFitAndAreComplete(t *testing.T) {
	counts := [symbols]int{1, 1}
	for i := 2; i < 40; i++ { // Fibonacci's numbers make the deepest tree
		counts[i] = counts[i-1] + counts[i-2]
	}
	kraft := 0.0
	for i, c := range huffmanCodes(counts) {
		if c.length > longestCode || (c.length > 0) != (counts[i] > 0) {
			t.Errorf("symbol %d has %d bits", i, c.length)
		} else if c.length > 0 {
			kraft += math.Pow(2, -float64(c.length))
		}
	}
	if kraft != 1 {
		t.Errorf("Kraft's sum is %g", kraft)
	}
}

func TestSimplifyKeepsCornersAndTurns(t *testing.T) {
	got := simplify([]point{{0, 0}, {1, 0.05}, {2, 0}, {5, 0}, {3, 0}, {3, 1}, {3.5, 2}, {3, 3}}, 0.1)
	if want := []point{{0, 0}, {5, 0}, {3, 0}, {3, 1}, {3.5, 2}, {3, 3}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSVGJoinsBoxesAndLinesOfOnePen(t *testing.T) {
	c := NewSVG(vg.Point{X: 10, Y: 10}, `<a "b">`)
	c.Polygon(black, box(1, 1, 2, 3))
	c.Polygon(black, box(5, 1, 2, 3))
	for range 2 {
		c.Polyline(draw.LineStyle{Color: black, Width: 1}, []vg.Point{{X: 0, Y: 10}, {X: 1, Y: 10}, {X: 2, Y: 8}})
	}
	var got strings.Builder
	if err := c.Finish(&got); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{`"&lt;a &#34;b&#34;&gt;"`, `d="m10 90h20v-30h-20m40 30h20v-30h-20"`, `d="m0 0h10l10 20m-20-20h10l10 20"`} {
		if !strings.Contains(got.String(), want) {
			t.Errorf("%s is not in %s", want, &got)
		}
	}
}
