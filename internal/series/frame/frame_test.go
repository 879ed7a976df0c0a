package frame

import (
	"errors"
	"testing"
)

func TestFindPrefersTheExactName(t *testing.T) {
	names := []string{"GDP", "gdp", "Rate"}
	for name, want := range map[string]int{"gdp": 1, "rate": 2, "Gdp": -1, "cpi": -1} {
		if got, err := Find(names, name); (err != nil) != (want < 0) || err == nil && got != want {
			t.Errorf("%s: got %d, %v", name, got, err)
		}
	}
}

func TestOnlyUnwantedSeriesCanBeSkipped(t *testing.T) {
	if c := (Choices{Series: []string{"y"}}); c.CanSkip("Y") || !c.CanSkip("r") || (Choices{}).CanSkip("r") {
		t.Error("a series can be skipped only if others are asked for")
	}
}

func TestInFileGivesTheLine(t *testing.T) {
	if got := InFile("a.csv", &LineError{Line: 3, Err: errors.New("bad")}).Error(); got != "a.csv:3: bad" {
		t.Errorf("got %s", got)
	}
}
