package report

import (
	"fmt"
	"slices"

	"dsgo/estimate"
	"dsgo/internal/text"
)

// A choice is the shocks and the variables that get files and that the page opens with.
type choice struct{ shocks, variables []estimate.Label }

func choose(r *estimate.Result, options Options) (choice, error) {
	variables := r.Setup.Variables
	if len(variables) > panelsPerFigure {
		variables = distinctLabels(slices.Concat(r.Setup.Featured, r.Setup.Observables))
	}
	var c choice
	var err error
	if c.shocks, err = lookUp("shock", options.Shocks, r.Setup.Shocks, r.Setup.Shocks); err != nil {
		return c, err
	}
	c.variables, err = lookUp("variable", options.Variables, r.Setup.Variables, variables)
	return c, err
}

// lookUp finds names among the known labels; no names stand for the usual ones.
func lookUp(kind string, names []string, known, usual []estimate.Label) ([]estimate.Label, error) {
	if len(names) == 0 {
		return usual, nil
	}
	var found []estimate.Label
	knownNames := namesOf(known)
	for _, name := range names {
		i := slices.Index(knownNames, name)
		if i >= 0 {
			found = append(found, known[i])
			continue
		}
		if nearest := text.Nearest(name, knownNames); len(nearest) > 0 {
			return nil, fmt.Errorf("the model has no %s %s; the nearest names: %s", kind, text.Quote(name), text.List(nearest))
		}
		return nil, fmt.Errorf("the model has no %s %s; it has %s", kind, text.Quote(name), text.List(knownNames))
	}
	return distinctLabels(found), nil
}

func namesOf(labels []estimate.Label) []string {
	names := make([]string, len(labels))
	for i, l := range labels {
		names[i] = l.Name
	}
	return names
}

// distinctLabels keeps the first label of each name.
func distinctLabels(labels []estimate.Label) []estimate.Label {
	seen := map[string]bool{}
	var kept []estimate.Label
	for _, l := range labels {
		if !seen[l.Name] {
			seen[l.Name], kept = true, append(kept, l)
		}
	}
	return kept
}
