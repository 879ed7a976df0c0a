package stages

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/infer"
	"dsgo/internal/infer/modesearch"
)

// mostSampled is the number of modes that package mcmc covers.
const mostSampled = 64

// judge adds what the sampler's own diagnostics cannot see. It gives each mode its share of the draws, and takes
// back the verdict "converged" if there are doubts. Draws that started from the modes raise one unless the independent
// searches agree on where those draws are.
func (j *Job) judge(found *Findings, fromModes bool) {
	search := found.ModeSearch
	defer func() { found.Converged = found.Converged && len(found.Doubts) == 0 }()
	// The first release's search left no record of what was confirmed.
	if !slices.ContainsFunc(search.Approximations, func(a approximation) bool { return a.Share > 0 }) {
		return
	}
	shares := j.drawShares(found)
	var unconfirmed float64
	for k, a := range search.Approximations {
		if a.Unconfirmed {
			unconfirmed += shares[k]
		}
	}
	if !j.settings.SkipModeSearch {
		for i := range search.Modes {
			search.Modes[i].Share = 0
		}
		for k, a := range search.Approximations {
			if a.Mode > 0 {
				search.Modes[a.Mode-1].Share += shares[k]
			}
		}
		found.Notes = append(found.Notes, j.Tell(j.sharesNote(found)...)...)
	}
	if fromModes && unconfirmed > mostUnconfirmed {
		remedy := fmt.Sprintf("search longer with --starts %d", min(4*search.Starts, mostRepeats))
		if !j.settings.SMC {
			remedy += ", or try --sampler smc"
		}
		found.Doubts = append(found.Doubts, infer.Note{Warning: true,
			Message: fmt.Sprintf("%.0f%% of the draws lie at modes that only one of two independent searches found, so there may be more that neither did.",
				100*unconfirmed),
			Details: []string{fmt.Sprintf("%d random starts led to %d modes: %s", search.Starts, len(search.Approximations), remedy)}})
	}
}

// mostUnconfirmed is above the share at which the searches stop, as the draws may weigh the modes otherwise than they did.
const mostUnconfirmed = 0.1

// drawShares returns the share of the draws that lies at each approximation.
func (j *Job) drawShares(found *Findings) []float64 {
	const mostDraws = 4000
	ranges, approximations := samplingSpace(j.p), found.ModeSearch.Approximations
	modes := infer.Map(approximations, func(a approximation) modesearch.Found {
		return modesearch.Found{At: a.At, LogDensity: a.LogDensity, Covariance: a.Covariance}
	})
	draws := (&infer.Estimate{Chains: found.Chains}).Spread(mostDraws)
	shares := make([]float64, len(modes))
	for _, k := range modesearch.Classify(modes, infer.Map(draws, func(theta []float64) []float64 { return ranges.toReal(theta, tinyMargin) })) {
		shares[k]++
	}
	floats.Scale(1/float64(len(draws)), shares)
	return shares
}

// uncoveredDoubt speaks up when there are more modes than the chains can pass between.
func uncoveredDoubt(approximations []approximation) []infer.Note {
	var uncovered float64
	for _, a := range approximations[min(mostSampled, len(approximations)):] {
		uncovered += a.Share
	}
	if uncovered < 0.01 {
		return nil
	}
	return []infer.Note{{Warning: true,
		Message: fmt.Sprintf("The posterior has at least %d modes, and the chains pass between only %d; the others hold about %.0f%% of the mass.",
			len(approximations), mostSampled, 100*uncovered),
		Details: []string{"try --sampler smc; if the modes are mirror images, give the parameters that swap different priors"}}}
}

// sharesNote says how the draws divide among the modes, if more than one has a part in them.
func (j *Job) sharesNote(found *Findings) []infer.Note {
	const leastShare, listed = 0.01, 6
	modes := found.ModeSearch.Modes
	order := slices.DeleteFunc(infer.UpTo(len(modes)), func(i int) bool { return modes[i].Share < leastShare })
	if len(order) == 0 || len(order) == 1 && order[0] == 0 {
		return nil
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(modes[b].Share, modes[a].Share) })
	note := infer.Note{Warning: true, Message: fmt.Sprintf("The draws divide among %d modes, so a mean may lie between them.", len(order))}
	if len(order) == 1 {
		note.Message = fmt.Sprintf("The draws lie at mode %d, which is lower than the first but wider.", order[0]+1)
	}
	for _, i := range order[:min(listed, len(order))] {
		detail := fmt.Sprintf("mode %d holds %.0f%%", i+1, 100*modes[i].Share)
		if i > 0 {
			detail += ", and differs from the first in " + j.differences(found.ModeSearch, modes[i])
		}
		note.Details = append(note.Details, detail)
	}
	return []infer.Note{note}
}
