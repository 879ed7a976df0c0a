package likelihood_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"dsgo/internal/infer/infertest"
)

func TestAPriorTableGivesTheQuantiles(t *testing.T) {
	for _, prior := range []string{"beta_pdf, 0.9, 0.08", "beta_pdf, 0.5, 0.4", "gamma_pdf, 0.25, 0.3", "gamma_pdf, 2, 0.1, 1",
		"normal_pdf, 1, 3",
		"inv_gamma_pdf, 0.1, inf", "inv_gamma2_pdf, 1, 2", "uniform_pdf, , , -1, 4", "weibull_pdf, 1, 0.5"} {
		p := infertest.SmallModel{Estimated: "a, " + prior + ";"}.Load(t).Core()
		table, exact := p.NewPriorTable(), p.Parameters[0].Prior
		spread := exact.Quantile(0.75) - exact.Quantile(0.25)
		for z := -4.01; z < 4; z += 0.07 {
			want := exact.Quantile(distuv.UnitNormal.CDF(z))
			infertest.Within(t, fmt.Sprint(prior, " at ", z), table.Quantile(0, z), want, 1e-3*max(spread, math.Abs(want)))
		}
	}
}
