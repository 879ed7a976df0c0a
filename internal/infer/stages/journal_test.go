package stages

import (
	"reflect"
	"testing"
)

func TestAJournalSparesAResumedSearchItsEvaluations(t *testing.T) {
	computed := 0
	evaluate := func(theta []float64) float64 { computed++; return theta[0] - 2*theta[1] }
	first, second := newJournal(), newJournal()
	for _, theta := range [][]float64{{1, 2}, {2, 1}} {
		first.value(theta, evaluate)
	}
	entries, _, _ := first.state()
	if err := second.load(entries); err != nil {
		t.Fatal(err)
	}
	got := []float64{second.value([]float64{2, 1}, evaluate), second.value([]float64{1, 2}, evaluate), second.value([]float64{1, 1}, evaluate)}
	if entries, count, best := second.state(); !reflect.DeepEqual(got, []float64{0, -3, -1}) || computed != 3 || count != 3 || best != 0 ||
		len(entries) != 3*journalEntry {
		t.Errorf("got %v after %d evaluations", got, computed)
	}
}
