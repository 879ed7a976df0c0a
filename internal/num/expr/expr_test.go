package expr

import (
	"math"
	"math/rand/v2"
	"testing"
)

// randomNode builds an expression in three variables at three dates, a shock and a parameter.
func randomNode(g *Graph, rng *rand.Rand, depth int) Node {
	if depth == 0 {
		return [...]Node{g.Endo(rng.IntN(3), rng.IntN(3)-1), g.Endo(0, 0), g.Exo(0, 0), g.Param(0),
			g.Const(float64(rng.IntN(4) - 1))}[rng.IntN(5)]
	}
	if rng.IntN(3) == 0 {
		return g.Unary(Neg+Op(rng.IntN(int(Add-Neg))), randomNode(g, rng, depth-1))
	}
	last := Pow
	if rng.IntN(4) == 0 {
		last = NotEqual
	}
	return g.Binary(Add+Op(rng.IntN(int(last-Add+1))), randomNode(g, rng, depth-1), randomNode(g, rng, rng.IntN(depth)))
}

func TestDerivativesEqualFiniteDifferences(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	vector := func(n int) (v []float64) {
		for range n {
			v = append(v, 0.1+1.4*rng.Float64())
		}
		return v
	}
	checked := map[Op]int{}
	for range 6000 {
		g := NewGraph()
		n := randomNode(g, rng, 1+rng.IntN(3))
		in := Inputs{Parameters: vector(1), Lagged: vector(3), Current: vector(3), Leads: vector(3), Shocks: vector(1)}
		value := func(n Node) float64 {
			var out [1]float64
			g.Compile(n).NewMachine().Run(&in, out[:])
			return out[0]
		}
		for _, p := range g.Gradient(n, Endo, Exo, Param) {
			x := &in.byKind()[inputKind(p.Leaf)][p.Leaf.Index]
			derivative := func(h float64) float64 {
				defer func(old float64) { *x = old }(*x)
				*x += h
				up := value(n)
				*x -= 2 * h
				return (up - value(n)) / (2 * h)
			}
			got, want := value(p.Value), derivative(1e-6)
			if smooth := math.Abs(derivative(1e-5)-want) < 1e-6*(1+math.Abs(want)); !smooth || math.IsNaN(got) {
				continue
			}
			if math.Abs(got-want) > 1e-5*(1+math.Abs(want)+math.Abs(value(n))) {
				t.Fatalf("%v at %+v: derivative %v, difference %v", g.Term(n).Op, in, got, want)
			}
			checked[g.Term(n).Op]++
		}
	}
	for op := Neg; op <= NotEqual; op++ {
		if checked[op] < 5 {
			t.Errorf("%v was checked only %d times", op, checked[op])
		}
	}
}

func TestSimplifyingKeepsValues(t *testing.T) {
	g := NewGraph()
	x, y := g.Endo(0, 0), g.Endo(1, 0)
	values := map[Node]float64{Zero: 0, One: 1, g.Const(-1): -1, x: 1.5, y: 0.25, g.Unary(Neg, x): -1.5}
	for op := Add; op <= NotEqual; op++ {
		for a, va := range values {
			for b, vb := range values {
				got := g.Evaluate(g.Binary(op, a, b), func(leaf Term) float64 { return [...]float64{1.5, 0.25}[leaf.Index] })
				if want := op.Apply(va, vb); got != want && !math.IsNaN(want) {
					t.Errorf("%v %v %v = %v, want %v", va, op, vb, got, want)
				}
			}
		}
	}
}

func TestAuxiliaryVariablesHoldWhatTheyStandFor(t *testing.T) {
	g := NewGraph()
	equation := g.Add(g.Add(g.Endo(0, -3), g.Mul(g.Endo(0, 2), g.Exo(0, -2))), g.Expectation(-2, g.Mul(g.Endo(0, 1), g.Exo(0, 1))))
	s := NewSystem(Source{Graph: g, Equations: []Equation{{Dynamic: equation, Static: equation}}})
	path := func(shift int) func(Term) float64 {
		return func(leaf Term) float64 { return math.Sin(float64(int(leaf.Op)*10 + leaf.Lag + shift)) }
	}
	at := func(shift int) []float64 {
		v := []float64{path(shift)(Term{Op: Endo})}
		for _, meaning := range s.Auxiliary {
			v = append(v, s.Graph.Evaluate(meaning, path(shift)))
		}
		return v
	}
	residuals := make([]float64, s.Size())
	s.Residuals.NewMachine().Run(&Inputs{Lagged: at(-1), Current: at(0), Leads: at(1), Shocks: []float64{path(0)(Term{Op: Exo})}}, residuals)
	residuals[0] -= g.Evaluate(equation, path(0))
	for i, r := range residuals {
		if math.Abs(r) > 1e-14 {
			t.Errorf("equation %d is off by %v", i, r)
		}
	}
}
