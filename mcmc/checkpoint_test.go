package mcmc

import (
	"context"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
)

// finish runs to the end and also returns the last checkpoint.
func finish(t *testing.T, p Problem, s Settings) (r *Result, state []byte) {
	t.Helper()
	s.Checkpoint = func(b []byte) error { state = b; return nil }
	return mustRun(t, p, s), state
}

func TestResumedRunEqualsUnbroken(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, s := range []Settings{{Seed: 2}, {Seed: 3, Draws: maxKept + 700}, {Seed: 4, Method: RandomWalk, MaxDraws: 3000}} {
		p, _ := fencedProblem(nil)
		want := mustRun(t, p, s)
		s.Checkpoint = func(state []byte) error { s.Resume = state; return nil }
		for breaks := 0; ; breaks++ {
			ctx, cancel := context.WithCancel(t.Context())
			var left atomic.Int64
			left.Store(5 + random.Int64N(500))
			p, _ := fencedProblem(func() {
				if left.Add(-1) == 0 {
					cancel()
					runtime.Gosched()
				}
			})
			s.Threads = 1 + random.IntN(3)
			got, err := Run(ctx, p, s)
			if cancel(); errors.Is(err, context.Canceled) {
				continue
			}
			if err != nil || breaks < 4 || !reflect.DeepEqual(got, want) {
				t.Errorf("seed %d: after %d breaks the result differs (error %v)", s.Seed, breaks, err)
			}
			break
		}
	}
}

func TestFinishedRunIsReopenedOrExtended(t *testing.T) {
	p := skewed.problem()
	first, state := finish(t, p, Settings{Seed: 9})
	if again := mustRun(t, p, Settings{Resume: state}); !reflect.DeepEqual(again, first) {
		t.Error("resuming a converged run changed it")
	}
	draws := first.Steps + maxKept
	if !reflect.DeepEqual(mustRun(t, p, Settings{Resume: state, Draws: draws}), mustRun(t, p, Settings{Seed: 9, Draws: draws})) {
		t.Error("an extended run differs from a longer one")
	}
	if _, err := Run(t.Context(), p, Settings{Resume: state, Draws: 10}); err == nil {
		t.Error("a run was cut back to fewer draws than it has")
	}
}

func TestCheckpointErrorEndsTheRun(t *testing.T) {
	full := errors.New("disk full")
	if _, err := Run(t.Context(), bounded.problem(), Settings{Checkpoint: func([]byte) error { return full }}); !errors.Is(err, full) {
		t.Errorf("got %v", err)
	}
}

func sealed(body []byte) []byte {
	return binary.LittleEndian.AppendUint32(slices.Clone(body), crc32.ChecksumIEEE(body))
}

func TestUnusableCheckpoints(t *testing.T) {
	_, state := finish(t, skewed.problem(), Settings{Draws: 5, Chains: 2})
	refused := func(name string, p Problem, state []byte) {
		if _, err := Run(t.Context(), p, Settings{Resume: state}); !errors.Is(err, ErrCheckpoint) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	refused("another size", heavy.problem(), state)
	refused("another density", twoModes.problem(), state)
	body := state[:len(state)-crc32.Size]
	for i := 0; i < len(body); i += 7 {
		changed := slices.Clone(state)
		changed[i] ^= 0x40
		refused("a changed bit", skewed.problem(), changed)
		refused("cut short", skewed.problem(), state[:i])
		refused("cut short and sealed", skewed.problem(), sealed(body[:i]))
	}
	newer := slices.Clone(body)
	newer[len(checkpointMagic)]++
	refused("a newer format", skewed.problem(), sealed(newer))
}
