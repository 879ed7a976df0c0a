package forecastcmd

import (
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"dsgo/estimate"
	"dsgo/internal/files/jsonout"
	"dsgo/internal/infer"
	"dsgo/internal/infer/forecast"
)

type forecastJSON struct {
	Converged bool     `json:"converged"`
	Draws     int      `json:"draws"`
	Mass      float64  `json:"mass"`
	Dates     []string `json:"dates"`
	Nowcasts  int      `json:"nowcasts"`
	fansJSON
	Scenarios jsonout.Object[fansJSON] `json:"scenarios,omitempty"`
	Warnings  []string                 `json:"warnings"`
}

type fansJSON struct {
	Variables jsonout.Object[fanJSON] `json:"variables"`
	Shocks    jsonout.Object[fanJSON] `json:"shocks"`
}

type fanJSON struct {
	Median         jsonout.Series `json:"median"`
	Low            jsonout.Series `json:"low"`
	High           jsonout.Series `json:"high"`
	Low68          jsonout.Series `json:"low68"`
	High68         jsonout.Series `json:"high68"`
	Baseline       jsonout.Series `json:"baseline,omitempty"`
	Difference     jsonout.Series `json:"difference,omitempty"`
	DifferenceLow  jsonout.Series `json:"difference_low,omitempty"`
	DifferenceHigh jsonout.Series `json:"difference_high,omitempty"`
}

func newFansJSON(f *estimate.Forecast) fansJSON {
	fans := func(paths []estimate.ForecastPath) (all jsonout.Object[fanJSON]) {
		for _, p := range paths {
			var d infer.Band
			if p.Difference != nil {
				d = *p.Difference
			}
			all.Add(p.Name, fanJSON{p.Median, p.Low, p.High, p.Low68, p.High68, p.Baseline, d.Median, d.Low, d.High})
		}
		return all
	}
	return fansJSON{fans(slices.Concat(f.Variables, f.Formulas)), fans(f.Shocks)}
}

func newForecastJSON(r *estimate.Result, f *estimate.Forecast) forecastJSON {
	out := forecastJSON{Converged: r.Converged, Draws: f.Draws, Mass: f.Mass, Dates: datesOf(f.Periods), Nowcasts: f.Nowcasts,
		fansJSON: newFansJSON(f), Warnings: wordsOf(f.Warnings)}
	for _, s := range f.Scenarios {
		out.Scenarios.Add(s.Name, newFansJSON(s))
	}
	return out
}

func datesOf(periods []estimate.Period) []string {
	return infer.Map(periods, func(p estimate.Period) string { return p.Date })
}

func wordsOf(warnings []estimate.Note) []string {
	all := []string{}
	for _, w := range warnings {
		all = append(all, strings.Join(append([]string{w.Message}, w.Details...), "\n"))
	}
	return all
}

type revisionJSON struct {
	Converged bool                       `json:"converged"`
	Draws     int                        `json:"draws"`
	Dates     []string                   `json:"dates"`
	Nowcasts  int                        `json:"nowcasts"`
	Variables jsonout.Object[changeJSON] `json:"variables"`
	Warnings  []string                   `json:"warnings"`
}

type changeJSON struct {
	Old       jsonout.Series                 `json:"old"`
	New       jsonout.Series                 `json:"new"`
	Sources   jsonout.Object[jsonout.Series] `json:"sources"`
	News      jsonout.Object[jsonout.Series] `json:"news"`
	Revisions jsonout.Object[jsonout.Series] `json:"revisions"`
}

func newRevisionJSON(r *estimate.Result, revision *forecast.Revision) revisionJSON {
	out := revisionJSON{Converged: r.Converged, Draws: revision.Draws, Dates: datesOf(revision.Periods), Nowcasts: revision.Nowcasts,
		Warnings: wordsOf(revision.Warnings)}
	for _, c := range slices.Concat(revision.Variables, revision.Formulas) {
		change := changeJSON{Old: c.Old, New: c.New}
		for i, release := range revision.Releases {
			change.Sources.Add(release.Name, floats.AddTo(make([]float64, len(c.New)), c.News[i], c.Revisions[i]))
			change.News.Add(release.Name, c.News[i])
			change.Revisions.Add(release.Name, c.Revisions[i])
		}
		out.Variables.Add(c.Name, change)
	}
	return out
}
