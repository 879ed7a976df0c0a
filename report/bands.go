package report

import (
	"fmt"
	"math"

	"dsgo/estimate"
	"dsgo/internal/chart"
	"dsgo/internal/page"
)

// roundOff is the share of the largest path below which another is rounding error.
const roundOff = 1e-10

// size is the greatest distance of a band from zero.
func size(b estimate.Band) float64 {
	largest := 0.0
	for _, path := range [][]float64{b.Median, b.Low, b.High} {
		for _, x := range path {
			if exists(x) {
				largest = max(largest, math.Abs(x))
			}
		}
	}
	return largest
}

// drawBand adds a band to a panel. One that is no larger than noise is drawn as zero, with flat as its note.
func drawBand(panel *chart.Panel, r *estimate.Result, x []float64, b estimate.Band, noise float64, flat string) {
	centre := chart.Line{Label: "Posterior median", X: x, Y: b.Median}
	centre.Thin = len(x) > 60 // or a jagged history would hide its band
	switch {
	case r.MaximumLikelihood:
		centre.Label = "At the estimate"
	case !sampled(r):
		centre.Label = "At the mode"
	}
	switch {
	case size(b) <= noise:
		centre.Y, panel.Note = make([]float64, len(x)), flat
		panel.Y.Marks = []chart.Mark{{Label: "0"}}
		panel.Layers = append(panel.Layers, centre)
	case sampled(r):
		panel.Layers = append(append(panel.Layers, chart.ZeroLine), chart.Fan(centre, chart.Band{Label: "90% interval", Low: b.Low, High: b.High})...)
	default:
		panel.Layers = append(panel.Layers, chart.ZeroLine, centre)
	}
}

// bandBasis says what the bands rest on, to follow another sentence.
func bandBasis(r *estimate.Result) string {
	if !sampled(r) {
		return ""
	}
	return fmt.Sprintf(" Bands are the shortest intervals that hold 90%% of %s.", count(r.BandDraws, "posterior draw"))
}

// timeAxis returns the axis of the sample, and each period's place on it.
func timeAxis(periods []estimate.Period) (chart.Axis, []float64) {
	marks, places := make([]chart.Mark, len(periods)), make([]float64, len(periods))
	for i, p := range periods {
		marks[i], places[i] = chart.Mark{At: p.Year, Label: p.Date}, p.Year
	}
	return chart.Dates(marks), places
}

// namePicker offers some groups, then each name. It opens with the first group, and is not shown for a single name.
func namePicker(kind string, labels []estimate.Label, groups ...page.Choice) page.Picker {
	if len(labels) < 2 {
		return page.Picker{}
	}
	picker := page.Picker{Label: kind, Choices: groups}
	for _, l := range labels {
		picker.Choices = append(picker.Choices, page.Choice{Label: fullName(l), Tag: nameTag(l)})
	}
	return picker
}

// nameTag differs from the tag of any group, as those have no space.
func nameTag(l estimate.Label) string { return "name " + l.Name }
