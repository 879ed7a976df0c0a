package sparse

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestBlocksOfAKnownSystem(t *testing.T) {
	// Equations 0 and 1 both fix unknown 4; 2 and 3 are simultaneous; 4 has two unknowns of its own.
	blocks := Blocks([][]int{{4}, {4}, {0, 1, 4}, {1, 0}, {2, 3, 0}}, 5)
	want := []Block{{[]int{0, 1}, []int{4}}, {[]int{2, 3}, []int{0, 1}}, {[]int{4}, []int{2, 3}}}
	same := func(a, b []int) bool { return slices.Equal(slices.Sorted(slices.Values(a)), b) }
	if !slices.EqualFunc(blocks, want, func(a, b Block) bool { return same(a.Rows, b.Rows) && same(a.Columns, b.Columns) }) {
		t.Fatalf("got %v, want %v", blocks, want)
	}
}

func TestBlocksNeedOnlyEarlierOnes(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for trial := range 500 {
		n := 1 + trial%40
		pattern := make([][]int, n)
		for i := range pattern {
			pattern[i] = r.Perm(n)[:min(n, r.IntN(4))]
			if trial%2 == 0 && !slices.Contains(pattern[i], i) {
				pattern[i] = append(pattern[i], i)
			}
		}
		known, rows := map[int]bool{}, map[int]bool{}
		for _, block := range Blocks(pattern, n) {
			block.Reorder(pattern)
			if trial%2 == 0 && len(block.Rows) != len(block.Columns) {
				t.Fatalf("%v: block %v is not square", pattern, block)
			}
			for _, j := range block.Columns {
				known[j] = true
			}
			for _, i := range block.Rows {
				rows[i] = true
				if slices.ContainsFunc(pattern[i], func(j int) bool { return !known[j] }) {
					t.Fatalf("%v: equation %d comes too early", pattern, i)
				}
			}
		}
		if len(known) != n || len(rows) != n {
			t.Fatalf("%v: %d unknowns and %d equations in blocks", pattern, len(known), len(rows))
		}
	}
}

func dense(n int, entries []Entry, values [][]float64) *mat.Dense {
	size := n * len(values)
	a := mat.NewDense(size, size, nil)
	for t := range values {
		for k, e := range entries {
			if i, j := t*n+e.Row, (t+e.Shift)*n+e.Column; j >= 0 && j < size {
				a.Set(i, j, a.At(i, j)+values[t][k])
			}
		}
	}
	return a
}

// checkSolve factors the matrix and solves a system that has a solution.
func checkSolve(t *testing.T, s *Stacked, values [][]float64, r *rand.Rand) {
	t.Helper()
	a := dense(s.n, s.entries, values)
	x := mat.NewVecDense(len(s.x), nil)
	for i := range x.Len() {
		x.SetVec(i, r.NormFloat64())
	}
	var b, back mat.VecDense
	b.MulVec(a, x)
	if err := s.Factor(t.Context(), func(t int) []float64 { return values[t] }); err != nil {
		t.Fatal(err)
	}
	x.CopyVec(&b)
	s.Solve(x.RawVector().Data)
	back.MulVec(a, x)
	back.SubVec(&back, &b)
	if ok := mat.Norm(&back, 2) < 1e-7*math.Max(1, mat.Norm(x, 2)); !ok {
		t.Fatalf("%d equations, %d periods: the residual is %g", s.n, len(values), mat.Norm(&back, 2))
	}
}

func TestStackedSolvesRandomSystems(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	withCore := 0
	for trial := range 200 {
		n, periods := 1+r.IntN(90), 1+trial%7
		var entries []Entry
		for i, j := range r.Perm(n) {
			entries = append(entries, Entry{i, j, 0})
			for range 3 {
				entries = append(entries, Entry{i, r.IntN(n), r.IntN(3) - 1})
			}
		}
		s := NewStacked(n, periods, entries)
		for range 2 {
			values := make([][]float64, periods)
			for t := range values {
				for range entries {
					values[t] = append(values[t], r.NormFloat64())
				}
			}
			checkSolve(t, s, values, r)
		}
		if len(s.periods[periods/2].pivots) < n {
			withCore++
		}
	}
	if withCore < 20 || withCore > 180 {
		t.Errorf("%d of 200 trials had a dense core, so one of the two ways is hardly tested", withCore)
	}
}

func TestStackedPivotsAcrossPeriods(t *testing.T) {
	// x(-1) + 2 x(+1) has no diagonal at all, and is regular over an even horizon.
	s := NewStacked(1, 8, []Entry{{0, 0, -1}, {0, 0, 1}})
	checkSolve(t, s, slices.Repeat([][]float64{{1, 2}}, 8), rand.New(rand.NewPCG(3, 3)))
	if len(s.Free) != 0 {
		t.Errorf("free unknowns %v", s.Free)
	}
}

func TestStackedNamesFreeUnknowns(t *testing.T) {
	s := NewStacked(2, 3, []Entry{{0, 0, 0}, {0, 0, -1}, {1, 0, 0}, {1, 1, 0}})
	checkSolve(t, s, [][]float64{{1, 0.5, 1, 1}, {1, 0.5, 1, 0}, {1, 0.5, 1, 1}}, rand.New(rand.NewPCG(4, 4)))
	if want := []Unknown{{1, 1}}; !slices.Equal(s.Free, want) {
		t.Errorf("free unknowns %v, want %v", s.Free, want)
	}
}

func TestStackedStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	err := NewStacked(1, 2, []Entry{{0, 0, 0}}).Factor(ctx, func(int) []float64 { return []float64{1} })
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestLUAppliesThePseudoInverse(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	random := func(rows, columns int) *mat.Dense {
		m := mat.NewDense(rows, columns, nil)
		m.Apply(func(int, int, float64) float64 { return float64(r.IntN(7)-3) * float64(r.IntN(2)) / 3 }, m)
		return m
	}
	lu := NewLU(8)
	for range 2000 {
		p := Pattern{Rows: 1 + r.IntN(8), Columns: 1 + r.IntN(8)}
		inner, b := 1+r.IntN(10), random(p.Rows, 1)
		var a, want mat.Dense
		a.Mul(random(p.Rows, inner), random(inner, p.Columns))
		a.Apply(func(_, _ int, x float64) float64 { return math.Round(9*x) / 9 }, &a)
		for k := range a.RawMatrix().Data {
			p.Row, p.Column = append(p.Row, int32(k/p.Columns)), append(p.Column, int32(k%p.Columns))
		}
		var svd mat.SVD
		svd.Factorize(&a, mat.SVDFull)
		rank := svd.Rank(1e-10)
		if rank == 0 {
			continue
		}
		svd.SolveTo(&want, b, rank)
		regular := lu.Factor(&p, a.RawMatrix().Data)
		got := mat.NewDense(p.Columns, 1, nil)
		lu.Solve(got.RawMatrix().Data, b.RawMatrix().Data)
		if regular != (rank == p.Rows && rank == p.Columns) || !mat.EqualApprox(got, &want, 1e-8) {
			t.Fatalf("rank %d, regular %v: got %v, want %v", rank, regular, got, &want)
		}
	}
}
