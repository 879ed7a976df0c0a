package report

import (
	"fmt"

	"dsgo/estimate"
)

// What each section may add to the page, in bytes. With the rest they stay under 10 MB.
const (
	responseBudget      = 4_400_000
	experimentBudget    = 1_300_000
	decompositionBudget = 1_700_000
	historyBudget       = 400_000 // each of shocks, variables and prediction errors
	varianceBudget      = 400_000
)

// About what a plot takes, in bytes.
const (
	bytesPerPlot   = 2200
	bytesPerPeriod = 30 // of a line with two bands
	bytesPerBar    = 32
)

func responseBytes(r *estimate.Result) int {
	return bytesPerPlot + bytesPerPeriod*len(r.Responses[0].Median)
}

// withinBudget keeps as many of the first items as fit, and at least one.
func withinBudget[T any](items []T, budget, each int) []T {
	return items[:min(len(items), max(budget/each, 1))]
}

// leftOut follows another sentence where the page shows only a part of a table.
func leftOut(shown, all int, what, table string) string {
	if shown >= all {
		return ""
	}
	return fmt.Sprintf(" To stay small, this page holds %d of the %d %s; tables/%s.csv has them all.", shown, all, what, table)
}
