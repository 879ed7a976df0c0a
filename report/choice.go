package report

import (
	"slices"

	"dsgo/estimate"
	"dsgo/internal/files/text"
)

// A choice is the shocks and the variables that get files and that the page opens with.
type choice struct {
	shocks, variables []estimate.Label
	featured          []estimate.Label // the variables that get a file to themselves
}

func choose(r *estimate.Result, options Options) (choice, error) {
	variables := r.Setup.Variables
	if r.MainVariables != nil {
		variables = r.MainVariables
	} else if len(variables) > panelsPerFigure {
		variables = distinctLabels(slices.Concat(r.Setup.Featured, r.Setup.Observables))
	}
	var c choice
	var err error
	if c.shocks, err = lookUp("shock", options.Shocks, r.Setup.Shocks, distinctLabels(slices.Concat(r.MainShocks, r.Setup.Shocks))); err != nil {
		return c, err
	}
	c.variables, err = lookUp("variable", options.Variables, r.Setup.Variables, variables)
	if c.featured = r.Setup.Featured; options.Variables != nil {
		c.featured = c.variables
	}
	return c, err
}

// lookUp finds names among the known labels; no names stand for the usual ones.
func lookUp(kind string, names []string, known, usual []estimate.Label) ([]estimate.Label, error) {
	if len(names) == 0 {
		return usual, nil
	}
	places, err := text.Find(kind, names, namesOf(known))
	found := make([]estimate.Label, len(places))
	for k, i := range places {
		found[k] = known[i]
	}
	return found, err
}

// chosenFirst puts first the items of the chosen variables, which it counts, and then those of the observed ones.
func chosenFirst[T any](r *estimate.Result, out *folder, items []T, label func(T) estimate.Label) (ordered []T, chosen int) {
	leading := distinctLabels(slices.Concat(out.chosen.featured, out.chosen.variables))
	for i, variable := range distinctLabels(slices.Concat(leading, r.Setup.Observables, r.Setup.Variables)) {
		if at := slices.IndexFunc(items, func(item T) bool { return label(item) == variable }); at >= 0 {
			if ordered = append(ordered, items[at]); i < len(leading) {
				chosen++
			}
		}
	}
	return ordered, chosen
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
