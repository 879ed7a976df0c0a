package flow

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func normals(random *rand.Rand, n int, deviation float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = deviation * random.NormFloat64()
	}
	return values
}

// crooked returns a part with every term in use.
func crooked(random *rand.Rand, n int) *Part {
	var covariance mat.SymDense
	covariance.SymOuterK(0.2, mat.NewDense(n, n+5, normals(random, n*(n+5), 1)))
	p := NewPart(normals(random, n, 1), &covariance, 0)
	floats.Add(p.Values, normals(random, len(p.Values), 0.4/float64(n)))
	p.Prepare()
	return p
}

func TestMapInvertsAndHasItsJacobian(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 200 {
		n := []int{1, 2, 5, 40}[trial%4]
		p, at := crooked(random, n), newWay(1, n)
		x, back := normals(random, n, 4), make([]float64, n)
		jacobian := mat.NewDense(n, n, nil)
		fd.Jacobian(jacobian, func(z, x []float64) {
			at.forward(p, []Sample{{X: x}}, 7)
			copy(z, at.Z())
		}, x, &fd.JacobianSettings{Formula: fd.Central})
		at.forward(p, []Sample{{X: x}}, 7)
		logDet, _ := mat.LogDet(jacobian)
		if want := p.LogWeight() + logDet - float64(7+n)/2*math.Log(1+floats.Dot(at.Z(), at.Z())/7); math.Abs(at.Log()-want) > 1e-5 {
			t.Fatalf("log density %g, want %g", at.Log(), want)
		}
		if p.Invert(back, at); !floats.EqualApprox(back, x, 1e-9) {
			t.Fatalf("%v comes back as %v", x, back)
		}
	}
}

func TestLossHasItsGradient(t *testing.T) {
	const n = 4
	random := rand.New(rand.NewPCG(3, 4))
	samples := make([]Sample, 300)
	for i := range samples {
		samples[i].X = normals(random, n, 2)
		samples[i].Log = -floats.Norm(samples[i].X, 1)
	}
	samples[5].Log = math.Inf(-1)
	f := newFit(Mixture{Freedom: 6, Parts: []*Part{crooked(random, n), crooked(random, n)}}, samples, 1)
	at := normals(random, 2*Values(n), 0.02)
	got, unused := make([]float64, len(at)), make([]float64, len(at))
	f.loss(got, at)
	want := fd.Gradient(nil, func(x []float64) float64 { return f.loss(unused, x) }, at, &fd.Settings{Formula: fd.Central, Step: 1e-7})
	if !floats.EqualApprox(got, want, 1e-4) {
		t.Errorf("got %v\nwant %v", got, want)
	}
}

func BenchmarkGradient(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	p, at, g, x := crooked(random, 45), newWay(blockRows, 45), newGradient(45), normals(random, 45, 1)
	block := slices.Repeat([]Sample{{X: x}}, blockRows)
	for b.Loop() {
		at.forward(p, block, 7)
		g.add(p, at, 7)
	}
}
