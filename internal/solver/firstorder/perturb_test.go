package firstorder

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"dsgo/internal/num/expr"
	"dsgo/model"
)

// randomModel is sparse and linear, with exogenous processes, and at times an equation that has no current variable.
func randomModel(rng *rand.Rand) *model.Model {
	g, n, shocks := expr.NewGraph(), 2+rng.IntN(12), 1+rng.IntN(3)
	def, source := model.Definition{Shocks: make(model.Symbols, shocks)}, expr.Source{Graph: g}
	exogenous, strength := rng.IntN(n/2+1), 0.2+0.5*rng.Float64()
	for i := range n {
		sum := g.Endo(i, 0)
		add := func(x expr.Node) { sum = g.Add(sum, g.Mul(g.Const(strength*rng.NormFloat64()), x)) }
		switch {
		case i < exogenous:
			add(g.Endo(i, -1))
			add(g.Endo(rng.IntN(exogenous), -1))
		case i == n-1 && rng.IntN(4) == 0:
			sum = g.Endo(i, 1)
			add(g.Endo(i-1, 1))
		default:
			for range 3 {
				add(g.Endo(rng.IntN(n), rng.IntN(3)-1))
			}
			add(g.Endo(n-1, -rng.IntN(2)))
		}
		add(g.Exo(rng.IntN(shocks), 0))
		def.Variables, def.Equations = append(def.Variables, model.Symbol{Name: fmt.Sprint("y", i)}), append(def.Equations, model.Equation{})
		source.Equations = append(source.Equations, expr.Equation{Dynamic: sum, Static: sum})
	}
	m, err := model.New(def, source)
	if err != nil {
		panic(err)
	}
	return m
}

func TestDoublingAgreesWithQZ(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	decided := map[error]int{}
	for trial := range 1500 {
		m := randomModel(rng)
		at := expr.AtRest(nil, make([]float64, len(m.Variables)), make([]float64, len(m.Shocks)))
		fast, reference := NewSolver(m), NewSolver(m)
		reference.OnlyQZ = true
		want := reference.Solve(&at)
		if want == nil && !reference.probe.holds(reference.columns) && reference.policy.SumSquares() < 1e6 {
			t.Fatalf("trial %d: QZ's solution does not satisfy the model", trial)
		} else if want != nil && reference.Explain(want).Message == "" {
			t.Fatalf("trial %d: no explanation of %v", trial, want)
		}
		_ = fast.Linearise(&at)
		ok, got := fast.doubling.solve()
		if !ok {
			continue
		}
		if decided[got]++; !errors.Is(got, want) {
			t.Fatalf("trial %d: doubling says %v, QZ %v", trial, got, want)
		}
		for v := range m.Variables {
			for j, x := range fast.Rule(v) {
				if y := reference.Rule(v)[j]; got == nil && !(math.Abs(x-y) < 1e-9*(1+reference.policy.SumSquares())) {
					t.Fatalf("trial %d: coefficient %d of variable %d is %v by doubling, %v by QZ", trial, j, v, x, y)
				}
			}
		}
	}
	if decided[nil] < 300 || decided[ErrExplosive] < 50 || decided[ErrIndeterminate] < 50 {
		t.Errorf("doubling decided too few: %v", decided)
	}
}

func TestSolveAllocatesNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 1))
	for trial := range 40 {
		m := randomModel(rng)
		s, at := NewSolver(m), expr.AtRest(nil, make([]float64, len(m.Variables)), make([]float64, len(m.Shocks)))
		s.OnlyQZ = trial%2 == 0
		if n := testing.AllocsPerRun(2, func() { _ = s.Solve(&at) }); n != 0 {
			t.Fatalf("trial %d: %v allocations", trial, n)
		}
	}
}
