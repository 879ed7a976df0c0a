package forecast_test

import (
	"math"
	"testing"

	"dsgo/data"
	"dsgo/estimate"
	"dsgo/internal/infer/infertest"
)

func TestForecastsWidenWithLaterScales(t *testing.T) {
	p := infertest.LoadText(t, `var y; varexo e; parameters rho; model; y = rho*y(-1) + e; end; shocks; var e = 1; end;
		heteroskedastic_shocks; var e; periods 2 5; scales 7 3; end;
		varobs y; estimated_params; rho, 0.5; end; estimation(heteroskedastic_filter);`, "y\n2\n3\n4\n")
	r, err := estimate.Run(t.Context(), p, estimate.Settings{SkipModeSearch: true})
	if err != nil {
		t.Fatal(err)
	}
	f := predicted(t, p, r, estimate.ForecastChoices{Show: []string{"both = sum(y, 2)"}})
	for period, variance := range []float64{1, 0.25 + 9, 9.25/4 + 1} {
		y := f.Variables[0]
		infertest.Within(t, "the band", y.High[period]-y.Median[period], math.Sqrt(variance)*z95, 1e-9)
	}
	infertest.Within(t, "the band of a sum", f.Formulas[0].High[1]-f.Formulas[0].Median[1], math.Sqrt(1.5*1.5+9)*z95, 1e-6)
}

// y is white noise seen with an error of variance 1, so the data get a weight of 9/10 where its deviation is 3, and else of 1/2.
func TestThePastAndRevisionsHonourScales(t *testing.T) {
	p, r := atStart(t, `var y z w; varexo e; parameters k; model; y = k*e; z = y; w = y(-1); end; shocks; var e = 1; var y = 1; end;
		heteroskedastic_shocks; var e; periods 2 4; scales 3 3; end;
		varobs y; estimated_params; k, 1; end; estimation(heteroskedastic_filter);`, "y\n2\n3\n4\n")
	past := predicted(t, p, r, estimate.ForecastChoices{Show: []string{"past = lag(z, 2)"}}).Formulas[0]
	infertest.Within(t, "z in period 2", past.Median[0], 0.9*3, 1e-9)
	infertest.Within(t, "its band", past.High[0]-past.Median[0], math.Sqrt(0.9)*z95, 1e-6)

	newer, _ := data.New(nil, []string{"y"}, [][]float64{{2, 3, 4, 1}})
	revision, err := estimate.Revise(t.Context(), p, r, nil, estimate.ForecastChoices{Data: newer})
	if err != nil {
		t.Fatal(err)
	}
	infertest.Within(t, "the news", revision.Variables[2].News[0][0], 0.9, 1e-9)
}

// With y = a + b + c, a condition on y is shared in proportion to the variances of its own period.
func TestShocksWithoutVarianceInAPeriodMeetNoConditionThere(t *testing.T) {
	for block, shares := range map[string][2]float64{
		"var c; periods 2; values 3;": {0.8, 0.8},
		"var c; periods 5; values 3;": {0.8, 4.0 / 14},
		"var b; periods 4; scales 0;": {1, 0.8},
	} {
		p, r := atStart(t, `var x y; varexo a b c; parameters k; model; x = k*a; y = x + b + c; end; shocks; var a = 4; var b = 1; end;
			heteroskedastic_shocks; `+block+` end; varobs y; estimated_params; k, 1; end; estimation(heteroskedastic_filter);`, "y\n2\n3\n4\n")
		ones := []estimate.Condition{{Variable: "y", Values: []float64{1, 1}}}
		x := predicted(t, p, r, estimate.ForecastChoices{Conditions: ones}).Variables[0]
		for period, share := range shares {
			infertest.Within(t, block, x.Median[period], share, 1e-9)
			infertest.Within(t, block+" the band", x.High[period]-share, math.Sqrt(4*(1-share))*z95, 1e-6)
		}
	}
}
