package report

import (
	"fmt"
	"math"
	"slices"

	"dsgo/estimate"
	"dsgo/internal/files/text"
	"dsgo/internal/render/page"
	"dsgo/internal/render/view"
)

const targets = "R-hat below 1.01 and effective sample sizes of at least 400"

// warning is what every plot and table made from the result must say.
func warning(r *estimate.Result) string {
	if view.Unconverged(r) {
		return "Not converged: do not rely on these results."
	}
	return ""
}

// frontPage is the page without its sections.
func frontPage(r *estimate.Result) page.Page {
	p := page.Page{
		Title: "Estimation of " + r.Setup.Model,
		Subtitle: fmt.Sprintf("%s, estimated from %s over %s.",
			view.Count(len(r.Parameters), "parameter"), view.Count(len(r.Setup.Observables), "observed variable"), view.Sample(r)),
		Verdict: verdict(r),
		Footer:  "Written by dsgo " + r.Setup.Version,
	}
	if r.Point != "" {
		p.Title = "Smoothed history of " + r.Setup.Model
		p.Subtitle = fmt.Sprintf("From %s over %s.", view.Count(len(r.Setup.Observables), "observed variable"), view.Sample(r))
	}
	if view.Unconverged(r) {
		p.Flag = "Not converged"
	}
	for _, n := range slices.Concat(r.Doubts, r.Notes) {
		p.Notes = append(p.Notes, page.Note{Warning: n.Warning, Message: view.Sentence(n.Message), Details: n.Details})
	}
	for _, n := range r.Checks {
		p.Notes = append(p.Notes, page.Note{Kind: "Fit", Message: n.Message, Details: n.Details})
	}
	if len(r.Checks) == 0 && len(r.PredictionErrors) > 0 {
		p.Notes = append(p.Notes, page.Note{Kind: "Fit", Message: "The checks on the fit find nothing amiss in " +
			view.Count(len(r.Setup.Periods), "period") + "."})
	}
	return p
}

func laggingNames(r *estimate.Result) (names []string) {
	for _, p := range r.Parameters {
		if p.Lagging {
			names = append(names, p.Name)
		}
	}
	return names
}

func verdict(r *estimate.Result) page.Verdict {
	switch {
	case r.Point != "" && !r.Converged:
		return page.Verdict{Tone: page.Bad, Headline: "This is at " + r.Point +
			" of chains that have not converged: do not rely on these results."}
	case r.Point != "":
		return page.Verdict{Headline: "This is at " + r.Point + ".", Text: "The paths are those expected given all the data, and have no bands."}
	case r.MaximumLikelihood:
		return page.Verdict{Headline: "These are maximum likelihood estimates.",
			Text: "The model file gives no priors, so no chains were run. Standard errors come from the curvature at the maximum."}
	case !view.Sampled(r):
		return page.Verdict{Headline: "This is the posterior mode only.",
			Text: "No chains were run. Standard errors come from the curvature at the mode, and responses and shocks are those at the mode."}
	}
	rHat, ess := 0.0, math.Inf(1)
	lagging := laggingNames(r)
	for _, p := range r.Parameters {
		rHat, ess = max(rHat, p.RHat), min(ess, p.BulkESS, p.TailESS)
	}
	effort := fmt.Sprintf("After %s of %s, ", view.Count(len(r.Chains), "chain"), view.Count(r.Sampling.Steps, "draw"))
	subject := "The chains have"
	if view.Tempered(r) {
		subject = "Sequential Monte Carlo has"
		effort = fmt.Sprintf("Across %s of %s, ", view.Count(len(r.Chains), "group"), view.Count(r.Sampling.Steps, "particle"))
	}
	if math.IsNaN(rHat + ess) {
		effort += "R-hat cannot be computed for every parameter."
	} else {
		shown := fmt.Sprintf("%.3f", rHat)
		if shown == "1.010" { // which would hide on which side of the target it lies
			shown = fmt.Sprintf("%.4f", math.Floor(1e4*rHat)/1e4)
		}
		effort += fmt.Sprintf("the worst R-hat is %s and the least effective sample size is %s.", shown, view.Grouped(int64(ess)))
	}
	if r.Converged {
		return page.Verdict{Tone: page.Good, Headline: subject + " converged.",
			Text: effort + " Every parameter meets the targets: " + targets + "."}
	}
	if len(lagging) > 0 {
		effort += fmt.Sprintf(" The targets, %s, are missed by %s.", targets, text.List(lagging))
	}
	for _, doubt := range r.Doubts {
		effort += " " + doubt.Message
	}
	if len(lagging) == 0 && len(r.Doubts) > 0 {
		return page.Verdict{Tone: page.Bad, Headline: "The draws may miss a part of the posterior: do not rely on these results.", Text: effort}
	}
	return page.Verdict{Tone: page.Bad, Headline: subject + " not converged: do not rely on these results.", Text: effort}
}
