package forecast

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"dsgo/internal/files/text"
	"dsgo/internal/infer"
	"dsgo/internal/infer/likelihood"
	"dsgo/internal/infer/priorcheck"
	"dsgo/internal/num/band"
)

const unitsRemedy = "check that the newer data are in the units of the run's data file: not levels for growth rates, " +
	"or percent for fractions"

// checkNewer looks for newer data in other units than the run's. What the run's own data would also draw is not said again.
func checkNewer(ctx context.Context, old *infer.Estimate, now *likelihood.Posterior, threads int) ([]infer.Note, error) {
	if err := checkRevisions(old.Posterior, now); err != nil {
		return nil, err
	}
	check := func(p *likelihood.Posterior) ([]infer.Note, error) {
		return priorcheck.Run(ctx, p, func(*rand.Rand) []float64 { return old.Mode }, old.Seed, threads)
	}
	warnings, err := check(now)
	if err == nil && warnings != nil {
		var known []infer.Note
		known, err = check(old.Posterior)
		warnings = slices.DeleteFunc(warnings, func(w infer.Note) bool {
			return slices.ContainsFunc(known, func(k infer.Note) bool { return k.Message == w.Message })
		})
	}
	return append(warnings, checkSurprises(old, now)...), err
}

// checkRevisions refuses a history that is too far from the run's to be the same series. A statistical office may revise
// every value a little, or a few values by much.
func checkRevisions(old, now *likelihood.Posterior) error {
	const (
		leastValues, mostDeviations = 4, 10
		leastHistory, mostOverAll   = 8, 0.5
	)
	newer := now.Columns()
	for i, before := range old.Columns() {
		var revised []int
		var moves []float64
		known := 0
		for t, x := range before {
			if !math.IsNaN(x) {
				known++
			}
			if move := math.Abs(newer[i][t] - x); move > 0 {
				revised, moves = append(revised, t), append(moves, move)
			}
		}
		slices.Sort(moves)
		spread, limit := priorcheck.Summarise(before, before).Spread, float64(mostDeviations)
		what := fmt.Sprintf("%d values differ", len(revised))
		if len(revised) >= leastHistory && 4*len(revised) >= 3*known {
			limit, what = mostOverAll, fmt.Sprintf("they revise its whole history: %d of its %d values differ", len(revised), known)
		}
		if len(revised) >= leastValues && spread > 0 && band.Median(moves) > limit*spread {
			t := revised[len(revised)-1]
			return fmt.Errorf("%s in the newer data is not the series that the run used: in %v it is %.4g, where the run has %.4g\n"+
				"  %s, most by over %g standard deviations of the series\n  %s\n  if the series has been defined anew, estimate again",
				old.Data.Names()[i], old.Data.Dates()[t], newer[i][t], before[t], what, limit, unitsRemedy)
		}
	}
	return nil
}

// checkSurprises warns of newer values that are far from their one-step predictions. Unlike the check of whole
// series, it sees a single period in the wrong units.
func checkSurprises(old *infer.Estimate, now *likelihood.Posterior) []infer.Note {
	const mostDeviations, listed = 10, 8
	errorsIn := func(p *likelihood.Posterior) *mat.Dense {
		if e := p.NewEvaluator(); e.Solve(old.Spread(1)[0]) == nil {
			if history, err := e.SmoothStates(nil); err == nil {
				return history.Innovations
			}
		}
		return nil // the forecast explains the failure
	}
	before, after := errorsIn(old.Posterior), errorsIn(now)
	if before == nil || after == nil {
		return nil
	}
	earlier := old.Posterior.Columns()
	var names, details []string
	for i, column := range now.Columns() {
		for t, x := range column {
			z, known := math.Abs(after.At(t, i)), t < len(earlier[i])
			if !(z > mostDeviations) || known && (x == earlier[i][t] || math.Abs(before.At(t, i)) > z/2) {
				continue
			}
			if names = append(names, now.Data.Names()[i]); len(details) < listed {
				details = append(details, fmt.Sprintf("%s is %.4g in %v, %.0f standard deviations from its prediction",
					now.Data.Names()[i], x, now.Data.Dates()[t], z))
			}
			break // the errors after it follow from this one
		}
	}
	if names == nil {
		return nil
	}
	return []infer.Note{{Warning: true, Message: fmt.Sprintf("The newer data of %s are far from what the model predicts.", text.List(names)),
		Details: append(details, unitsRemedy, "if the values are right but exceptional, leaving them blank keeps them out of the forecast")}}
}
