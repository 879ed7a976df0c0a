package mcmc

import (
	"bytes"
	"context"
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

func wantMoments(t *testing.T, name string, r *Result, i int, mean, variance float64) {
	t.Helper()
	gotMean, gotVariance := stat.MeanVariance(column(r, i), nil)
	if !r.Converged || math.Abs(gotMean-mean) > 4*math.Sqrt(variance/r.Diagnostics[i].BulkESS) || math.Abs(gotVariance/variance-1) > 0.3 {
		t.Errorf("%s: converged %t with mean %g and variance %g, want %g and %g", name, r.Converged, gotMean, gotVariance, mean, variance)
	}
}

func TestFarModesGetTheirMass(t *testing.T) {
	far := bimodal(30)
	wantMoments(t, "true curvatures", mustRun(t, far.problem(), Settings{}), 0, far.mean, far.variance)
	wantMoments(t, "one chain", mustRun(t, far.problem(), Settings{Chains: 1}), 0, far.mean, far.variance)
	far.modes[1] = roundMode(-4, 0.05, -29, 0)
	wantMoments(t, "a mode underrated 1000 times", mustRun(t, far.problem(), Settings{}), 0, far.mean, far.variance)
}

func TestRandomWalkOwnsUpToModesThatItCannotJoin(t *testing.T) {
	if r := mustRun(t, bimodal(30).problem(), Settings{Method: RandomWalk, MaxDraws: 5000}); r.Converged || r.Diagnostics[0].RHat < 1.5 {
		t.Errorf("got %+v", r.Diagnostics[0])
	}
}

func TestNearModeIsFoundUntold(t *testing.T) {
	p := twoModes.problem()
	p.Modes = p.Modes[:1]
	wantMoments(t, "untold", mustRun(t, p, Settings{}), 0, twoModes.mean, twoModes.variance)
}

// chained has the log of an exponential variable first, and each later coordinate is 0.6 of the one before plus another.
func chained(x []float64) (log float64) {
	last := 0.0
	for _, v := range x {
		e := v - 0.6*last
		log, last = log+e-math.Exp(e), v
	}
	return log
}

func TestWarmupMendsAPoorStart(t *testing.T) {
	for _, method := range []Method{Mixed, RandomWalk} {
		for name, m := range map[string]Mode{
			"too wide":   roundMode(-6, 1e4, 0, 0, 0),
			"too narrow": roundMode(-6, 1e-6, 0, 0, 0),
			"far off":    roundMode(-100, 0.1, -20, -20, -20),
		} {
			r := mustRun(t, target{density: chained, modes: []Mode{m}}.problem(), Settings{Method: method, MaxDraws: 50_000})
			wantMoments(t, name, r, 0, skewed.mean, skewed.variance)
		}
	}
}

func TestModeInACorner(t *testing.T) {
	corner := func(x []float64) (log float64) {
		for i, v := range x {
			if i < 4 && v < 0 {
				return math.Inf(-1)
			}
			log -= v * v / 2
		}
		return log
	}
	r := mustRun(t, target{density: corner, modes: []Mode{roundMode(0, 1, make([]float64, 10)...)}}.problem(), Settings{MaxDraws: 50_000})
	wantMoments(t, "corner", r, 0, bounded.mean, bounded.variance)
}

func TestMixedMovesBeatTheRandomWalk(t *testing.T) {
	// Five curved ridges: each odd coordinate follows the square of the one before.
	ridges := func(x []float64) (log float64) {
		for i := 0; i < len(x); i += 2 {
			off := x[i+1] - 0.4*x[i]*x[i]
			log -= (x[i]*x[i] + off*off) / 2
		}
		return log
	}
	p := target{density: ridges, modes: []Mode{roundMode(0, 1, make([]float64, 10)...)}}.problem()
	mixed, plain := mustRun(t, p, Settings{}), mustRun(t, p, Settings{Method: RandomWalk})
	wantMoments(t, "ridges", mixed, 1, 0.4, 1.32)
	if 4*mixed.Evaluations > plain.Evaluations {
		t.Errorf("%d evaluations against the random walk's %d", mixed.Evaluations, plain.Evaluations)
	}
}

// sticky has a share of the mass in a narrow mode that the sampler is not told of, and that chains reach only now and then.
func sticky(far, share float64) Problem {
	const narrow = 0.04
	density := func(x []float64) float64 {
		main := math.Log(1-share) - (x[0]*x[0]+x[1]*x[1])/2
		spike := math.Log(share/narrow/narrow) - ((x[0]-far)*(x[0]-far)+x[1]*x[1])/(2*narrow*narrow)
		return floats.LogSumExp([]float64{main, spike})
	}
	return target{density: density, modes: []Mode{roundMode(0, 1, 0, 0)}}.problem()
}

func TestAChainThatSticksSendsTheRunBackToWarmup(t *testing.T) {
	const far, share = 3.0, 0.05
	p, rewarmed := sticky(far, share), 0
	for seed := range uint64(12) {
		r, state := finish(t, p, Settings{Seed: seed, MaxDraws: 20_000})
		if run, _ := decode(state); run.rewarmings > 0 {
			rewarmed++
			wantMoments(t, "with a new component", r, 0, share*far, (1-share)*(1+share*far*far))
		}
	}
	if rewarmed == 0 {
		t.Error("no run went back to warm-up")
	}
}

func TestAReturnToWarmupSurvivesBreaksAndDelegates(t *testing.T) {
	p, s := sticky(3, 0.05), Settings{MaxDraws: 20_000}
	var want []byte
	for ; want == nil && s.Seed < 12; s.Seed++ {
		_, state := finish(t, p, s)
		if run, _ := decode(state); run.rewarmings > 0 {
			want = state
		}
	}
	s.Seed--
	var got []byte
	s.Checkpoint = func(state []byte) error { got = state; return nil }
	s.Delegate = func(ctx context.Context, chains [][]byte, stops []int) (reached [][]byte, err error) {
		if stored, err := decode(got); err != nil || stored.warming || stored.sibling(chains[0]) == nil {
			t.Fatal("the chains left before the end of their warm-up was saved")
		}
		for _, chain := range chains {
			if chain, err = Advance(context.WithoutCancel(ctx), p.NewDensity(0), chain, stops[0], nil); err != nil {
				return nil, err
			}
			reached = append(reached, chain)
		}
		return reached, nil
	}
	if mustRun(t, p, s); !bytes.Equal(got, want) {
		t.Error("the delegate changed the run")
	}
	// Now the run is stopped after every round, and every other round is made here.
	for delegate, finished, round := s.Delegate, false, 0; !finished; round++ {
		ctx, cancel := context.WithCancel(t.Context())
		s.Progress, s.Delegate = func(Progress) { cancel() }, []Delegate{delegate, nil}[round%2]
		result, err := Run(ctx, p, s)
		if cancel(); result == nil && !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
		s.Resume, finished = got, result != nil
	}
	if !bytes.Equal(got, want) {
		t.Error("the breaks changed the run")
	}
}
