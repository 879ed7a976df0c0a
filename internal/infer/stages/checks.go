package stages

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"dsgo/internal/infer"
	"dsgo/internal/infer/fisher"
	"dsgo/internal/infer/priorcheck"
	"dsgo/internal/num/expr"
	"dsgo/internal/spec"
)

// CheckData gives the warnings with which Run would start: of series that are unlike any that the model makes under its prior.
func (j *Job) CheckData(ctx context.Context) ([]infer.Note, error) {
	ranges, err := searchSpace(j.p)
	if err != nil && len(j.p.Parameters) > 0 {
		return nil, err
	}
	return (&search{Job: j, space: ranges}).checkData(ctx)
}

func (s *search) checkData(ctx context.Context) ([]infer.Note, error) {
	if s.ChainsOnly {
		return nil, nil
	}
	origin := s.origin()
	scatter := func(random *rand.Rand) []float64 { return s.space.natural(s.randomPoint(origin, random, 0)) }
	return priorcheck.Run(ctx, s.p, scatter, s.settings.Seed, s.settings.Threads)
}

// checkRank warns of parameters that no data could pin down. Round starting values can lose rank by chance,
// as when a zero switches a channel off, so a loss must show at a second start too.
func (s *search) checkRank(ctx context.Context, starts [][]float64) []infer.Note {
	if s.ChainsOnly {
		return nil
	}
	space := fisher.NewSpaces(s.p.Model, s.p.Estimation)()
	var best *fisher.Rank
	for _, start := range starts[:min(2, len(starts))] {
		point, err := space.At(ctx, s.space.natural(start))
		if err != nil {
			continue // the search reports what matters of this
		}
		rank, err := point.Check(ctx)
		if err != nil {
			return nil
		} else if groups, _ := s.unidentified(rank); len(groups) == 0 {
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
	groups, fix := s.unidentified(best)
	note := infer.Note{Warning: true, Message: fmt.Sprintf("The observables do not identify every parameter: the rank is %d of %d.",
		len(s.p.Parameters)-len(fix), len(s.p.Parameters))}
	const listed = 10
	for _, group := range groups[:min(listed, len(groups))] {
		note.Details = append(note.Details, fisher.Describe(names(group)))
	}
	consequence := "the priors alone decide these"
	if s.p.LacksPriors() {
		consequence = "the estimates of these are arbitrary"
	}
	note.Details = append(note.Details,
		fmt.Sprintf("%s: calibrate %s, or observe more; 'dsgo identify' tells more", consequence, fisher.List(names(fix))))
	return []infer.Note{note}
}

// unidentified is the rank's groups without the parameters of heteroskedastic_shocks, whose periods the rank leaves out.
func (s *search) unidentified(rank *fisher.Rank) (groups [][]int, fix []int) {
	scales := func(i int) bool {
		e := s.p.Parameters[i]
		return e.Kind == spec.Structural && slices.ContainsFunc(s.p.Volatilities, func(v spec.Volatility) bool {
			return v.Follows && slices.ContainsFunc(s.p.Model.Compiled().Graph.Leaves(v.Formula, expr.Param),
				func(leaf expr.Term) bool { return leaf.Index == e.Index })
		})
	}
	groups, fix = rank.Groups()
	return slices.DeleteFunc(groups, func(group []int) bool { return infer.All(group, scales) }), slices.DeleteFunc(fix, scales)
}
