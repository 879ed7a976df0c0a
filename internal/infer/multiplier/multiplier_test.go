package multiplier

import (
	"math"
	"testing"

	"dsgo/model"
)

func TestFormulasAreReadOrRefused(t *testing.T) {
	m := &model.Model{}
	m.Variables, m.Shocks, m.Parameters = model.Symbols{{Name: "y"}, {Name: "g"}}, model.Symbols{{Name: "u"}, {Name: "e"}},
		model.Symbols{{Name: "share"}}
	f, err := Parse(m, "e: -2*y / (share*steady_state(g)*g)")
	parameters, levels := []float64{0.2}, []float64{1, 10}
	if err != nil || f.Shock != 1 || f.Effect.Variable != 0 || f.Cost.Variable != 1 || f.Effect.At(parameters, levels) != -2 ||
		f.Cost.At(parameters, levels) != 2 {
		t.Errorf("got %+v, %v", f, err)
	}
	for _, formula := range []string{"e: y/share*g", "e: y*g/g", "e: y/share", "x: y/g", "e: y/(g+1)", "y/g"} {
		if _, err := Parse(m, formula); err == nil {
			t.Errorf("%s is accepted", formula)
		}
	}
}

func TestPresentValuesNeedACost(t *testing.T) {
	got := make([]float64, 3)
	PresentValues(got, []float64{1, 2, 4}, []float64{0, 2, 4}, 10, 0.5, 1e-9)
	if !math.IsNaN(got[0]) || got[1] != 20 || got[2] != 15 {
		t.Errorf("got %v, want NaN, 20 and 15", got)
	}
}
