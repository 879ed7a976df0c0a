package mcmc_test

import (
	"context"
	"errors"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/mat"

	"dsgo/mcmc"
)

// A bentDensity counts its calls, and cancels a context at one of them.
type bentDensity struct {
	calls, cancelAt int
	cancel          func()
}

func (d *bentDensity) LogDensity(x []float64) float64 {
	if d.calls++; d.calls == d.cancelAt {
		d.cancel()
	}
	return -x[0]*x[0]/2 - 2*(x[1]-x[0]*x[0])*(x[1]-x[0]*x[0])
}

func bentProblem() mcmc.Problem {
	return mcmc.Problem{NewDensity: func(int) mcmc.Density { return new(bentDensity) },
		Modes: []mcmc.Mode{{At: []float64{0, 0}, Covariance: mat.NewSymDense(2, []float64{1, 0, 0, 0.25})}}}
}

func TestChainsThatRunApartGiveTheSameResult(t *testing.T) {
	// Each chain is interrupted once in every stretch, and goes on from what it saved.
	apart := func(ctx context.Context, chains [][]byte, stops []int) (reached [][]byte, err error) {
		for _, chain := range chains {
			var saved []byte
			interrupted, cancel := context.WithCancel(ctx)
			first, second := &bentDensity{cancelAt: 30, cancel: cancel}, new(bentDensity)
			_, err := mcmc.Advance(interrupted, first, chain, stops[0], func(state []byte) error { saved = state; return nil })
			if cancel(); !errors.Is(err, context.Canceled) {
				t.Fatalf("got %v", err)
			}
			state, err := mcmc.Advance(ctx, second, chain, stops[0], nil, []byte("damaged"), saved)
			if err != nil {
				return nil, err
			}
			afresh := new(bentDensity)
			if _, err := mcmc.Advance(ctx, afresh, chain, stops[0], nil); err != nil || second.calls >= afresh.calls {
				t.Errorf("%d calls from the saved state, %d without it, and error %v", second.calls, afresh.calls, err)
			}
			reached = append(reached, state)
		}
		return reached, nil
	}
	for _, s := range []mcmc.Settings{{}, {Draws: 12_345, Chains: 2}, {Method: mcmc.RandomWalk, MaxDraws: 950}} {
		want, err := mcmc.Run(t.Context(), bentProblem(), s)
		if err != nil {
			t.Fatal(err)
		}
		s.Delegate = apart
		if got, err := mcmc.Run(t.Context(), bentProblem(), s); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("the results differ with %+v, error %v", s, err)
		}
	}
}

func TestChainsOfAnotherRunAreRefused(t *testing.T) {
	var foreign [][]byte
	s := mcmc.Settings{Chains: 1, Draws: 100, Delegate: func(ctx context.Context, chains [][]byte, stops []int) ([][]byte, error) {
		if foreign != nil {
			return foreign, nil
		}
		state, err := mcmc.Advance(ctx, new(bentDensity), chains[0], stops[0], nil)
		foreign = [][]byte{state}
		return foreign, err
	}}
	if _, err := mcmc.Run(t.Context(), bentProblem(), s); err != nil {
		t.Fatal(err)
	}
	s.Seed++
	if _, err := mcmc.Run(t.Context(), bentProblem(), s); !errors.Is(err, mcmc.ErrCheckpoint) {
		t.Errorf("got %v", err)
	}
}
