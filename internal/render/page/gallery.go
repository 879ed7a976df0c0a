package page

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"slices"
	"strconv"
	"strings"

	"github.com/klauspost/compress/gzip"

	"dsgo/internal/files/text"
	"dsgo/internal/num/parallel"
	"dsgo/internal/render/chart"
)

// A Gallery is plots under a common legend, in as many columns as the screen has room for.
// A plot is shown while it has the tag of every picker's choice.
type Gallery struct {
	Pickers []Picker // those with fewer than two choices are not shown
	Plots   []Plot
	Size    chart.Size

	OwnLegends bool // each plot has one, as its colours stand for other things than its neighbours'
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

func (g Gallery) write(w *writer) error {
	numbers := tagNumbers{}
	w.put(`<div class="gallery">`)
	g.writePickers(w, numbers)
	if !g.OwnLegends {
		if err := writeLegend(w.out, g.Plots...); err != nil {
			return err
		}
	}
	w.put(`<div class="plots %s">`, g.class())
	var packed bytes.Buffer
	// In batches, so that memory does not grow with the page.
	const batch = 256
	for plots := range slices.Chunk(g.Plots, batch) {
		pictures, err := g.draw(w, plots)
		if err != nil {
			return err
		}
		for i, p := range plots {
			var tags []string
			for _, tag := range p.Tags {
				tags = append(tags, numbers.of(tag))
			}
			shown := g.shownAtFirst(p)
			w.put(`<figure data-tags="%s" %s><figcaption>`, strings.Join(tags, " "), when(!shown, "hidden"))
			w.putIf(`<mark>%s</mark>`, w.flag)
			w.put(`<b>%s</b>%s</figcaption>`, caption(p.Title), caption(p.Subtitle))
			if shown {
				_, _ = pictures[i].WriteTo(w.out)
			} else {
				w.pack(&packed, &pictures[i])
			}
			w.put(`</figure>`)
		}
	}
	w.put(`</div>`)
	if packed.Len() > 0 {
		_ = w.packer.Close()
		w.put(markup(`<data class="packed" value="` + base64.StdEncoding.EncodeToString(packed.Bytes()) + `"></data>`))
	}
	w.put(`</div>`)
	return nil
}

// pack compresses a picture that only the script can show, and ends it with a zero byte. A buffer takes any write.
func (w *writer) pack(into, picture *bytes.Buffer) {
	if w.packer == nil {
		w.packer, _ = gzip.NewWriterLevel(into, 2) // a valid level
	} else if into.Len() == 0 {
		w.packer.Reset(into)
	}
	picture.WriteByte(0)
	_, _ = picture.WriteTo(w.packer) // the first write puts the header into the buffer
}

// draw returns each plot's own legend and its SVG, in which package chart has escaped all text.
func (g Gallery) draw(w *writer, plots []Plot) ([]bytes.Buffer, error) {
	pictures, failures := make([]bytes.Buffer, len(plots)), make([]error, len(plots))
	err := parallel.Each(w.ctx, len(plots), w.threads, func() func(int) {
		return func(i int) {
			if g.OwnLegends {
				failures[i] = writeLegend(&pictures[i], plots[i])
			}
			failures[i] = cmp.Or(failures[i], plots[i].WriteSVG(&pictures[i], g.Size))
		}
	})
	return pictures, cmp.Or(err, cmp.Or(failures...))
}

// caption keeps an overlong name, repeated on many plots, from swelling the page.
func caption(s string) string { return text.Shorten(s, 160) }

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

func (g Gallery) writePickers(w *writer, numbers tagNumbers) {
	pickers := slices.DeleteFunc(slices.Clone(g.Pickers), func(p Picker) bool { return len(p.Choices) < 2 })
	if len(pickers) == 0 {
		return
	}
	w.put(`<div class="pickers">`)
	for _, picker := range pickers {
		w.put(`<label><span>%s</span><select autocomplete="off">`, picker.Label)
		for i, choice := range picker.Choices {
			w.put(`<option value="%s" %s>%s</option>`, numbers.of(choice.Tag), when(i == picker.Start, "selected"), caption(choice.Label))
		}
		w.put(`</select></label>`)
	}
	w.put(`<output class="quiet"></output></div>`)
}

func writeLegend(out sink, plots ...Plot) error {
	w := writer{out: out}
	panels := make([]chart.Panel, len(plots))
	for i, p := range plots {
		panels[i] = p.Panel
	}
	w.put(`<ul class="legend">`)
	for _, key := range chart.Legend(panels...) {
		w.put(`<li>`)
		if err := key.WriteSVG(w.out); err != nil {
			return err
		}
		w.put(`%s</li>`, caption(key.Label))
	}
	w.put(`</ul>`)
	return nil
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
