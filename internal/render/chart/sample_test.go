package chart

import (
	"fmt"
	"math"
	"math/rand/v2"
)

// everyLayer is a figure with one panel of each kind.
func everyLayer() Figure {
	random := rand.New(rand.NewPCG(1, 2))
	series := func(n int, f func(i float64) float64) []float64 {
		values := Sequence(0, n)
		for i, x := range values {
			values[i] = f(x)
		}
		return values
	}
	noise := func(float64) float64 { return random.NormFloat64() }
	hump := func(scale float64) []float64 {
		return series(40, func(i float64) float64 { return (scale + i/3) * math.Exp(-i/6) })
	}
	quarters := func(n int) (Axis, []float64) {
		var marks []Mark
		for i := range n {
			marks = append(marks, Mark{2000 + float64(i)/4, fmt.Sprintf("%dQ%d", 2000+i/4, i%4+1)})
		}
		return Dates(marks), series(n, func(i float64) float64 { return 2000 + i/4 })
	}
	years, long := quarters(40)
	dates, short := quarters(8)
	names := []string{"Elasticity of substitution between labour types", "Příliš žluťoučký kůň", "θ_w", "<b>&"}
	periods := Sequence(1, 40)
	return Figure{
		Title: "Every kind of layer", Subtitle: "With names in Czech and Greek.", Warning: "Not converged", Size: Size{250, 150},
		Panels: []Panel{
			{Title: "Fan", X: Axis{Label: "Period", Whole: true}, Y: Axis{Label: "Deviation"}, Layers: append(
				Fan(Line{Label: "Median", X: periods, Y: hump(0)}, Band{Label: "90%", Low: hump(-1), High: hump(1)},
					Band{Label: "68%", Low: hump(-0.5), High: hump(0.5)}),
				ZeroLine, Line{Label: "Prior", X: periods, Y: hump(2), Stroke: Stroke{Colour: Grey, Dashed: true}})},
			{Title: "Stacked bars under a title that is long enough to need a second line", Subtitle: "dy_obs", X: years, Layers: []Layer{
				Bars{At: long, Series: []Series{{Label: "Demand", Values: series(40, noise)}, {Label: "Supply", Values: series(40, noise)},
					{Label: "Policy", Values: series(40, noise)}}}}},
			{Title: "Gaps and tiny values", X: dates,
				Layers: []Layer{Line{X: short, Y: []float64{1e-7, 2e-7, 4e-7, math.NaN(), 3e-7, math.NaN(), 1e-7, -1e-7}}}},
			{Title: "Level bars", X: Axis{Label: "Strength"}, Y: Axis{Names: names}, Layers: []Layer{
				Bars{Horizontal: true, SideBySide: true, Series: []Series{{Values: series(4, noise)}, {Values: series(4, noise)}}}}},
			{Title: "Intervals", Y: Axis{Names: names},
				Layers: []Layer{Intervals{Centre: []float64{1, 2, 3, 2}, Low: []float64{0, 1, 2.5, -1}, High: []float64{2, 4, 3.5, 3}}}},
			{Title: "Histogram", Y: Axis{Label: "Count", Whole: true},
				Layers: []Layer{Histogram("", series(500, noise), -3, 3, 20), Rule{At: 1, Upright: true, Stroke: Stroke{Colour: Vermilion}}}},
			{Title: "Heat", X: Axis{Names: names}, Y: Axis{Names: names},
				Layers: []Layer{Heat{Values: [][]float64{series(4, noise), series(4, noise), series(4, noise), series(4, noise)}}}},
			{Title: "Flat", Note: "no response", X: Axis{Whole: true}, Layers: []Layer{Line{X: periods, Y: make([]float64, 40)}}},
			{Title: "Cut off", Y: Axis{Min: 0, Max: 1}, Layers: Fan(Line{X: periods, Y: hump(1)}, Band{Low: hump(-1), High: hump(2)})},
		},
	}
}
