package estimate

import (
	"context"
	"errors"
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
	if entries, count, best := second.state(); !reflect.DeepEqual(got, []float64{0, -3, -1}) || computed != 3 || count != 3 || best != 0 || len(entries) != 3*journalEntry {
		t.Errorf("got %v after %d evaluations", got, computed)
	}
}

func TestAStoppedModeSearchIsSaved(t *testing.T) {
	p, err := Load(Input{Model: "hubert3"})
	if err != nil {
		t.Fatal(err)
	}
	folder, err := CreateFolder(t.Context(), t.TempDir(), p, Settings{}, false)
	if err != nil {
		t.Fatal(err)
	}
	defer folder.Close()
	ctx, cancel := context.WithCancel(t.Context())
	settings, seen := folder.Settings(), int64(0)
	settings.Progress = func(p Progress) {
		if seen = p.Evaluations; seen > 0 {
			cancel()
		}
	}
	if _, err := folder.Run(ctx, settings); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	saved := newJournal()
	if found, damage := folder.files.Load(searchCheckpoint, saved.load); !found || int64(len(saved.entries)) < seen*journalEntry {
		t.Errorf("%d bytes saved of %d evaluations: %v", len(saved.entries), seen, damage)
	}
}
