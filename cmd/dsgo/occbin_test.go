package main

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// bounded has a policy rate whose equations and constraints are left to the test.
const bounded = `var y pie r rn g; varexo e; parameters low high; low = 0; high = 0.9;
model;
y = y(+1) - (r - 0.4 - pie(+1))/2 + g; pie = 0.99*pie(+1) + 0.05*y; g = 1.1*g(-1) - 0.3*g(-2) + e;
rn = 0.6*rn(-1) + 0.4*(0.4 + 1.8*pie + 0.15*y);
%s
steady_state_model; y = 0; pie = 0; r = 0.4; rn = 0.4; g = 0; end; steady;
`

var (
	floored = fmt.Sprintf(bounded, `[name='r', relax='zlb'] r = rn; [name='r', bind='zlb'] r = low; end;
		occbin_constraints; name 'zlb'; bind rn < low; end;`)
	corridor = fmt.Sprintf(bounded, `[name='r', relax='floor,cap'] r = rn; [name='r', bind='floor'] r = low;
		[name='r', bind='cap'] r = high; end;
		occbin_constraints; name 'floor'; bind rn < low; name 'cap'; bind exp(r) > exp(high); relax rn <= high; end;`)
)

// A linear model with max and min has the same path under perfect foresight, which is solved in another way.
func TestOccbinAgreesWithPerfectForesight(t *testing.T) {
	exact := runFile(t, modFile(t, fmt.Sprintf(bounded, "r = min(max(rn, low), high); end;")+`
		shocks; var e; periods 1; values -0.8; end; shocks(learnt_in=12); var e; periods 12; values 0.9; end;
		perfect_foresight_with_expectation_errors_setup(periods=200); perfect_foresight_with_expectation_errors_solver;`))[1].Path
	got := runFile(t, modFile(t, corridor+`shocks(surprise); var e; periods 1 12; values -0.8 0.9; end;
		occbin_setup; occbin_solver(simul_periods=30);`))[1].Path
	if slices.Min(exact["r"]) > 1e-9 || slices.Max(exact["r"]) < 0.9-1e-9 {
		t.Fatalf("the rate does not reach both bounds: %v", exact["r"][:30])
	}
	for name, path := range exact {
		wantWithin(t, name, 1e-8, got[name], path[:30]...)
	}
}

func TestOccbinWritesRegimesAndFollowsMATLAB(t *testing.T) {
	out := t.TempDir()
	got := dsgo(t, "run", modFile(t, floored+`shocks(surprise); var e; periods 2; values -5; end;
		occbin_setup(simul_periods=20);
		options_.occbin.simul.SHOCKS(2) = -0.8;
		occbin_solver; occbin_write_regimes(periods=[1 2]); occbin_graph(noconstant) r e;
		r_path = oo_.occbin.simul.piecewise(:, 3);
		expected = oo_.occbin.simul.regime_history(2).regimestart(end);
		fprintf('spell %d to %d, expected until %d\n', find(r_path < 1e-9, 1), max(find(r_path < 1e-9)), expected);
		stoch_simul(order=1, irf=0, nomoments);`), "--out", out)
	wantDone(t, got)
	var first, last, until int
	_, spell, _ := strings.Cut(got.stdout, "spell ")
	if _, err := fmt.Sscanf(spell, "%d to %d, expected until %d", &first, &last, &until); err != nil || until != last || first >= last {
		t.Fatalf("%v in\n%s", err, got.stdout)
	}
	wantPrinted(t, got, fmt.Sprintf("zlb binds in %d of them: %d:%d.", last-first+1, first, last))
	table := fileText(t, filepath.Join(out, "occbin_write_regimes", "m_occbin_regimes.csv"))
	if !strings.HasPrefix(table, "time,regime,regimestart\n1,0,1\n2,") ||
		!strings.HasSuffix(table, fmt.Sprintf(" %d\n", until)) {
		t.Errorf("the regimes are\n%s", table)
	}
	if !strings.Contains(got.stderr, "stoch_simul ignores occbin_constraints") ||
		fileText(t, filepath.Join(out, "occbin_graph", "paths.png")) == "" {
		t.Errorf("no plot, or no note in\n%s", got.stderr)
	}
}

