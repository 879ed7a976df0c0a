package chart

import (
	"image/color"

	"gonum.org/v1/plot/vg"
)

// A Shade marks some periods over the panel's whole height. X holds the places of all periods, evenly spaced.
type Shade struct {
	Label  string
	X      []float64
	Marked []bool
	Colour color.NRGBA
}

// Binding shades the periods in which a constraint binds. The number of the constraint picks the colour.
func Binding(constraint int, name string, x []float64, binds []bool) Shade {
	return Shade{Label: name + " binds", X: x, Marked: binds, Colour: Faint([]color.NRGBA{Orange, Purple}[constraint%2], 0.2)}
}

func (Shade) extend(_, _ *span) {}

func (s Shade) keys() []Key {
	for _, marked := range s.Marked {
		if marked {
			return []Key{{Label: s.Label, area: s.Colour}}
		}
	}
	return nil
}

func (s Shade) paint(f *frame) {
	half, from := 0.5, 0
	if len(s.X) > 1 {
		half = (s.X[1] - s.X[0]) / 2
	}
	for t, marked := range s.Marked {
		if !marked {
			from = t + 1
		} else if t+1 == len(s.Marked) || !s.Marked[t+1] {
			f.box(vg.Point{X: f.x(s.X[from] - half), Y: f.Min.Y}, vg.Point{X: f.x(s.X[t] + half), Y: f.Max.Y}, s.Colour)
		}
	}
}
