package fitcheck

import (
	"fmt"
	"strings"
)

// A Rejection counts the proposals that had no posterior for one cause.
type Rejection struct {
	Cause string
	Count int64
}

// Rejections speaks up when the chains often stepped out of the region that has a solution. The most frequent cause must come first.
func Rejections(all []Rejection, evaluations int64) []Finding {
	const noticed, often = 0.005, 0.1
	var causes []string
	share := 0.0
	for _, r := range all {
		share, causes = share+float64(r.Count)/float64(evaluations), append(causes, fmt.Sprintf("%s: %d", r.Cause, r.Count))
	}
	if !(share > noticed) {
		return nil
	}
	meaning := "the posterior comes near that boundary, but so few do the sampling no harm"
	if share > often {
		meaning = "the posterior presses against that boundary, which then helps to shape it"
	}
	return []Finding{{fmt.Sprintf("%.1f%% of the points tried were rejected outright, most often for this cause: %s.",
		100*share, all[0].Cause),
		[]string{strings.Join(causes, "; "), meaning}}}
}
