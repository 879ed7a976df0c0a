package linalg

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestSteinSolutionsSatisfyTheirEquations(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 1))
	s := NewStein(9)
	a, b, at, diagonal := random(rng, 6, 6), random(rng, 9, 9), New(6, 6), New(9, 9)
	a.Scale(0.3)
	b.Scale(0.25)
	at.Transpose(a)
	for i := range 9 {
		diagonal.Set(i, i, 0.999-0.2*float64(i))
	}
	for _, right := range []*Matrix{b, diagonal, at} {
		r, x, ax := random(rng, 6, right.Rows), New(6, right.Rows), New(6, right.Rows)
		solve := func() bool { return s.Solve(x, a, right) }
		if right == at {
			r.Mirror()
			solve = func() bool { return s.SolveSym(x, a) }
		}
		if x.Copy(r); !solve() {
			t.Fatal("no convergence")
		}
		ax.Mul(a, x)
		r.AddMul(r, ax, right)
		wantClose(t, "R + A X B", x, dense(r), 1e-12)
	}
	a.Scale(10)
	if s.SolveSym(random(rng, 6, 6), a) {
		t.Error("an explosive sum converged")
	}
}

func TestRadiusOfARotation(t *testing.T) {
	s := NewStein(2)
	for _, c := range []struct {
		radius, limit float64
		want          Verdict
	}{{0.9, 1, Below}, {1.1, 1, Above}, {1.0000008, 1.000001, Below}, {1, 0.999999, Above}} {
		a := New(2, 2)
		sin, cos := math.Sincos(1)
		copy(a.Row(0), []float64{cos, -3 * sin})
		copy(a.Row(1), []float64{sin / 3, cos})
		a.Scale(c.radius)
		if got := s.Radius(a, c.limit); got != c.want {
			t.Errorf("radius %v against %v: verdict %d, want %d", c.radius, c.limit, got, c.want)
		}
	}
}
