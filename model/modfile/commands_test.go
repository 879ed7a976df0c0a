package modfile_test

import (
	"fmt"
	"strings"
	"testing"

	"dsgo/internal/modlang/interp"
	"dsgo/solve"
)

const everyCommand = observed + `resid; steady; check;
for i = 1:2
  a = i/10;
  stoch_simul(order=1, irf=7, irf_shocks=(u), hp_filter=1600, conditional_variance_decomposition=[1 3:4]) y;
end
estimated_params; a, beta_pdf, 0.5, 0.1; end;
estimation(datafile='d.xlsx', xls_sheet=Q, xls_range=B2:D9, first_obs=1990Q2, mh_replic=10, bayesian_irf, forecast=4);
calib_smoother;
shock_groups(name=g); 'all of them' = e, u; end;
shock_decomposition(use_shock_groups=g) y;
forecast(periods=3);
conditional_forecast_paths; var y; periods 1:2; values 0.5; end;
conditional_forecast(controlled_varexo=(e), parameter_set=calibration);
identification(ar=2);
simul(periods=3); rplot y;
bvar_density 2;
`

func TestCommandsComeInOrderWithTheValuesInForce(t *testing.T) {
	var got []string
	err := must(load(everyCommand, nil))(t).Script().Run(func(c interp.Command) (err error) {
		step, detail := c.Head(), ""
		switch c := c.(type) {
		case *interp.Steady:
			err = c.Solve(solve.SteadyState)
			detail = fmt.Sprintf("%.3f", c.Calibration.Variables)
		case *interp.StochSimul:
			detail = fmt.Sprint(c.Calibration.Parameters[0], c.Responses.Horizon, c.Responses.Shocks, c.Moments.HP, c.Moments.Horizons)
		case *interp.Estimate:
			s := c.Setup
			detail = fmt.Sprintln(s.DataFile, s.Sheet, s.Range, s.FirstDate, c.Sampling.Draws, c.Sampling.Forecast, c.Responses.Horizon)
			s.Apply(c.Calibration, []float64{0.75})
		case *interp.Decompose:
			detail = fmt.Sprint(c.Groups)
		case *interp.Forecast:
			detail = fmt.Sprint(c.Calibration.Parameters[0], c.Periods)
		case *interp.ConditionalForecast:
			detail = fmt.Sprint(c.Controlled, c.Paths)
		}
		if step.Err != nil {
			detail = "refused"
		}
		got = append(got, strings.TrimSpace(step.Keyword+" "+detail))
		return err
	})
	const want = "resid; steady [2.000]; check; stoch_simul 0.1 7 [1] 1600 [1 3 4]; stoch_simul 0.2 7 [1] 1600 [1 3 4]; " +
		"estimation d.xlsx Q B2:D9 1990Q2 10 4 7; calib_smoother; shock_decomposition [{all of them [0 1]}]; forecast 0.75 3; " +
		"conditional_forecast [0] [{0 1 0.5} {0 2 0.5}]; identification; simul; rplot; bvar_density refused; end"
	if err != nil || strings.Join(got, "; ") != want {
		t.Errorf("got %s, %v", strings.Join(got, "; "), err)
	}
}
