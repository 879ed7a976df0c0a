package view

import (
	"fmt"

	"dsgo/estimate"
)

// What each section may add to the page, in bytes before compression. With the rest they stay under 10 MB.
const (
	ResponseBudget      = 4_400_000
	ExperimentBudget    = 1_300_000
	DecompositionBudget = 1_700_000
	HistoryBudget       = 400_000 // each of shocks, variables and prediction errors
	VarianceBudget      = 400_000
)

// What a plot takes at worst, in bytes. Smooth lines take about half.
const (
	BytesPerPlot   = 2200
	BytesPerPeriod = 30 // of a line with two bands
	BytesPerBar    = 32
)

// ResponseBytes is about what the plot of one response adds to a page.
func ResponseBytes(r *estimate.Result) int {
	return BytesPerPlot + BytesPerPeriod*len(r.Responses[0].Median)
}

// WithinBudget keeps as many of the first items as fit, and at least one.
func WithinBudget[T any](items []T, budget, each int) []T {
	return items[:min(len(items), max(budget/each, 1))]
}

// LeftOut follows another sentence where the page shows only a part of a table.
func LeftOut(shown, all int, what, table string) string {
	if shown >= all {
		return ""
	}
	return fmt.Sprintf(" To stay small, this page holds %d of the %d %s; tables/%s.csv has them all.", shown, all, what, table)
}
