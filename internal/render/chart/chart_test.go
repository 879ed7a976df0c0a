package chart

import (
	"bytes"
	"errors"
	"flag"
	"image/color"
	"image/png"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"pgregory.net/rapid"

	"dsgo/internal/render/chart/canvas"
	"dsgo/internal/testenv"
)

func TestMain(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.nofailfile", "true")); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

func labelsOf(ticks []plot.Tick) string {
	var labels []string
	for _, t := range ticks {
		labels = append(labels, t.Label)
	}
	return strings.Join(labels, " ")
}

func TestTicksAreRoundAndWrittenAlike(t *testing.T) {
	quarters := []Mark{{2000, "2000Q1"}, {2000.25, "2000Q2"}, {2000.5, "2000Q3"}, {2000.75, "2000Q4"}, {2001, "2001Q1"}}
	for _, c := range []struct {
		axis Axis
		data span
		want string
	}{
		{Axis{}, span{-0.12, 0.3}, "−0.1 0 0.1 0.2 0.3"},
		{Axis{}, span{0.9, 1.1}, "0.90 0.95 1.00 1.05 1.10"},
		{Axis{}, span{0, 4.2e-7}, "0 1e−7 2e−7 3e−7 4e−7"},
		{Axis{}, span{5, 5 + 1e-15}, "4.5 5.0 5.5"},
		{Axis{Whole: true}, span{1, 3}, "1 2 3"},
		{Dates([]Mark{{1, "1"}, {2, "2"}}), span{1, 2}, "1 2"},
		{Dates([]Mark{{2000.25, "2000Q2"}, {2019.75, "2019Q4"}}), span{2000.25, 2019.75}, "2005 2010 2015"},
		{Dates(quarters), span{2000, 2001}, "2000Q1 2000Q3 2001Q1"},
	} {
		if got := labelsOf(c.axis.ticks(c.axis.cover(c.data, 0), 130,
			func(string) vg.Length { return 30 + 5*vg.Length(min(len(c.axis.Marks), 1)) })); got != c.want {
			t.Errorf("%v: got %q, want %q", c.data, got, c.want)
		}
	}
}

// inspector notes the box of each line of text.
type inspector struct {
	*canvas.Canvas
	origin  vg.Point
	upwards bool
	boxes   []vg.Rectangle
	texts   []string
}

// canvas.Text moves and turns once for each text, from the page's own origin.
func (in *inspector) Translate(p vg.Point) { in.origin = p }
func (in *inspector) Rotate(angle float64) { in.upwards = angle != 0 }

func (in *inspector) FillString(face font.Face, at vg.Point, s string) {
	width, _, _ := canvas.Text{}.Box(s, face.Font)
	low, high := at.Sub(vg.Point{Y: 0.2 * face.Font.Size}), at.Add(vg.Point{X: width, Y: 0.72 * face.Font.Size})
	if in.upwards {
		low, high = vg.Point{X: -high.Y, Y: low.X}, vg.Point{X: -low.Y, Y: high.X}
	}
	in.boxes, in.texts = append(in.boxes, vg.Rectangle{Min: in.origin.Add(low), Max: in.origin.Add(high)}), append(in.texts, s)
}

func checkText(t rapid.TB, f Figure) {
	s := f.layOut()
	in := &inspector{Canvas: canvas.NewSVG(s.size, "")}
	s.draw(draw.New(in))
	for i, a := range in.boxes {
		if !(a.Min.X >= 0 && a.Min.Y >= 0 && a.Max.X <= s.size.X && a.Max.Y <= s.size.Y) {
			t.Fatalf("%q is cut off", in.texts[i])
		}
		for j, b := range in.boxes[:i] {
			if a.Min.X < b.Max.X && b.Min.X < a.Max.X && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y {
				t.Fatalf("%q overlaps %q", in.texts[i], in.texts[j])
			}
		}
	}
}

func TestTextIsNeverCutOffOrOverlapped(t *testing.T) {
	checkText(t, everyLayer())
	words := rapid.StringMatching(`([A-Za-zžθ_]{1,40} ){0,12}`)
	values := rapid.Custom(func(t *rapid.T) []float64 {
		scale := math.Pow10(rapid.IntRange(-20, 20).Draw(t, "power"))
		level := rapid.SampledFrom([]float64{0, 1, -1e3, 1e8}).Draw(t, "level")
		v := rapid.SliceOfN(rapid.Float64Range(-1, 1), 3, 3).Draw(t, "values")
		return []float64{scale * (level + v[0]), scale * (level + v[1]), scale * (level + v[2])}
	})
	panels := rapid.Custom(func(t *rapid.T) Panel {
		return Panel{
			Title: words.Draw(t, "title"), Subtitle: words.Draw(t, "subtitle"), X: Axis{Label: words.Draw(t, "x")},
			Y:      Axis{Label: words.Draw(t, "y")},
			Layers: []Layer{Line{Label: words.Draw(t, "label"), X: values.Draw(t, "xs"), Y: values.Draw(t, "ys")}},
		}
	})
	rapid.Check(t, func(t *rapid.T) {
		checkText(t, Figure{Title: words.Draw(t, "title"), Warning: words.Draw(t, "warning"),
			Panels: rapid.SliceOfN(panels, 1, 6).Draw(t, "panels")})
	})
}

func TestAnyNumbersCanBeDrawn(t *testing.T) {
	number := rapid.OneOf(rapid.Float64(), rapid.SampledFrom([]float64{0, math.NaN(), math.Inf(1), math.Inf(-1), 5e-324, math.MaxFloat64}))
	rapid.Check(t, func(t *rapid.T) {
		next := func() []float64 { return rapid.SliceOfN(number, 0, 4).Draw(t, "values") }
		layer := rapid.SampledFrom([]Layer{
			Line{X: next(), Y: next(), Stroke: Stroke{Dashed: true}}, Band{X: next(), Low: next(), High: next()}, Rule{At: number.Draw(t, "at")},
			Bars{At: next(), Series: []Series{{Values: next()}, {Values: next()}}}, Intervals{Centre: next(), Low: next(), High: next()},
			Heat{X: next(), Values: [][]float64{next(), next()}},
		}).Draw(t, "layer")
		f := Figure{Size: Small, Panels: []Panel{{Y: Axis{Max: number.Draw(t, "max")}, Layers: []Layer{layer}}}}
		var svg strings.Builder
		if err := f.Write(&svg, SVG); err != nil || strings.Contains(svg.String(), "NaN") {
			t.Fatalf("%v in %s", err, &svg)
		}
		if err := f.Write(io.Discard, PNG); err != nil {
			t.Fatal(err)
		}
	})
}

// Poppler draws the PDF file, as an independent check of our own rasteriser.
func TestPNGAndPDFShowTheSame(t *testing.T) {
	var ours, pdf bytes.Buffer
	f := everyLayer()
	if err := f.Write(&ours, PNG); err != nil {
		t.Fatal(err)
	}
	if err := f.Write(&pdf, PDF); err != nil {
		t.Fatal(err)
	}
	poppler := func(program string, args ...string) []byte {
		command := exec.Command(testenv.Program(t, program), args...)
		command.Stdin = bytes.NewReader(pdf.Bytes())
		out, err := command.Output()
		if err != nil {
			t.Fatal(err)
		}
		return out
	}
	if words := string(poppler("pdftotext", "-", "-")); !strings.Contains(words, "Příliš žluťoučký kůň") || !strings.Contains(words, "θ_w") {
		t.Errorf("the PDF file's text is %q", words)
	}
	a, errA := png.Decode(&ours)
	b, errB := png.Decode(bytes.NewReader(poppler("pdftoppm", "-png", "-r", "144")))
	if errA != nil || errB != nil {
		t.Fatal(errA, errB)
	}
	// Edges may be a pixel apart, so compare the ink in blocks.
	const block = 24
	for top := 0; top+block < a.Bounds().Dy(); top += block {
		for left := 0; left+block < a.Bounds().Dx(); left += block {
			difference := 0
			for i := range block * block {
				x, y := left+i%block, top+i/block
				difference += int(color.GrayModel.Convert(a.At(x, y)).(color.Gray).Y) - int(color.GrayModel.Convert(b.At(x, y)).(color.Gray).Y)
			}
			if mean := math.Abs(float64(difference)) / (block * block); mean > 25 {
				t.Errorf("the pictures differ by %.0f of 255 near (%d, %d)", mean, left, top)
			}
		}
	}
}

func TestBarsStackAwayFromZero(t *testing.T) {
	var got []span
	Bars{Series: []Series{{Values: []float64{1}}, {Values: []float64{-2}}, {Values: []float64{3}}, {Values: []float64{-1}}}}.each(
		func(_ int, _, y span) { got = append(got, y) })
	if want := []span{{0, 1}, {-2, 0}, {1, 4}, {-3, -2}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestHistogramCountsBothEnds(t *testing.T) {
	h := Histogram("", []float64{-1, 0, 0.4, 0.5, 1, math.NaN()}, 0, 1, 2)
	if !slices.Equal(h.At, []float64{0.25, 0.75}) || !slices.Equal(h.Series[0].Values, []float64{2, 2}) {
		t.Errorf("got %+v", h)
	}
}

func TestDensityKeepsAPileAtItsBound(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draws := make([]float64, 50000)
	for i := range draws {
		draws[i] = math.Abs(random.NormFloat64())
	}
	d, ok := NewDensity(draws, 0, 0, math.Inf(1))
	for _, x := range []float64{0, 0.5, 1, 2, 3} {
		if want := math.Sqrt(2/math.Pi) * math.Exp(-x*x/2); !ok || math.Abs(d.At(x)-want) > 0.02 {
			t.Errorf("at %g: got %g, want %g", x, d.At(x), want)
		}
	}
	if _, ok := NewDensity([]float64{1, 1, 1}, 0, 0, 2); ok {
		t.Error("equal draws have no density")
	}
}

func TestSplitKeepsEveryPanel(t *testing.T) {
	for n := 1; n < 100; n++ {
		parts, total := Figure{Panels: make([]Panel, n)}.Split(16), 0
		for _, part := range parts {
			total += min(len(part.Panels), 16)
		}
		if total != n || len(parts) != (n+15)/16 {
			t.Errorf("%d panels became %d in %d figures", n, total, len(parts))
		}
	}
}
