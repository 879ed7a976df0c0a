package report

import (
	"context"
	"fmt"
	"math"
	"slices"

	"dsgo/estimate"
	"dsgo/internal/files/text"
	"dsgo/internal/num/band"
	"dsgo/internal/render/chart"
	"dsgo/internal/render/page"
	"dsgo/internal/render/view"
)

// WriteForecast is [Write] for a forecast alone, made from the result's draws. Options.Variables names the
// variables that get plot files and that the page opens with.
func WriteForecast(ctx context.Context, dir string, result *estimate.Result, forecast *estimate.Forecast, options Options) error {
	out, err := view.NewFolder(options.Format, options.Threads, warning(result))
	if err != nil {
		return err
	}
	if out.Chosen, err = chooseForForecast(result, forecast, options); err != nil {
		return err
	}
	f := fans{result, forecast}
	p := frontPage(result)
	p.Title, p.Subtitle = "Forecast of "+result.Setup.Model, f.span()+". "+p.Subtitle
	p.Notes = slices.DeleteFunc(p.Notes, func(n page.Note) bool { return !n.Warning })
	for _, w := range forecast.Warnings {
		p.Notes = append(p.Notes, page.Note{Warning: true, Message: w.Message, Details: w.Details})
	}
	if len(forecast.Notes) > 0 {
		p.Notes = append(p.Notes, page.Note{Message: "The forecast uses newer data than the estimates.", Details: forecast.Notes})
	}
	p.Sections = []page.Section{f.section(out), f.shocksSection(out),
		{Title: "Medians", Blocks: []page.Block{page.Table(f.medians(out.Chosen.Variables))}}}
	out.AddPage("report.html", p)
	return out.Write(ctx, dir)
}

// chooseForForecast adds the variables that have conditions to the usual ones.
func chooseForForecast(r *estimate.Result, f *estimate.Forecast, options Options) (view.Choice, error) {
	c, err := view.Choose(r, nil, options.Variables)
	if len(options.Variables) == 0 {
		var fixed []estimate.Label
		for _, v := range f.Variables {
			if v.Fixed != nil {
				fixed = append(fixed, v.Label)
			}
		}
		c.Variables = view.DistinctLabels(slices.Concat(fixed, c.Variables))
	}
	return c, err
}

func forecastSection(r *estimate.Result, out *view.Folder) page.Section {
	if r.Forecast == nil {
		return page.Section{}
	}
	return fans{r, r.Forecast}.section(out)
}

// fans draws a forecast.
type fans struct {
	result *estimate.Result
	*estimate.Forecast
}

func (f fans) span() string {
	first, last := f.Periods[0].Date, f.Periods[len(f.Periods)-1].Date
	if f.result.Setup.Periods[0].Year < 1000 {
		return fmt.Sprintf("Periods %s to %s", first, last)
	}
	return first + " to " + last
}

// about says what the bands hold, and what the forecast takes as given.
func (f fans) about() string {
	kind, sources := "shortest", "today's state and future shocks, but not of the parameters"
	if f.EqualTailed {
		kind = "equal-tailed"
	}
	if f.Draws > 0 {
		sources = fmt.Sprintf("the parameters (%s), today's state and future shocks", view.Count(f.Draws, "draw"))
	}
	about := fmt.Sprintf("%s. Bands are %s intervals, with the uncertainty of %s.", f.span(), kind, sources)
	if f.Nowcasts > 0 {
		about += fmt.Sprintf(" Up to %s some series are observed, and the others are nowcast.", f.Periods[f.Nowcasts-1].Date)
	}
	var fixed, shocks []string
	for _, v := range f.Variables {
		if v.Fixed != nil {
			fixed = append(fixed, v.Name)
		}
	}
	for _, s := range f.Shocks {
		shocks = append(shocks, s.Name)
	}
	if fixed != nil {
		about += fmt.Sprintf(" Conditions on %s are met by surprises in %s.", text.List(fixed), text.List(shocks))
	}
	return about
}

func (f fans) section(out *view.Folder) page.Section {
	const (
		mainTag = "main"
		most    = 300 // plots on the page
	)
	figure := chart.Figure{Title: "Forecast", Subtitle: f.about(), Size: chart.Medium}
	if len(f.Shocks) > 0 {
		figure.Title = "Conditional forecast"
	}
	shown := view.DistinctLabels(slices.Concat(out.Chosen.Variables, f.result.Setup.Variables))
	shown = shown[:min(len(shown), max(most, len(out.Chosen.Variables)))]
	groups := []page.Choice{{Label: "Main variables", Tag: mainTag}, {Label: "All variables"}}
	if len(out.Chosen.Variables) == len(shown) {
		groups = groups[1:]
	}
	gallery := page.Gallery{Size: chart.Medium, Pickers: []page.Picker{view.NamePicker("Variable", shown, groups...)}}
	for i, label := range shown {
		plot := page.Plot{Panel: f.panel(f.path(label)), Tags: []string{view.NameTag(label)}}
		if i < len(out.Chosen.Variables) {
			figure.Panels, plot.Tags = append(figure.Panels, plot.Panel), append(plot.Tags, mainTag)
		}
		gallery.Plots = append(gallery.Plots, plot)
	}
	out.AddFigure("forecast", figure)
	f.addTable(out, "forecast", "variable", f.Variables)
	return page.Section{Title: figure.Title, Blocks: []page.Block{page.Paragraph(figure.Subtitle), gallery}}
}

