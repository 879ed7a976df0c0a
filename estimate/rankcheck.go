package estimate

import (
	"context"
	"fmt"

	"dsgo/internal/infer/fisher"
	"dsgo/internal/infer/likelihood"
	"dsgo/model/modfile"
	"dsgo/priors"
)

// Estimation returns the file's set-up behind p, which must not be changed.
func (p *Posterior) Estimation() *modfile.Estimation { return p.setup }

// Ranges gives the interval within which the mode search keeps each parameter.
func (p *Posterior) Ranges() ([]priors.Interval, error) { return p.searchSpace() }

// checkRank warns of parameters that no data could pin down. Round starting values can lose rank by chance,
// as when a zero switches a channel off, so a loss must show at a second start too.
func (s *search) checkRank(ctx context.Context, starts [][]float64) []Note {
	if s.bare {
		return nil
	}
	space := fisher.NewSpaces(s.p.Model, s.p.core.Estimation)()
	var best *fisher.Rank
	for _, start := range starts[:min(2, len(starts))] {
		point, err := space.At(ctx, s.space.natural(start))
		if err != nil {
			continue // the search reports what matters of this
		}
		rank, err := point.Check(ctx)
		if err != nil || rank.Rank == len(start) {
			return nil
		}
		if best == nil || rank.Rank > best.Rank {
			best = rank
		}
	}
	if best == nil {
		return nil
	}
	names := func(places []int) (list []string) {
		for _, i := range places {
			list = append(list, s.p.Parameters[i].Name)
		}
		return list
	}
	note := Note{Warning: true, Message: fmt.Sprintf("The observables do not identify every parameter: the rank is %d of %d.", best.Rank, len(s.p.Parameters))}
	groups, fix := best.Groups()
	const listed = 10
	for _, group := range groups[:min(listed, len(groups))] {
		note.Details = append(note.Details, fisher.Describe(names(group)))
	}
	consequence := "the priors alone decide these"
	if s.p.core.LacksPriors() {
		consequence = "the estimates of these are arbitrary"
	}
	note.Details = append(note.Details, fmt.Sprintf("%s: calibrate %s, or observe more; 'dsgo identify' tells more", consequence, fisher.List(names(fix))))
	return []Note{note}
}

// Core is the posterior as dsgo's own packages see it. Its type is internal and may change.
func (p *Posterior) Core() *likelihood.Posterior { return p.core }
