package report

import (
	"fmt"
	"math"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"dsgo/estimate"
	"dsgo/internal/render/chart"
)

func grouped(n int64) string { return message.NewPrinter(language.English).Sprint(n) }

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return grouped(int64(n)) + " " + noun
}

// sentence closes a message with a full stop. Its first letter stays as it is, for it may begin a name.
func sentence(s string) string { return strings.TrimSuffix(s, ".") + "." }

func exists(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func sample(r *estimate.Result) string {
	periods := r.Setup.Periods
	n := len(periods)
	if n == 0 || periods[0].Date == "1" {
		return count(n, "period")
	}
	return fmt.Sprintf("%s, %s to %s", count(n, "period"), periods[0].Date, periods[n-1].Date)
}

// fullName is the long name followed by the name in the model file.
func fullName(l estimate.Label) string {
	if !hasLongName(l) {
		return l.Name
	}
	return l.LongName + " (" + l.Name + ")"
}

func hasLongName(l estimate.Label) bool {
	return strings.TrimSpace(l.LongName) != "" && l.LongName != l.Name
}

// titled returns a panel under the long name, with the name in the model file beneath it.
func titled(l estimate.Label) chart.Panel {
	if !hasLongName(l) {
		return chart.Panel{Title: l.Name}
	}
	return chart.Panel{Title: l.LongName, Subtitle: l.Name}
}
