package report

import (
	"context"
	"io"

	"dsgo/estimate"
	"dsgo/internal/render/page"
	"dsgo/internal/render/view"
	"dsgo/internal/render/view/forecastview"
)

// WriteForecast is [Write] for a forecast alone, made from the result's draws. Options.Variables names the
// variables and formulas that get plot files and that the page opens with.
func WriteForecast(ctx context.Context, dir string, result *estimate.Result, forecast *estimate.Forecast, options Options) error {
	out, err := view.NewFolder(options.Format, options.Threads, warning(result))
	if err != nil {
		return err
	}
	f, err := forecastview.New(result, forecast, options.Variables)
	if err != nil {
		return err
	}
	p := frontPage(result)
	f.Fill(&p, out)
	out.AddPage("report.html", p)
	return out.Write(ctx, dir)
}

// ForecastTable writes the forecasts of some variables and formulas for a terminal. Without names it takes those that
// [WriteForecast] plots.
func ForecastTable(w io.Writer, result *estimate.Result, forecast *estimate.Forecast, variables []string) error {
	f, err := forecastview.New(result, forecast, variables)
	if err != nil {
		return err
	}
	return f.WriteText(w, warning(result))
}

func forecastSection(r *estimate.Result, out *view.Folder) page.Section {
	s := forecastview.RunSection(r, out)
	s.Folded = true
	return s
}
