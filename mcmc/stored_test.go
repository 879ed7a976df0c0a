package mcmc

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var makeStored = flag.Bool("make-stored", false, "write the samples of the present checkpoint format; never after its release")

// Every later version must carry these checkpoints on. Each is of the target skewed, in two chains.
func TestStoredCheckpointsCarryOn(t *testing.T) {
	if *makeStored {
		storeCheckpoints(t)
	}
	paths, _ := filepath.Glob("testdata/format-*")
	if len(paths) != 2*checkpointFormat {
		t.Fatalf("want a sample of each format in warm-up and in sampling, got %v", paths)
	}
	for _, path := range paths {
		state, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		r := mustRun(t, skewed.problem(), Settings{Resume: state, Draws: 4000})
		wantMoments(t, path, r, 0, skewed.mean, skewed.variance)
		if strings.HasSuffix(path, "sampling") {
			stored := mustRun(t, skewed.problem(), Settings{Resume: state, Draws: 40}).Chains[1].Points
			if !slices.EqualFunc(stored, r.Chains[1].Points[:40], slices.Equal) {
				t.Errorf("%s: the stored draws were not kept", path)
			}
		}
	}
}

func storeCheckpoints(t *testing.T) {
	stopped, cancel := context.WithCancel(t.Context())
	cancel()
	for phase, ctx := range map[string]context.Context{"warmup": stopped, "sampling": t.Context()} {
		save := func(state []byte) error {
			return os.WriteFile(fmt.Sprintf("testdata/format-%d-%s", checkpointFormat, phase), state, 0o644)
		}
		if _, err := Run(ctx, skewed.problem(), Settings{Chains: 2, Draws: 40, Checkpoint: save}); err != nil && ctx != stopped {
			t.Fatal(err)
		}
	}
}
