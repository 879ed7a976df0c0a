package modrun

import (
	"fmt"
	"io"
	"math"
	"slices"

	"dsgo/internal/files/jsonout"
	"dsgo/internal/files/text"
	"dsgo/internal/render/chart"
	"dsgo/model"
)

// maxPanels bounds the time that one command spends on drawing.
const maxPanels = 1600

func (s *stochastic) responses() {
	if s.NoPrint && s.NoGraph && !s.JSON {
		return
	}
	panels := 0
	for _, r := range s.IRFs {
		shock := s.model.Shocks[r.Shock]
		s.record.Responses.Add(shock.Name, jsonout.Paths(s.names, r.Paths))
		if s.NoGraph {
			continue
		}
		figure := s.responseFigure(shock, r.Size, r.Paths)
		if panels += len(figure.Panels); panels <= maxPanels {
			s.addFigure("irf_"+text.FileName(shock.Name), figure)
		} else {
			s.note(&model.Error{Pos: s.Pos, Message: fmt.Sprintf("only the first %d responses are drawn; irf.csv has them all", maxPanels),
				Details: []string{"list the variables after stoch_simul, or the shocks in irf_shocks"}})
		}
	}
	if responses := s.record.Responses; responses != nil && (!s.NoPrint || !s.NoGraph) {
		s.addTable("irf", func(w io.Writer) error { return writeResponses(w, responses) })
	}
}

// responseFigure leaves out, as Dynare does, the variables that stay within irf_plot_threshold.
func (s *stochastic) responseFigure(shock model.Symbol, size float64, paths [][]float64) chart.Figure {
	what := "Deviations from the steady state"
	if s.Solution.Loglinear {
		what = "Deviations of logs from the steady state"
	} else if s.Higher != nil {
		what = fmt.Sprintf("Mean deviations from the undisturbed path at order %d", s.Order)
	}
	figure := chart.Figure{Title: "Responses to " + fullName(shock), Subtitle: fmt.Sprintf("%s, after a shock of %.4g.", what, size)}
	if s.Responses.Relative && s.Higher == nil {
		figure.Subtitle = what + ", in percent of the shock."
	}
	for i, path := range paths {
		if slices.ContainsFunc(path, func(x float64) bool { return math.Abs(x) >= s.Responses.Threshold }) {
			panel := titled(s.model.Variables[s.Listed[i]])
			panel.X, panel.Y = chart.Axis{Label: "Period (1 = impact)", Whole: true}, chart.Axis{Label: "Deviation"}
			panel.Layers = []chart.Layer{chart.ZeroLine, chart.Line{X: chart.Sequence(1, len(path)), Y: path}}
			figure.Panels = append(figure.Panels, panel)
		}
	}
	return figure
}

func titled(s model.Symbol) chart.Panel {
	if s.Label() == s.Name {
		return chart.Panel{Title: s.Name}
	}
	return chart.Panel{Title: s.LongName, Subtitle: s.Name}
}

func fullName(s model.Symbol) string {
	if s.Label() == s.Name {
		return s.Name
	}
	return s.LongName + " (" + s.Name + ")"
}

// writeResponses needs no quoting, as declared names hold nothing that CSV gives a meaning.
func writeResponses(w io.Writer, responses jsonout.Object[series]) error {
	_, err := io.WriteString(w, "shock,variable,period,value\n")
	for _, shock := range responses {
		for _, variable := range shock.Value {
			for t := 0; t < len(variable.Value) && err == nil; t++ {
				_, err = fmt.Fprintf(w, "%s,%s,%d,%v\n", shock.Name, variable.Name, t+1, variable.Value[t]+0)
			}
		}
	}
	return err
}