func (f fans) shocksSection(out *view.Folder) page.Section {
	if len(f.Shocks) == 0 {
		return page.Section{}
	}
	figure := chart.Figure{Title: "Shocks that meet the conditions", Size: chart.Medium,
		Subtitle: "The further they lie from their usual size, which the bands show after the last condition, " +
			"the less likely the model finds the conditions."}
	for _, s := range f.Shocks {
		s.Baseline = nil
		panel := f.panel(s)
		panel.Y.Label, panel.Layers = "Shock", slices.Insert(panel.Layers, 0, chart.Layer(chart.ZeroLine))
		figure.Panels = append(figure.Panels, panel)
	}
	out.AddFigure("forecast_shocks", figure)
	f.addTable(out, "forecast_shocks", "shock", f.Shocks)
	return page.Section{Title: figure.Title,
		Blocks: []page.Block{page.Paragraph(figure.Subtitle), page.Gallery{Size: chart.Medium, Plots: page.Plots(figure.Panels...)}}}
}

func (f fans) path(l estimate.Label) estimate.ForecastPath {
	return f.Variables[slices.IndexFunc(f.Variables, func(v estimate.ForecastPath) bool { return v.Name == l.Name })]
}

// panel lets the fan grow from the last point of the past.
func (f fans) panel(v estimate.ForecastPath) chart.Panel {
	panel, past := view.Titled(v.Label), len(v.Past)
	axis, x := view.TimeAxis(slices.Concat(f.Past[:past], f.Periods))
	panel.X, panel.Y = axis, chart.Axis{Label: "Value"}
	from := max(past-1, 0)
	joined := func(path []float64) []float64 { return slices.Concat(v.Past[from:], path) }
	bands := []chart.Band{{Label: view.Percent(f.Mass) + " interval", Low: joined(v.Low), High: joined(v.High)}}
	if f.Mass > band.InnerMass {
		bands = append(bands, chart.Band{Label: "68% interval", Low: joined(v.Low68), High: joined(v.High68)})
	}
	panel.Layers = chart.Fan(chart.Line{Label: "Median", X: x[from:], Y: joined(v.Median)}, bands...)
	if v.Baseline != nil {
		panel.Layers = append(panel.Layers, chart.Line{Label: "Median without conditions", X: x[from:], Y: joined(v.Baseline),
			Stroke: chart.Stroke{Colour: chart.Grey, Dashed: true}})
	}
	if v.Fixed != nil {
		panel.Layers = append(panel.Layers,
			chart.Line{Label: "Condition", X: x[past:], Y: v.Fixed, Stroke: chart.Stroke{Colour: chart.Vermilion}})
	}
	panel.Layers = append(panel.Layers, historyLines(v, x)...)
	if all := slices.Concat(v.Past, v.Low, v.High); slices.Max(all)-slices.Min(all) <= view.RoundOff*max(math.Abs(all[0]), view.RoundOff) {
		panel.Note, panel.Y.Min, panel.Y.Max = "constant", all[0]-1, all[0]+1
	}
	return panel
}

// historyLines draws the data, late observations included, and the smoothed mean wherever the past has none.
func historyLines(v estimate.ForecastPath, x []float64) (lines []chart.Layer) {
	blank := func(t int) bool { return t >= 0 && t < len(v.Past) && (t >= len(v.Data) || math.IsNaN(v.Data[t])) }
	smoothed, shown := slices.Clone(v.Past), false
	for t := range smoothed {
		if shown = shown || blank(t); !blank(t-1) && !blank(t) && !blank(t+1) {
			smoothed[t] = math.NaN()
		}
	}
	if shown {
		lines = append(lines, chart.Line{Label: "Smoothed", X: x[:len(smoothed)], Y: smoothed,
			Stroke: chart.Stroke{Colour: chart.Black, Thin: true}})
	}
	if v.Data != nil {
		lines = append(lines, chart.Line{Label: "Data", X: x[:len(v.Data)], Y: v.Data, Stroke: chart.Stroke{Colour: chart.Black}})
	}
	return lines
}
