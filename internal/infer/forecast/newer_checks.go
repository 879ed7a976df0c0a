package forecast

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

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
	revisions, err := checkRevisions(old.Posterior, now)
	if err != nil {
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
	return slices.Concat(revisions, warnings, checkSurprises(old, now)), err
}

// checkRevisions refuses a history that is too far from the run's to be the same series, and warns if a part of it is.
// A statistical office may revise every value a little, or a few values by much.
func checkRevisions(old, now *likelihood.Posterior) (warnings []infer.Note, err error) {
	const (
		leastValues, mostDeviations = 4, 10
		// Revisions are measured by the series' mean distance from its median, which a crisis inflates less than a standard
		// deviation. Fractions for percent give 1 or more, and quarterly for annual rates at least 0.75.
		leastHistory, mostShare, usualShare = 8, 0.7, 0.5
	)
	newer := now.Columns()
	for i, before := range old.Columns() {
		known := slices.Sorted(slices.Values(slices.DeleteFunc(slices.Clone(before), math.IsNaN)))
		if len(known) < leastValues {
			continue
		}
		spread, median := priorcheck.Summarise(before, before).Spread, band.Median(known)
		variation := stat.Mean(infer.Map(known, func(x float64) float64 { return math.Abs(x - median) }), nil)
		var moves []float64
		far, last := 0, 0
		for t, x := range before {
			// A file with fewer decimals differs everywhere, which must neither count nor hide the rest.
			if move := math.Abs(newer[i][t] - x); move > variation/20 {
				if moves, last = append(moves, move), t; move > mostDeviations*spread {
					far++
				}
			}
		}
		if len(moves) < leastValues || !(spread > 0) {
			continue
		}
		name := old.Data.Names()[i]
		example := fmt.Sprintf("in %v it is %.4g, where the run has %.4g", old.Data.Dates()[last], newer[i][last], before[last])
		refuse := func(what string) error {
			return fmt.Errorf("%s in the newer data is not the series that the run used: %s\n  %s\n  %s\n"+
				"  if the series has been defined anew, or has had another mean or trend taken out, estimate again",
				name, example, what, unitsRemedy)
		}
		size := stat.Mean(moves, nil)
		what := fmt.Sprintf("%d of its %d values differ, on average by %.2g, and it usually lies %.2g from its median",
			len(moves), len(known), size, variation)
		switch many := len(moves) >= leastHistory; {
		case many && size > mostShare*variation && 4*len(moves) >= 3*len(known):
			return nil, refuse("they revise its whole history: " + what)
		case far >= leastValues:
			return nil, refuse(fmt.Sprintf("%d values differ by over %d standard deviations of the series", far, mostDeviations))
		case many && size > usualShare*variation:
			warnings = append(warnings, infer.Note{Warning: true, Message: fmt.Sprintf("The newer data revise much of %s.", name),
				Details: []string{what, example, unitsRemedy}})
		}
	}
	return warnings, nil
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
