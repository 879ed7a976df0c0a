package view

import (
	"fmt"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"dsgo/estimate"
	"dsgo/internal/render/chart"
)

// Grouped writes a number with commas between its thousands.
func Grouped(n int64) string { return message.NewPrinter(language.English).Sprint(n) }

// Count writes a number and a noun that agrees with it.
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Grouped(int64(n)) + " " + noun
}

// Sentence closes a message with a full stop. Its first letter stays as it is, for it may begin a name.
func Sentence(s string) string { return strings.TrimSuffix(s, ".") + "." }

// Sample describes the periods of the data.
func Sample(r *estimate.Result) string {
	periods := r.Setup.Periods
	n := len(periods)
	if n == 0 || periods[0].Date == "1" {
		return Count(n, "period")
	}
	return fmt.Sprintf("%s, %s to %s", Count(n, "period"), periods[0].Date, periods[n-1].Date)
}

// FullName is the long name followed by the name in the model file.
func FullName(l estimate.Label) string {
	if !HasLongName(l) {
		return l.Name
	}
	return l.LongName + " (" + l.Name + ")"
}

// HasLongName reports whether the long name says more than the name.
func HasLongName(l estimate.Label) bool {
	return strings.TrimSpace(l.LongName) != "" && l.LongName != l.Name
}

// Titled returns a panel under the long name, with the name in the model file beneath it.
func Titled(l estimate.Label) chart.Panel {
	if !HasLongName(l) {
		return chart.Panel{Title: l.Name}
	}
	return chart.Panel{Title: l.LongName, Subtitle: l.Name}
}
