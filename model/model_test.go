package model_test

import (
	"fmt"
	"strings"
	"testing"

	"dsgo/internal/num/expr"
	"dsgo/model"
)

func ExampleError() {
	fmt.Println(&model.Error{
		Pos:     model.Pos{File: "nk.mod", Line: 12, Column: 3},
		Message: "unknown name kapa",
		Details: []string{"the nearest is kappa"},
	})
	// Output:
	// nk.mod:12:3: unknown name kapa
	//   the nearest is kappa
}

func TestNewRefusesAModelThatIsNotSquare(t *testing.T) {
	g := expr.NewGraph()
	first := expr.Equation{Dynamic: g.Endo(0, 0), Static: g.Endo(0, 0)}
	def := model.Definition{Variables: model.Symbols{{Name: "y"}, {Name: "c", Pos: model.Pos{Line: 2}}}}
	for _, want := range []string{"1 equations for 2 variables", "determined by no equation"} {
		def.Equations = append(def.Equations, model.Equation{})
		_, err := model.New(def, expr.Source{Graph: g, Equations: []expr.Equation{first, first}[:len(def.Equations)]})
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "c (line 2) appears in no equation") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAuxiliaryVariablesAreNamedForWhatTheyHold(t *testing.T) {
	g := expr.NewGraph()
	residual := g.Add(g.Add(g.Endo(0, 0), g.Endo(0, -2)), g.Exo(0, -1))
	m, err := model.New(model.Definition{Variables: model.Symbols{{Name: "k"}}, Shocks: model.Symbols{{Name: "e"}},
		Equations: make([]model.Equation, 1)},
		expr.Source{Graph: g, Equations: []expr.Equation{{Dynamic: residual, Static: residual}}})
	if err != nil {
		t.Fatal(err)
	}
	if got := m.DescribeVariable(1) + " " + m.DescribeVariable(2); got != "k(-1) e" {
		t.Errorf("got %q", got)
	}
}
