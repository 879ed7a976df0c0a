package page

import (
	"bytes"
	"html/template"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"

	"dsgo/internal/chart"
	"dsgo/internal/text"
)

// A Gallery is plots under a common legend, in as many columns as the screen has room for.
// A plot is shown while it has the tag of every picker's choice.
type Gallery struct {
	Pickers []Picker // those with fewer than two choices are not shown
	Plots   []Plot
	Size    chart.Size
}

// A Plot is a panel with the tags by which it can be picked.
type Plot struct {
	chart.Panel
	Tags []string
}

// A Picker is a menu.
type Picker struct {
	Label   string
	Choices []Choice
	Start   int // the choice in force when the page opens
}

// A Choice without a tag shows every plot.
type Choice struct{ Label, Tag string }

// Plots returns panels without tags.
func Plots(panels ...chart.Panel) []Plot {
	plots := make([]Plot, len(panels))
	for i, p := range panels {
		plots[i].Panel = p
	}
	return plots
}

// tagNumbers stands in for tags in the page, so that no name gets into an attribute.
type tagNumbers map[string]string

func (n tagNumbers) of(tag string) string {
	if _, known := n[tag]; !known && tag != "" {
		n[tag] = strconv.Itoa(len(n))
	}
	return n[tag]
}

type legendKey struct {
	Label  string
	Sample template.HTML
}

type figure struct {
	Title, Subtitle, Tags, Flag string
	Hidden                      bool
	Picture                     template.HTML
}

func (g Gallery) write(w *writer) error {
	numbers := tagNumbers{}
	if err := g.writeControls(w, numbers); err != nil {
		return err
	}
	// In batches, so that memory does not grow with the page.
	const batch = 256
	for plots := range slices.Chunk(g.Plots, batch) {
		figures := make([]figure, len(plots))
		var drawing errgroup.Group
		drawing.SetLimit(w.threads)
		for i, p := range plots {
			var tags []string
			for _, tag := range p.Tags {
				tags = append(tags, numbers.of(tag))
			}
			figures[i] = figure{Title: caption(p.Title), Subtitle: caption(p.Subtitle), Tags: strings.Join(tags, " "), Flag: w.flag, Hidden: !g.shownAtFirst(p)}
			drawing.Go(func() error {
				if err := w.ctx.Err(); err != nil {
					return err
				}
				var svg bytes.Buffer
				err := p.WriteSVG(&svg, g.Size)
				figures[i].Picture = template.HTML(svg.String()) // chart escapes its text
				return err
			})
		}
		if err := drawing.Wait(); err != nil {
			return err
		}
		if err := templates().ExecuteTemplate(w, "figures", figures); err != nil {
			return err
		}
	}
	_, err := w.WriteString("</div></div>\n")
	return err
}

// caption keeps an overlong name, repeated on many plots, from swelling the page.
func caption(s string) string { return text.Line(text.Shorten(s, 160)) }

func (g Gallery) shownAtFirst(p Plot) bool {
	for _, picker := range g.Pickers {
		if len(picker.Choices) < 2 {
			continue
		}
		if tag := picker.Choices[picker.Start].Tag; tag != "" && !slices.Contains(p.Tags, tag) {
			return false
		}
	}
	return true
}

func (g Gallery) writeControls(w *writer, numbers tagNumbers) error {
	var pickers []Picker
	for _, picker := range g.Pickers {
		if len(picker.Choices) < 2 {
			continue
		}
		picker.Choices = slices.Clone(picker.Choices)
		for i, choice := range picker.Choices {
			picker.Choices[i] = Choice{caption(choice.Label), numbers.of(choice.Tag)}
		}
		pickers = append(pickers, picker)
	}
	panels := make([]chart.Panel, len(g.Plots))
	for i, p := range g.Plots {
		panels[i] = p.Panel
	}
	var legend []legendKey
	for _, key := range chart.Legend(panels...) {
		var svg bytes.Buffer
		if err := key.WriteSVG(&svg); err != nil {
			return err
		}
		legend = append(legend, legendKey{caption(key.Label), template.HTML(svg.String())})
	}
	return templates().ExecuteTemplate(w, "gallery", struct {
		Pickers []Picker
		Legend  []legendKey
		Class   string
	}{pickers, legend, g.class()})
}

// class picks the width of columns at which the plots' text has about the size of the page's.
func (g Gallery) class() string {
	switch {
	case g.Size.Width > 1.3*chart.Medium.Width:
		return "wide"
	case g.Size.Width > 1.2*chart.Small.Width:
		return "medium"
	}
	return "small"
}
