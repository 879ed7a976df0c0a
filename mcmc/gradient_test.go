package mcmc

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// sloped gives a density the gradient that central differences measure, and calls hook at each.
type sloped struct {
	densityFunc
	hook func()
}

func (s sloped) GradientCost() float64 { return 2 }

func (s sloped) Gradient(grad, x []float64) float64 {
	if s.hook != nil {
		s.hook()
	}
	moved := append([]float64(nil), x...)
	for i, v := range x {
		moved[i] = v + 1e-6
		up := s.LogDensity(moved)
		moved[i] = v - 1e-6
		grad[i], moved[i] = (up-s.LogDensity(moved))/2e-6, v
	}
	return s.LogDensity(x)
}

func (t target) slopedProblem(hook func()) Problem {
	return Problem{NewDensity: func(int) Density { return sloped{t.density, hook} }, Modes: t.modes}
}

// padded adds coordinates that follow the first, since a gradient is used only where there are enough of them.
func (t target) padded(size int) target {
	own, density, modes := len(t.modes[0].At), t.density, t.modes
	t.density = func(x []float64) float64 {
		log := density(x[:own])
		for _, v := range x[own:] {
			e := v - math.Tanh(x[0])
			log += e - math.Exp(e)
		}
		return log
	}
	t.modes = nil
	for _, m := range modes {
		at := append(append([]float64(nil), m.At...), make([]float64, size-own)...)
		t.modes = append(t.modes, roundMode(t.density(at), m.Covariance.At(0, 0), at...))
	}
	return t
}

func TestKnownMomentsWithAGradient(t *testing.T) {
	for _, c := range []target{skewed, bounded, heavy, bimodal(30)} {
		gradients := 0
		r := mustRun(t, c.padded(8).slopedProblem(func() { gradients++ }), Settings{Threads: 1, MaxDraws: 20_000})
		if wantMoments(t, c.name, r, 0, c.mean, c.variance); gradients < r.Steps {
			t.Errorf("%s: only %d gradients in %d steps", c.name, gradients, r.Steps)
		}
	}
}

func TestResumedHamiltonianRunEqualsUnbroken(t *testing.T) {
	c, s := twoModes.padded(6), Settings{Seed: 5, Draws: 600, Threads: 3}
	want := mustRun(t, c.slopedProblem(nil), s)
	s.Threads, s.Checkpoint = 1, func(state []byte) error { s.Resume = state; return nil }
	for breaks := 0; ; breaks++ {
		ctx, cancel := context.WithCancel(t.Context())
		left := 150
		got, err := Run(ctx, c.slopedProblem(func() {
			if left--; left == 0 {
				cancel()
				<-ctx.Done()
			}
		}), s)
		if cancel(); errors.Is(err, context.Canceled) {
			continue
		}
		if err != nil || breaks < 2 || !reflect.DeepEqual(got, want) {
			t.Errorf("after %d breaks the result differs (error %v)", breaks, err)
		}
		return
	}
}

// cutOff is a normal density that ends three deviations short of its peak, along the diagonal.
type cutOff struct{}

func (cutOff) GradientCost() float64 { return 4 }

func (c cutOff) LogDensity(x []float64) float64 { return c.Gradient(make([]float64, len(x)), x) }

func (cutOff) Gradient(grad, x []float64) float64 {
	if floats.Sum(x) < 3*math.Sqrt(float64(len(x))) {
		return math.Inf(-1)
	}
	floats.ScaleTo(grad, -1, x)
	return -floats.Dot(x, x) / 2
}

func TestDensityThatPressesAgainstABoundary(t *testing.T) {
	const n = 36
	mills := math.Exp(-4.5) / math.Sqrt(2*math.Pi) / (math.Erfc(3/math.Sqrt2) / 2) // the mean along the diagonal
	mode := roundMode(-4.5, 1, slices.Repeat([]float64{0.501}, n)...)
	r := mustRun(t, Problem{NewDensity: func(int) Density { return cutOff{} }, Modes: []Mode{mode}}, Settings{MaxDraws: 20_000})
	wantMoments(t, "cut off", r, 0, mills/6, 1-mills*(mills-3)/n)
}