func TestOccbinSaysWhatIsWrong(t *testing.T) {
	const solve = "shocks(surprise); var e; periods 3; values -0.8; end; occbin_setup; occbin_solver;"
	for _, c := range [][3]string{
		{"bind rn < low", "bind r < low", "the regimes cycle in period 3: the constraint zlb"},
		{"1.1*g(-1) - 0.3*g(-2) + e", "g(-1) + 3*e", "the regimes never end: after the shocks of period 3"},
		{"bind rn < low", "bind rn(-1) < low", "variables of the current period"},
		{"bind rn < low", "bind rn == low", "must be an inequality"},
		{"bind rn < low", "bind e < low", "e is a shock"},
		{"bind rn < low", "relax rn > low", "needs a name, and then a bind condition"},
		{"name 'zlb'", "name 'elb'", "no equation is tagged with the constraint elb"},
		{"name='r', bind", "bind", "needs a name"},
		{"name='r', bind", "name='rate', bind", "'rate' has 0 versions for when no constraint binds"},
		{"low = 0;", "", "low is never given a value"},
		{"periods 3", "periods 0", "numbered from 1"},
		{"occbin_solver;", "options_.occbin.simul.exo_pos = 2;\noccbin_solver;", "needs a column for each shock"},
		{"occbin_solver;", "occbin_solver(simul_periods=900000000);", "dsgo's limit"},
		{"occbin_solver;", "occbin_solver; occbin_solver(simul_check_ahead_periods=0); occbin_graph;", "oo_ lacks its results"},
		{"occbin_solver;", "occbin_graph;", "needs occbin_solver before it"},
		{"occbin_solver;", "occbin_solver; occbin_write_regimes(periods=101);", "only 100 periods"},
	} {
		wantFailure(t, dsgo(t, "run", modFile(t, strings.Replace(floored+solve, c[0], c[1], 1)), "--out", t.TempDir()), exitInput, c[2])
	}
}

// Brock and Mirman's rule does not depend on risk, so the extended path is exact.
func TestExtendedPathFollowsAClosedForm(t *testing.T) {
	path := runFile(t, modFile(t, `var c k a shock; varexo e;
		model; 1/c = 0.96*0.33*exp(a(+1))*k^(-0.67)/c(+1); c + k = exp(a)*k(-1)^0.33; a = 0.9*a(-1) + e; shock = e; end;
		initval; k = 0.2; c = 0.4; end; shocks; var e; stderr 0.2; end; histval; k(0) = 0.05; end;
		extended_path(periods=12, solver_periods=150);`))[0].Path
	k, a := 0.05, 0.0
	for period, e := range path["shock"] {
		a = 0.9*a + e
		k = 0.96 * 0.33 * math.Exp(a) * math.Pow(k, 0.33)
		wantWithin(t, "k", 1e-8, path["k"][period:period+1], k)
	}
	if len(path["shock"]) != 12 || slices.Max(path["shock"])-slices.Min(path["shock"]) < 0.2 {
		t.Errorf("the shocks are %v", path["shock"])
	}
}

func TestExtendedPathObeysComplementarity(t *testing.T) {
	path := runFile(t, modFile(t, fmt.Sprintf(bounded, "[mcp='r > 0'] r = rn; end;")+
		"shocks; var e; stderr 0.3; end; extended_path(periods=40, solver_periods=60, lmmcp);"))[1].Path
	if slices.Min(path["rn"]) > -0.01 {
		t.Fatalf("the bound is never reached: %v", path["rn"])
	}
	for period, rn := range path["rn"] {
		wantWithin(t, "r", 1e-7, path["r"][period:period+1], max(rn, 0))
	}
}

func TestEstimationUnderAConstraintShowsItAndForecastsWithinIt(t *testing.T) {
	const folder = "../../internal/solver/piecewise/testdata/"
	source, _, _ := strings.Cut(fileText(t, folder+"zlb.mod"), "estimated_params;")
	path := modFile(t, source+"estimated_params; phi_pi, 1.8, 1.1, 3; end; estimation(nobs=44);")
	run := filepath.Join(t.TempDir(), "run")
	wantDone(t, dsgo(t, "estimate", path, "--data", folder+"zlb.csv", "--out", run))
	if regimes := fileText(t, filepath.Join(run, "tables", "regimes.csv")); !strings.Contains(regimes, "zlb,44,1") ||
		!strings.Contains(regimes, "zlb,20,0") {
		t.Errorf("the regimes are\n%s", regimes)
	}
	rate := dsgoJSON[struct {
		Variables map[string]struct{ Median, Low []float64 }
	}](t, "forecast", run, "--json", "--out", t.TempDir()).Variables["r"]
	// The data end deep in a spell, from which the linear model would forecast a negative rate.
	wantWithin(t, "the rate", 0.01, []float64{rate.Median[0], rate.Low[0], slices.Min(rate.Low)}, 0, 0, 0)
	if last := rate.Median[len(rate.Median)-1]; last < 0.1 {
		t.Errorf("the rate stays at %v", last)
	}
	wantFailure(t, dsgo(t, "forecast", run, "--condition", "r@45=1", "--out", t.TempDir()), exitInput,
		"cannot honour occbin_constraints")
}
