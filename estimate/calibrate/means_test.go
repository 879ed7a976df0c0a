package calibrate_test

import (
	"fmt"
	"math"
	"testing"
)

// Growth is normal with the variance 0.0004, and stock is a claim to the next period's consumption. To second order, its
// expected return exceeds the safe one by the safe return times gamma times that variance.
const endowment = `var g safe price stock; varexo e; parameters gamma; gamma = 2;
model;
  g = e;
  1 = 0.98*exp(-gamma*g(+1))*safe;
  price = 0.98*exp((1 - gamma)*g(+1));
  stock = exp(g)/price(-1);
end;
steady_state_model; g = 0; safe = 1/0.98; price = 0.98; stock = safe; end;
shocks; var e; stderr 0.02; end;
stoch_simul;`

func TestARiskPremiumCanBeATarget(t *testing.T) {
	for target, want := range map[string]float64{
		"mean(stock - safe(-1)) = 0.004":    0.004 * 0.98 / 0.0004,
		"mean(stock/safe(-1)) = 1.004":      0.004 / 0.0004,
		"mean(log(stock/safe(-1))) = 0.004": 0.004/0.0004 + 0.5,
		"mean(log(safe)) = -0.01":           math.Sqrt(2 * (0.01 - math.Log(0.98)) / 0.0004),
	} {
		for order := 2; order <= 3; order++ {
			p := pose(endowment, target+"; free gamma")
			p.Order = order
			near(t, "gamma for "+target, solve(t, p).Unknowns[0].Value, want, 1e-6)
		}
	}
}

func TestAMeanHoldsTheCovarianceOfDatedVariables(t *testing.T) {
	p := pose("var x; varexo e; parameters rho; rho = 0.3; model; x = rho*x(-1) + e; end; shocks; var e = 0.75; end;",
		"mean(x*x(-1)) = 0.5; free rho in [0, 0.9]")
	p.Order = 2
	wantValues(t, solve(t, p), 1e-8, 0.5)
}

func TestTheOrderOfATargetIsSaid(t *testing.T) {
	p := pose(endowment, "mean(safe)*gamma = 3; free gamma")
	wantText(t, fmt.Sprint(solve(t, p).Notes), "mean() is the steady state here", "--order 2")
	p = pose(endowment, "std(g)*gamma = 0.1; free gamma")
	p.Order = 2
	wantText(t, fmt.Sprint(solve(t, p).Notes), "--order acts on mean() alone")
}
