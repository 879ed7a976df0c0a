package sparse

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"dsgo/internal/num/linalg"
)

func TestEliminationMatchesGonum(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 1))
	for n := 1; n <= 140; n += 1 + n/8 {
		pattern, matched := make([][]int, n), rng.Perm(n)
		for i := range pattern {
			pattern[i] = []int{matched[i], rng.IntN(n), rng.IntN(n)}
		}
		e := NewElimination(pattern)
		if e.Add(0, 0, 0); e.Factor() {
			t.Fatalf("n = %d: a zero matrix was factored", n)
		}
		for range 3 { // Each matrix shares its first pivots with the last.
			a, right, x := mat.NewDense(n, n, nil), mat.NewDense(n, 5, nil), linalg.New(n, 5)
			for i, columns := range pattern {
				for _, j := range columns {
					v := rng.NormFloat64()
					e.Add(i, j, v)
					a.Set(i, j, a.At(i, j)+v)
				}
			}
			if !e.Factor() {
				t.Fatalf("n = %d: not factored", n)
			}
			for i := range n {
				for j := range x.Cols {
					right.Set(i, j, rng.NormFloat64())
				}
				copy(x.Row(e.Place(i)), right.RawRowView(i))
			}
			e.Solve(x)
			var want mat.Dense
			if err := want.Solve(a, right); err != nil {
				t.Fatal(err)
			}
			for i := range n {
				if got := mat.NewVecDense(x.Cols, x.Row(i)); !mat.EqualApprox(got, want.RowView(i), 1e-8) {
					t.Fatalf("n = %d: row %d is %v, want %v", n, i, x.Row(i), want.RawRowView(i))
				}
			}
		}
	}
}
