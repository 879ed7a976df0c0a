package infer

import (
	"fmt"
	"slices"
	"testing"

	"dsgo/model"
)

func TestSpreadTakesDrawsEvenlyFromAllChains(t *testing.T) {
	e := Estimate{Mode: []float64{-1}}
	if got := fmt.Sprint(e.Spread(3)); got != "[[-1]]" {
		t.Errorf("without chains: %s", got)
	}
	e.Chains = []Chain{{Draws: [][]float64{{0}, {1}, {2}}}, {Draws: [][]float64{{3}, {4}, {5}}}}
	for count, want := range map[int]string{2: "[[1] [4]]", 100: "[[0] [1] [2] [3] [4] [5]]"} {
		if got := fmt.Sprint(e.Spread(count)); got != want {
			t.Errorf("%d draws: %s, want %s", count, got, want)
		}
	}
}

func TestRandomNumbersDependOnSeedPurposeAndIndexAlone(t *testing.T) {
	first := func(seed uint64, use Purpose, index int) uint64 { return Random(seed, use, index).Uint64() }
	seen := map[uint64]bool{}
	for _, x := range []uint64{first(1, ForStarts, 2), first(2, ForStarts, 1), first(1, ForChecks, 2), first(1, ForStarts, 3),
		first(1, ForStarts, 2)} {
		seen[x] = true
	}
	if len(seen) != 4 {
		t.Errorf("%d distinct streams, want 4", len(seen))
	}
}

func TestANoteKeepsAnErrorsPlaceAndDetails(t *testing.T) {
	got := NoteOf(&model.Error{Pos: model.Pos{File: "m.mod", Line: 3}, Message: "what", Details: []string{"why", "remedy"}})
	if got.Message != "m.mod:3: what" || !slices.Equal(got.Details, []string{"why", "remedy"}) {
		t.Errorf("got %+v", got)
	}
}
