package fisher_test

import (
	"fmt"
	"testing"

	"dsgo/internal/infer/fisher"
	"dsgo/internal/infer/infertest"
)

func TestOnlyAProductOfTwoParametersIsIdentified(t *testing.T) {
	const listed = "rho, 0.5; a, 2; b, 3;"
	for equation, want := range map[string]string{
		"y = rho*y(-1) + a*b*e":   "2 [[1 2]] [2]",
		"y = b + rho*y(-1) + a*e": "3 [] []",
		"y = rho*y(-1) + a*e":     "2 [[2]] [2]",
	} {
		p := infertest.SmallModel{Equation: equation, Estimated: listed}.Load(t).Core()
		point, err := fisher.NewSpaces(p.Model, p.Estimation)().At(t.Context(), p.Start())
		if err != nil {
			t.Fatal(err)
		}
		rank, err := point.Check(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		if groups, fix := rank.Groups(); fmt.Sprint(rank.Rank, groups, fix) != want {
			t.Errorf("%s: rank %d, groups %v, fix %v; want %s", equation, rank.Rank, groups, fix, want)
		}
	}
}
