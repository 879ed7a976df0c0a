package runfolder

import (
	"errors"
	"testing"
)

func TestPruningRemovesOnlyALargeFallback(t *testing.T) {
	f, err := Create(t.TempDir(), false)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	for name, size := range map[string]int{"small": 10, "large": 1 << 20} {
		content := make([]byte, size)
		err := errors.Join(f.Prune(name), f.Save(name, content), f.Save(name, content), f.Prune(name))
		if latest, previous := checkpointNames(name); err != nil || !f.Has(latest) || f.Has(previous) != (name == "small") {
			t.Errorf("%s: the last is kept: %t; the one before: %t; %v", name, f.Has(latest), f.Has(previous), err)
		}
	}
}
