package modrun

import (
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"dsgo/internal/files/jsonout"
	"dsgo/internal/files/text"
	"dsgo/internal/modlang/interp"
	"dsgo/internal/render/chart"
	"dsgo/internal/render/table"
	"dsgo/model"
	"dsgo/solve/foresight"
)

// paths are the last simulation of either kind, in levels, as [variable or shock][period].
type paths struct {
	title             string
	first             int // the first period: 0 where the starting point is included
	variables, shocks [][]float64
}

func columns(rows [][]float64) [][]float64 {
	if len(rows) == 0 {
		return nil
	}
	all := make([][]float64, len(rows[0]))
	for j := range all {
		all[j] = make([]float64, len(rows))
		for t, row := range rows {
			all[j][t] = row[j]
		}
	}
	return all
}

func (d *driver) foresight(c *interp.Foresight) error {
	s := c.Scenario
	path, err := foresight.Solve(d.ctx, d.model, s)
	if d.simulated = nil; err != nil {
		return recoverable{err}
	}
	d.note(path.Notes...)
	d.simulated = &paths{title: "Perfect-foresight path"}
	for k, values := range path.Shocks {
		d.simulated.shocks = append(d.simulated.shocks, slices.Concat(s.Shocks[s.Before-1][k:k+1], values))
	}
	if s.TerminalSteady { // as after endval and steady
		copy(c.Calibration.Variables, path.TerminalVariables)
		copy(c.Calibration.Shocks, path.TerminalShocks)
	}
	for v, values := range path.Variables {
		d.simulated.variables = append(d.simulated.variables, slices.Concat(s.Variables[s.Before-1][v:v+1], values))
	}
	d.keepPaths("path", orAll(nil, len(d.model.Variables)), s.Periods, !c.NoPrint)
	d.heading()
	d.printf("\nPERFECT-FORESIGHT PATH\nFound for %d periods; the largest residual is %.1g.\n", s.Periods, path.Residual)
	shown := append(slices.DeleteFunc([]int{0, 1, 2, 4, 8, 20, 40}, func(t int) bool { return t >= s.Periods }), s.Periods)
	t := table.Table{Columns: []table.Column{{Heading: "period", Kind: table.Names}}}
	for _, period := range shown {
		t.Columns = append(t.Columns, table.Column{Heading: strconv.Itoa(period)})
	}
	for v, values := range d.simulated.variables {
		cells := []table.Cell{table.Text(d.model.Variables[v].Name)}
		for _, period := range shown {
			cells = append(cells, significant(withoutNoise(values[period]), 5))
		}
		t.Rows = append(t.Rows, table.Row{Cells: cells})
	}
	d.showTable(t)
	return nil
}

// keepPaths records periods 1 to periods of some variables of the last simulation, and perhaps writes them with the shocks.
func (d *driver) keepPaths(stem string, variables []int, periods int, write bool) {
	p, names := d.simulated, pick(d.model.Variables, variables).Names()
	var values [][]float64
	for _, v := range variables {
		values = append(values, p.variables[v][1-p.first:])
	}
	if d.record.Path = jsonout.Paths(names, values); !write {
		return
	}
	for _, path := range p.shocks {
		values = append(values, path[1-p.first:])
	}
	d.addTable(stem, func(w io.Writer) error {
		_, err := io.WriteString(w, strings.Join(slices.Concat([]string{"period"}, names, d.model.Shocks.Names()), ",")+"\n")
		var line []byte
		for t := 0; t < periods && err == nil; t++ {
			line = strconv.AppendInt(line[:0], int64(t+1), 10)
			for _, path := range values {
				line = strconv.AppendFloat(append(line, ','), path[t]+0, 'g', -1, 64)
			}
			line = append(line, '\n')
			_, err = w.Write(line)
		}
		return err
	})
}

func noPath(step *interp.Step) error {
	return &model.Error{Pos: step.Pos, Message: step.Keyword + " has no simulation to work on",
		Details: []string{"it needs perfect_foresight_solver, or stoch_simul with periods, before it"}}
}

// saveData serves the rest of the run from memory, and leaves alone any file of that name beside the model.
func (d *driver) saveData(c *interp.SaveData) error {
	if d.simulated == nil {
		return noPath(&c.Step)
	}
	var content []byte
	for _, v := range orAll(c.Variables, len(d.model.Variables)) {
		content = append(content, d.model.Variables[v].Name+" = [\n"...)
		for _, x := range d.simulated.variables[v] {
			content = append(strconv.AppendFloat(content, x, 'g', -1, 64), '\n')
		}
		content = append(content, "];\n"...)
	}
	d.files.Put(c.Path, content)
	d.heading()
	d.folder.pending.AddFile(text.FileName(strings.TrimSuffix(filepath.Base(c.Path), ".m"))+".m", func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
	return nil
}

func (d *driver) rplot(c *interp.Plot) error {
	p := d.simulated
	if p == nil {
		return recoverable{noPath(&c.Step)}
	}
	figure := chart.Figure{Title: p.title, Size: chart.Medium}
	var names []string
	add := func(symbol model.Symbol, values []float64) {
		panel := titled(symbol)
		panel.X, panel.Layers = chart.Axis{Label: "Period", Whole: true}, []chart.Layer{outline(p.first, values)}
		figure.Panels, names = append(figure.Panels, panel), append(names, symbol.Name)
	}
	for _, v := range c.Variables {
		add(d.model.Variables[v], p.variables[v])
	}
	for _, j := range c.Shocks {
		add(d.model.Shocks[j], p.shocks[j])
	}
	if len(names) == 1 {
		figure.Size = chart.Wide
	}
	d.heading()
	d.addFigure(text.FileName(strings.Join(names[:min(len(names), 3)], "_")), figure)
	return nil
}

// outline keeps, of a path with more periods than a plot has dots, the extremes of each short stretch.
func outline(first int, values []float64) chart.Line {
	const stretches = 1000
	if len(values) <= 2*stretches {
		return chart.Line{X: chart.Sequence(float64(first), len(values)), Y: values}
	}
	line, length := chart.Line{Stroke: chart.Stroke{Thin: true}}, int(math.Ceil(float64(len(values))/stretches))
	for from := 0; from < len(values); from += length {
		stretch := values[from:min(from+length, len(values))]
		low, high := max(0, slices.Index(stretch, slices.Min(stretch))), max(0, slices.Index(stretch, slices.Max(stretch)))
		for _, t := range []int{min(low, high), max(low, high)} {
			line.X, line.Y = append(line.X, float64(first+from+t)), append(line.Y, stretch[t])
		}
	}
	return line
}
