package qz

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func gaussian(r *rand.Rand, n int) []float64 {
	m := make([]float64, n*n)
	for i := range m {
		m[i] = r.NormFloat64()
	}
	return m
}

// sandwich returns q m z'.
func sandwich(q, m, z []float64, n int) []float64 {
	var out mat.Dense
	out.Product(mat.NewDense(n, n, q), mat.NewDense(n, n, m), mat.NewDense(n, n, z).T())
	return out.RawMatrix().Data
}

func orthogonal(r *rand.Rand, n int) []float64 {
	var qr mat.QR
	var q mat.Dense
	qr.Factorize(mat.NewDense(n, n, gaussian(r, n)))
	qr.QTo(&q)
	return q.RawMatrix().Data
}

// decompose checks everything that must hold of any decomposition.
func decompose(t *testing.T, a, b []float64, n int, limit float64) (*Workspace, int) {
	t.Helper()
	w := New(n)
	inside, err := w.Decompose(a, b, limit)
	if err != nil {
		t.Fatalf("order %d: %v", n, err)
	}
	identity := make([]float64, n*n)
	setIdentity(identity, n)
	near := func(what string, got, want []float64) {
		tolerance := 50 * float64(n) * ulp * cornerNorm(want, n, n)
		for i := range want {
			if ok := math.Abs(got[i]-want[i]) <= tolerance; !ok {
				t.Fatalf("order %d: %s is off by %g", n, what, got[i]-want[i])
			}
		}
	}
	near("Q S Z'", sandwich(w.Q, w.S, w.Z, n), a)
	near("Q T Z'", sandwich(w.Q, w.T, w.Z, n), b)
	near("Q Q'", sandwich(w.Q, identity, w.Q, n), identity)
	near("Z Z'", sandwich(w.Z, identity, w.Z, n), identity)
	for i := range n {
		for j := range i {
			inPair := j == i-1 && imag(w.Alpha[j]) > 0 && i != inside
			if w.T[i*n+j] != 0 || w.S[i*n+j] != 0 && !inPair {
				t.Fatalf("order %d: entry %d, %d is not zero", n, i, j)
			}
		}
	}
	return w, inside
}

func checkOrder(t *testing.T, w *Workspace, inside int, limit float64) {
	t.Helper()
	for i, alpha := range w.Alpha {
		if w.Beta[i] < 0 || (cmplx.Abs(alpha) < limit*w.Beta[i]) != (i < inside) {
			t.Fatalf("root %d is %g/%g, with %d inside", i, alpha, w.Beta[i], inside)
		}
	}
}

func checkRoots(t *testing.T, w *Workspace, want []complex128, tolerance float64) {
	t.Helper()
	var got []complex128
	for i, alpha := range w.Alpha {
		got = append(got, alpha/complex(w.Beta[i], 0))
	}
	for _, root := range want {
		k := slices.IndexFunc(got, func(z complex128) bool { return cmplx.Abs(z-root) <= tolerance*(1+cmplx.Abs(root)) })
		if k < 0 {
			t.Fatalf("root %g is not among %g", root, got)
		}
		got = slices.Delete(got, k, k+1)
	}
}

func TestRootsEqualEigenvaluesOfTheQuotient(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for trial := range 300 {
		n := 1 + trial%25
		a, b := gaussian(r, n), gaussian(r, n)
		w, inside := decompose(t, a, b, n, 1)
		checkOrder(t, w, inside, 1)
		var quotient mat.Dense
		var eigen mat.Eigen
		if quotient.Solve(mat.NewDense(n, n, b), mat.NewDense(n, n, a)) != nil || !eigen.Factorize(&quotient, mat.EigenNone) {
			t.Fatal("no reference")
		}
		checkRoots(t, w, eigen.Values(nil), 1e-8)
	}
}

func TestKnownRootsWithZeroAndInfiniteOnes(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for trial := range 200 {
		n := 2 + trial%30
		s, tt := make([]float64, n*n), make([]float64, n*n)
		var finite []complex128
		want := 0
		for j := 0; j < n; j++ {
			root := []complex128{0, 0.9, 1.0000008, 1.0000012, -3, 0.5 + 0.7i, 1 + 0.2i, cmplx.Inf()}[r.IntN(8)]
			if cmplx.IsInf(root) || imag(root) != 0 && j == n-1 {
				s[j*n+j] = 1
				continue
			}
			s[j*n+j], tt[j*n+j] = real(root), 1
			finite = append(finite, root)
			if imag(root) != 0 {
				j++
				s[j*n+j], tt[j*n+j], s[j*n+j-1], s[(j-1)*n+j] = real(root), 1, imag(root), -imag(root)
				finite = append(finite, cmplx.Conj(root))
			}
		}
		for _, root := range finite {
			if cmplx.Abs(root) < 1.000001 {
				want++
			}
		}
		q, z := orthogonal(r, n), orthogonal(r, n)
		w, inside := decompose(t, sandwich(q, s, z, n), sandwich(q, tt, z, n), n, 1.000001)
		if inside != want {
			t.Fatalf("%d roots inside, want %d", inside, want)
		}
		checkOrder(t, w, inside, 1.000001)
		checkRoots(t, w, finite, 1e-11)
	}
}

