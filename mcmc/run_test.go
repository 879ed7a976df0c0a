package mcmc

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func column(r *Result, i int) (values []float64) {
	for _, c := range r.Chains {
		for _, draw := range c.Draws {
			values = append(values, draw[i])
		}
	}
	return values
}

func mustRun(t *testing.T, p Problem, s Settings) *Result {
	t.Helper()
	r, err := Run(t.Context(), p, s)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestKnownMoments(t *testing.T) {
	for _, method := range []Method{Mixed, RandomWalk} {
		for _, target := range []target{skewed, bounded, heavy, twoModes} {
			r := mustRun(t, target.problem(), Settings{Draws: 40_000, Seed: 1, Method: method})
			mean, variance := stat.MeanVariance(column(r, 0), nil)
			if limit := 4 * math.Sqrt(target.variance/r.Diagnostics[0].BulkESS); math.Abs(mean-target.mean) > limit {
				t.Errorf("%s, method %d: mean %g, want %g within %g", target.name, method, mean, target.mean, limit)
			}
			if math.Abs(variance/target.variance-1) > 0.07 || !r.Converged {
				t.Errorf("%s, method %d: variance %g, want %g; %+v", target.name, method, variance, target.variance, r.Diagnostics)
			}
		}
	}
}

func TestStopsAtTheFirstConvergedCheck(t *testing.T) {
	s := Settings{Seed: 3, Method: RandomWalk}
	r := mustRun(t, skewed.problem(), s)
	if !r.Converged || slices.ContainsFunc(r.Diagnostics,
		func(d Diagnostic) bool { return d.RHat >= 1.01 || min(d.BulkESS, d.TailESS) < 400 }) {
		t.Fatalf("stopped with %+v", r.Diagnostics)
	}
	for s.Draws = nextCheck(1); s.Draws < r.Steps; s.Draws = nextCheck(s.Draws + 1) {
		if mustRun(t, skewed.problem(), s).Converged {
			t.Errorf("ran to %d steps, but had converged at %d", r.Steps, s.Draws)
		}
	}
}

func TestGivesUpAtTheCap(t *testing.T) {
	r := mustRun(t, skewed.problem(), Settings{MaxDraws: 70})
	if r.Converged || r.Steps != 70 || len(r.Chains) != 4 || len(r.Chains[3].Draws) != 70 {
		t.Errorf("converged %t after %d steps", r.Converged, r.Steps)
	}
}

func TestDrawsDependOnSeedAndNotOnThreads(t *testing.T) {
	one := mustRun(t, twoModes.problem(), Settings{Seed: 5, Chains: 3, Threads: 1})
	for _, threads := range []int{2, 8} {
		if !reflect.DeepEqual(one, mustRun(t, twoModes.problem(), Settings{Seed: 5, Chains: 3, Threads: threads})) {
			t.Errorf("%d threads give another result than 1", threads)
		}
	}
	other := mustRun(t, twoModes.problem(), Settings{Seed: 6, Chains: 3})
	if one.Chains[0].Draws[0][0] == other.Chains[0].Draws[0][0] || one.Chains[0].Draws[0][0] == one.Chains[1].Draws[0][0] {
		t.Error("two seeds or two chains give the same draw")
	}
}

func TestThinningKeepsEveryNthStep(t *testing.T) {
	short := mustRun(t, skewed.problem(), Settings{Draws: maxKept, Chains: 1}).Chains[0]
	long := mustRun(t, skewed.problem(), Settings{Draws: 3*maxKept + 3, Chains: 1})
	if long.Thin != 4 || len(long.Chains[0].Draws) != long.Steps/4 {
		t.Fatalf("kept %d draws, every %d", len(long.Chains[0].Draws), long.Thin)
	}
	for i := range maxKept / 4 {
		if x := long.Chains[0].Points[i]; !slices.Equal(x, short.Points[4*i+3]) || long.Chains[0].LogDensity[i] != skewed.density(x) {
			t.Fatalf("draw %d is not step %d", i, 4*i+4)
		}
	}
}

func TestNaturalScale(t *testing.T) {
	p := skewed.problem()
	p.Natural = func(dst, x []float64) { dst[0], dst[1] = math.Exp(x[0]), 7 }
	r := mustRun(t, p, Settings{MaxDraws: 12_000})
	for i, draw := range r.Chains[1].Draws {
		if draw[0] != math.Exp(r.Chains[1].Points[i][0]) {
			t.Fatalf("draw %d is not its point's image", i)
		}
	}
	if r.Converged || !math.IsNaN(r.Diagnostics[1].RHat) {
		t.Errorf("a constant was diagnosed as %+v", r.Diagnostics[1])
	}
}

// fenced rejects on two sides, for two causes, and keeps its own count.
type fenced struct {
	cause  int
	counts *[4]atomic.Int64 // evaluations, then rejections by cause
	hook   func()
}

func (f *fenced) Cause() int { return f.cause }

func (f *fenced) LogDensity(x []float64) float64 {
	if f.hook != nil {
		f.hook()
	}
	f.counts[0].Add(1)
	switch {
	case x[0] < -4:
		f.cause = 1
	case x[1] > 1.5:
		f.cause = 3
	default:
		return twoModes.density(x)
	}
	f.counts[f.cause].Add(1)
	return math.NaN()
}

func fencedProblem(hook func()) (Problem, *[4]atomic.Int64) {
	counts := new([4]atomic.Int64)
	return Problem{Modes: twoModes.modes, NewDensity: func(int) Density { return &fenced{counts: counts, hook: hook} }}, counts
}

func TestCountsEvaluationsAndRejections(t *testing.T) {
	p, counts := fencedProblem(nil)
	r := mustRun(t, p, Settings{Draws: 1000})
	if want := []int64{0, counts[1].Load(), 0, counts[3].Load()}; r.Evaluations != counts[0].Load() || !slices.Equal(r.Rejections, want) {
		t.Errorf("got %d and %v, want %d and %v", r.Evaluations, r.Rejections, counts[0].Load(), want)
	}
}

func TestStepAllocatesNothing(t *testing.T) {
	for _, method := range []Method{Mixed, RandomWalk} {
		s, _ := Settings{Method: method, Chains: 1}.complete()
		r, err := begin(t.Context(), twoModes.problem(), s)
		if err != nil {
			t.Fatal(err)
		}
		for target, _ := r.next(t.Context(), s); r.warming; target, _ = r.next(t.Context(), s) {
			r.advance(t.Context(), target, 1)
		}
		r.chains[0].trace.reserve(maxKept, r.size)
		if n := testing.AllocsPerRun(1, func() {
			for range 3 * maxKept {
				r.chains[0].step()
			}
		}); n != 0 {
			t.Errorf("method %d allocates %g times", method, n)
		}
	}
}

func TestProgress(t *testing.T) {
	var seen []Progress
	r := mustRun(t, skewed.problem(), Settings{Progress: func(p Progress) { seen = append(seen, p) }})
	last := seen[len(seen)-1]
	want := Progress{Steps: r.Steps, Fraction: 1, WorstRHat: max(r.Diagnostics[0].RHat, r.Diagnostics[1].RHat), LeastESS: math.Inf(1)}
	for _, d := range r.Diagnostics {
		want.LeastESS = min(want.LeastESS, d.BulkESS, d.TailESS)
	}
	if !seen[0].Warmup || last != want || slices.ContainsFunc(seen, func(p Progress) bool { return !(p.Fraction >= 0 && p.Fraction <= 1) }) {
		t.Errorf("got %+v, want it to end in %+v", seen, want)
	}
}

func TestBadProblems(t *testing.T) {
	with := func(density densityFunc, modes ...Mode) Problem {
		return target{density: density, modes: modes}.problem()
	}
	for want, p := range map[string]Problem{
		"no density":            {},
		"no mode":               with(skewed.density),
		"not positive definite": with(skewed.density, roundMode(0, -1, 0, 0)),
		"mode 2 needs":          with(skewed.density, roundMode(0, 1, 0, 0), roundMode(0, 1, 0)),
		"zero at":               with(bounded.density, roundMode(0, 1, -100)),
	} {
		if _, err := Run(t.Context(), p, Settings{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for _, s := range []Settings{{Chains: -1}, {Chains: 1 << 30}, {Draws: -1}, {Method: 9}} {
		if _, err := Run(t.Context(), skewed.problem(), s); err == nil {
			t.Errorf("%+v was accepted", s)
		}
	}
}
