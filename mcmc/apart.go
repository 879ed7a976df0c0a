package mcmc

import (
	"bytes"
	"context"
	"fmt"
	"time"
)

// A Delegate makes the steps after warm-up elsewhere, such as on a cluster. It is given the state
// of each chain, and returns the states that [Advance] makes of them at step stops[0]. If the
// run goes on, the next calls ask for the later stops, so it pays to make those at the same time.
// The draws are those of a run without a Delegate.
type Delegate func(ctx context.Context, chains [][]byte, stops []int) ([][]byte, error)

// alone is the state of a run with only the given chains.
func (r *run) alone(chains ...*chain) []byte {
	part := *r
	part.chains, part.wanted = chains, len(chains)
	return part.encode()
}

// delegate takes the chains to the next step at which the run may end.
func (r *run) delegate(ctx context.Context, s Settings, target int) error {
	stops := []int{s.Draws}
	if s.Draws == 0 {
		// Far enough that few rounds are needed, and near enough that most steps are.
		horizon := min(max(3*target, 2000, 200*r.size), s.MaxDraws)
		for stops[0] = target; target < horizon; stops = append(stops, target) {
			target = min(nextCheck(target+1), s.MaxDraws)
		}
	}
	states := make([][]byte, len(r.chains))
	for i, c := range r.chains {
		states[i] = r.alone(c)
	}
	states, err := s.Delegate(ctx, states, stops)
	if err != nil {
		return err
	} else if len(states) != len(r.chains) {
		return fmt.Errorf("%w: %d chains came back, of %d", ErrCheckpoint, len(states), len(r.chains))
	}
	chains := make([]*chain, len(states))
	for i, state := range states {
		if chains[i] = r.sibling(state); chains[i] == nil || chains[i].steps != stops[0] {
			return fmt.Errorf("%w: what came back is not chain %d of this run at step %d", ErrCheckpoint, i+1, stops[0])
		}
		chains[i].Use(r.densities[0])
	}
	r.chains = chains
	r.adopt()
	return nil
}

// sibling returns the chain in a state, or nil unless it has been through this run's warm-up.
func (r *run) sibling(state []byte) *chain {
	other, err := decode(state)
	if err != nil || len(other.chains) != 1 || !bytes.Equal(r.alone(other.chains[0]), other.alone(other.chains[0])) {
		return nil
	}
	return other.chains[0]
}

// Advance takes one chain, as a [Delegate] was given it, to the given step, and returns its state
// there. Every few seconds and on cancellation it hands its state to save, unless that is nil. To go
// on from such states, pass them as saved: it uses the furthest that is of this run and not past the step.
func Advance(ctx context.Context, density Density, chain []byte, step int, save func(state []byte) error, saved ...[]byte) ([]byte, error) {
	p := Problem{NewDensity: func(int) Density { return density }}
	r, err := resume(chain, p)
	if err != nil {
		return nil, err
	} else if len(r.chains) != 1 || r.warming || r.chains[0].steps > step {
		return nil, fmt.Errorf("%w: it is not of one chain between warm-up and step %d", ErrCheckpoint, step)
	}
	for _, state := range saved {
		if c := r.sibling(state); c != nil && c.steps > r.chains[0].steps && c.steps <= step {
			c.Use(density)
			r.chains[0] = c
			r.adopt()
		}
	}
	for last := time.Now(); r.chains[0].steps < step; {
		r.advance(ctx, step, 1)
		if save != nil && (ctx.Err() != nil || time.Since(last) >= checkpointEvery) {
			if err := save(r.encode()); err != nil {
				return nil, err
			}
			last = time.Now()
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	return r.encode(), nil
}