func TestCyclicPencil(t *testing.T) {
	for n := 2; n < 40; n++ {
		a, b := make([]float64, n*n), make([]float64, n*n)
		setIdentity(b, n)
		var want []complex128
		for i := range n {
			a[(i+1)%n*n+i] = 1
			want = append(want, cmplx.Rect(1, 2*math.Pi*float64(i)/float64(n)))
		}
		w, _ := decompose(t, a, b, n, 1.000001)
		checkRoots(t, w, want, 1e-12)
	}
}

// companion is the first-order form of a sparse model with few leads and lags, in units spread over some decades.
func companion(r *rand.Rand, m int, decades float64) (a, b []float64) {
	n := 2 * m
	a, b = make([]float64, n*n), make([]float64, n*n)
	for i := range m {
		unit := math.Pow(10, decades*(r.Float64()-0.5))
		a[i*n+m+i] = unit
		for range 2 {
			a[i*n+m+r.IntN(m)] += unit * 0.4 * r.NormFloat64()
		}
		if r.IntN(2) == 0 {
			a[i*n+r.IntN(m)] = unit * r.NormFloat64()
		}
		if r.IntN(3) == 0 {
			b[i*n+m+r.IntN(m)] = unit * r.NormFloat64()
		}
		a[(m+i)*n+m+i], b[(m+i)*n+i] = 1, 1
	}
	return a, b
}

func TestSparseBadlyScaledModels(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for trial := range 400 {
		m := 1 + trial%30
		if trial == 0 {
			m = 150
		}
		a, b := companion(r, m, float64(trial%9))
		w, inside := decompose(t, a, b, 2*m, 1.000001)
		checkOrder(t, w, inside, 1.000001)
	}
}

// Small integer pencils are full of repeated, defective and 0/0 roots.
func TestDegeneratePencils(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for trial := range 20000 {
		n := 1 + trial%9
		a, b := make([]float64, n*n), make([]float64, n*n)
		for range r.IntN(4 * n) {
			a[r.IntN(n*n)], b[r.IntN(n*n)] = float64(r.IntN(3)-1), float64(r.IntN(3)-1)
		}
		// With integer entries, the determinant vanishes at a transcendental point only if it does everywhere.
		var at mat.Dense
		at.Scale(-math.E/3, mat.NewDense(n, n, b))
		at.Add(&at, mat.NewDense(n, n, a))
		if regular := math.Abs(mat.Det(&at)) > 1e-9; regular {
			w, inside := decompose(t, a, b, n, 1.1)
			checkOrder(t, w, inside, 1.1)
		} else if _, err := New(n).Decompose(a, b, 1.1); !errors.Is(err, ErrReorder) {
			decompose(t, a, b, n, 1.1)
		}
	}
}

func TestSingularPencilShowsZeroOverZero(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	const n = 12
	a, b := gaussian(r, n), gaussian(r, n)
	copy(a[:n], a[n:])
	copy(b[:n], b[n:])
	w, _ := decompose(t, a, b, n, 1)
	for i := range n {
		if cmplx.Abs(w.Alpha[i])+w.Beta[i] < 1e-10 {
			return
		}
	}
	t.Fatalf("no 0/0 root in %g / %g", w.Alpha, w.Beta)
}

func TestExtremeInput(t *testing.T) {
	w, inside := decompose(t, []float64{2e200, 1e200, 1e200, 2e200}, []float64{2e200, 0, 0, 2e200}, 2, 1)
	checkOrder(t, w, inside, 1)
	checkRoots(t, w, []complex128{0.5, 1.5}, 1e-14)
	for _, bad := range []float64{math.NaN(), math.Inf(-1)} {
		if _, err := New(1).Decompose([]float64{1}, []float64{bad}, 1); !errors.Is(err, ErrNotFinite) {
			t.Errorf("%g gave %v", bad, err)
		}
	}
	if inside, err := New(0).Decompose(nil, nil, 1); inside != 0 || err != nil {
		t.Errorf("the empty pencil gave %d, %v", inside, err)
	}
}

func TestNoAllocation(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 6))
	a, b, w := gaussian(r, 20), gaussian(r, 20), New(20)
	if count := testing.AllocsPerRun(3, func() { _, _ = w.Decompose(a, b, 1) }); count != 0 {
		t.Errorf("%g allocations", count)
	}
}

func BenchmarkDecompose(b *testing.B) {
	for _, m := range []int{15, 50, 200} {
		b.Run(fmt.Sprint(2*m), func(b *testing.B) {
			x, y := companion(rand.New(rand.NewPCG(7, 7)), m, 2)
			w := New(2 * m)
			for b.Loop() {
				if _, err := w.Decompose(x, y, 1); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
