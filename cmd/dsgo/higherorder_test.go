package main

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"dsgo/internal/testenv"
)

// In lognormal, y = E exp(x(+1)) = exp(x/2 + 0.02) exactly, and x has the variance 0.04/0.75.
const lognormal = "var y x; varexo e; model; y = exp(x(+1)); x = 0.5*x(-1) + e; end; initval; y = 1; end; shocks; var e = 0.04; end;\n"

const (
	lognormalVariance = 0.04 / 0.75 / 4 // of x/2
	lognormalMean     = 1.02 + lognormalVariance/2
)

func TestSolveToAHigherOrder(t *testing.T) {
	path := modFile(t, lognormal+"stoch_simul(order=3);")
	for order, impact := range map[string]float64{"1": 0.1, "2": 0.105, "3": 0.105 + 0.001/6 + 0.1*(lognormalMean-1)} {
		args := []string{"solve", path, "--json", "--order", order}
		if order == "1" {
			args = args[:3]
		}
		var got struct {
			Mean       map[string]float64
			Stochastic map[string]float64 `json:"stochastic_steady_state"`
			IRF        map[string]map[string][]float64
		}
		if err := json.Unmarshal([]byte(dsgo(t, args...).stdout), &got); err != nil {
			t.Fatal(err)
		}
		wantWithin(t, "the impact at order "+order, 1e-12, got.IRF["e"]["y"][:1], impact)
		if order != "1" {
			wantWithin(t, "the mean and the stochastic steady state", 1e-12, []float64{got.Mean["y"], got.Stochastic["y"]}, lognormalMean, 1.02)
		} else if got.Mean != nil {
			t.Error("without --order there is a mean")
		}
	}
	wantPrinted(t, dsgo(t, "solve", path, "--order", "2"), "deterministic stochastic mean y 1 1.02 1.02667")
	wantFailure(t, dsgo(t, "solve", path, "--order", "4"), exitUsage, "--order")
}

func TestRunFollowsTheFilesOrder(t *testing.T) {
	c := runFile(t, modFile(t, lognormal+`stoch_simul(irf=1, nograph);
		stoch_simul(order=1);
		stoch_simul(order=2, pruning, relative_irf);
		stoch_simul(order=3, irf=0);
		histval; x(0) = 0.4; end; shocks; var e = 0; end;
		options_.pruning = 0;
		stoch_simul(order=3, periods=1, nomoments);
		stoch_simul(linear);`))
	const v = lognormalVariance
	slope := lognormalMean
	for i, want := range [][]float64{{lognormalMean, v}, {1, v}, {lognormalMean, v + v*v/2},
		{lognormalMean, slope*slope*v + v*v/2 + v*v*v/6}} {
		wantWithin(t, "the mean and variance", 1e-12, entries(c[i].Moments, "y mean", "y variance"), want...)
	}
	wantWithin(t, "the policy at order 2", 1e-12, entries(c[0].Policy, "Constant y", "(correction) y", "e y", "x(-1),e y", "e,e y"),
		1.02, 0.02, 0.5, 0.125, 0.125)
	wantWithin(t, "at order 3", 1e-12, entries(c[3].Policy, "e y", "x(-1),e,e y", "e,e,e y"), 0.5*1.02, 0.25*0.25/2, 0.125/6)
	wantWithin(t, "the impacts", 1e-12, []float64{c[0].IRF["e"]["y"][0], c[2].IRF["e"]["y"][0]}, 0.105, 0.005+0.005*0.005/2)
	wantWithin(t, "paths from histval", 1e-12, []float64{c[4].Path["y"][0], c[5].Path["y"][0]}, 1.1+0.01/2+0.001/6, 1.1)
}

func TestRunSimulatesAboveFirstOrder(t *testing.T) {
	c := runFile(t, modFile(t, lognormal+"stoch_simul(periods=40000, irf=0);"))[0]
	wantWithin(t, "the simulated mean", 4*math.Sqrt(3*lognormalVariance/40000), entries(c.Moments, "y mean"), lognormalMean)
}

// The function finds the variance at which y's correction for risk is 0.03, and then the mean there. Its M_ is a copy.
func TestAFunctionSolvesOnCopiesOfTheFilesValues(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, dir, "gap.m", `function [d, m] = gap(v, M_, options_, oo_)
		M_.Sigma_e = v;
		if ver_less_than(dynare_version, '5.0') || ~ver_less_than(dynare_version, '10.1') || options_.ramsey_policy, v = NaN; end
		[dr, info] = resol(0, M_, options_, oo_);
		y = simult_(M_, options_, dr.ys, dr, 0, options_.order);
		d = y(1, 2) - 1.03 + info + 0*v;
		[info, oo_] = stoch_simul(M_, options_, oo_, {'y'});
		m = oo_.mean;`)
	c := runFile(t, writeFile(t, dir, "m.mod", `var y x a_ b_ c_; varexo e; parameters a b c;
		model; y = exp(x(+1)); x = 0.5*x(-1) + e; a_ = a; b_ = b; c_ = c; end;
		a = 0; b = 0; c = 0;
		initval; y = 1; end; shocks; var e = 0.04; end;
		stoch_simul(irf=0, noprint) y;
		v = fzero(@(v) gap(v, M_, options_, oo_), [0.01 0.1]);
		[d, m] = gap(v, M_, options_, oo_);
		a = v; b = m; c = oo_.mean;
		stoch_simul(irf=0);`))
	wantWithin(t, "the variance found, the means there and before, and the mean after", 1e-8,
		entries(c[len(c)-1].Moments, "a_ mean", "b_ mean", "c_ mean", "y mean"), 0.06, 1.04, lognormalMean, lognormalMean)
}

// The expected lines are those that Dynare 5.3 prints for the same file.
func TestTheThirdOrderRuleIsInDynaresFields(t *testing.T) {
	model := fileText(t, filepath.Join(testenv.Root(t), "internal/solver/higherorder/testdata/volatility.mod"))
	got := dsgo(t, "run", "--out", t.TempDir(), modFile(t, model+`
		y0 = oo_.dr.ys; y0(2) = 21; y0(6) = 0.05; y0(7) = 0.4;
		for p = 0:1
		  options_.pruning = p;
		  path = simult_(M_, options_, y0, oo_.dr, [0.03 0.3 -0.1; -0.02 0.1 0.05; 0.04 -0.5 0], 3);
		  fprintf('path %.9g %.9g\n', path(2, 4), path(13, 4));
		end
		d = oo_.dr;
		fprintf('folded %.9g %.9g %.9g %.9g\n', d.g_0(14), d.g_1(14, :)*sin(1:9)', d.g_2(14, :)*sin(1:45)', d.g_3(14, :)*sin(1:165)');`))
	wantPrinted(t, got, "path 21.9078937 -106.98154 path 21.9023644 -106.98313", "folded 0.260035284 6.61878053 -1.3217711 -5.5457535")
}

// The file's other commands share the auxiliary variable that stands for the nonlinear term.
func TestALongNonlinearLeadServesEveryCommand(t *testing.T) {
	c := runFile(t, modFile(t, `var y x; varexo e; model; y = exp(x(+3) - x); x = 0.5*x(-1) + e; end; initval; y = 1; end;
		shocks; var e = 0.04; end; stoch_simul(irf=0);
		shocks; var e; periods 1; values 0.8; end; simul(periods=20);`))
	wantWithin(t, "the correction", 1e-12, entries(c[0].Policy, "(correction) y"), 0.02*(1+0.25+0.0625))
	wantWithin(t, "the path", 1e-9, c[1].Path["y"][:2], math.Exp(0.1-0.8), math.Exp(0.05-0.4))
}

func TestRunNotesWhatASolutionCannotSee(t *testing.T) {
	const kink = "only the branch of max"
	for equation, noted := range map[string]bool{"y = max(x, -0.1);": true, "y = max(p, 0.1)*x;": false} {
		got := dsgo(t, "run", modFile(t, "var y x; varexo e; parameters p; p = 1; model; x = 0.5*x(-1) + e;"+equation+
			"end; stoch_simul(irf=0);"), "--out", t.TempDir())
		if wantDone(t, got); strings.Contains(got.stderr, kink) != noted {
			t.Errorf("the notes on %s are:\n%s", equation, got.stderr)
		}
	}
	estimated := modFile(t, `var y x; varexo e; parameters p; p = 0.5; model; x = p*x(-1) + e; y = max(x, -0.1); end;
		shocks; var e = 1; end; varobs x; estimated_params; p, 0.5; end; estimation(datafile='d.csv');`)
	if err := os.WriteFile(filepath.Join(filepath.Dir(estimated), "d.csv"), []byte("x\n1\n-1\n0.3\n0.5\n"), 0o600); err != nil {
		t.Fatal(err)
	} else if got := dsgo(t, "likelihood", estimated); !strings.Contains(got.stderr, kink) {
		t.Errorf("the notes on a likelihood are:\n%s", got.stderr)
	}
	got := dsgo(t, "run", modFile(t, floored+"shocks; var e; periods 1; values -1; end; occbin_setup; occbin_solver;"), "--out", t.TempDir())
	if !strings.Contains(got.stderr, "occbin_solver has no shocks") {
		t.Errorf("no note on the missing shocks in:\n%s", got.stderr)
	}
}

// The best plan has x = 2 at rest, which is not the guess.
func TestRamseyPolicyLeavesItsSteadyState(t *testing.T) {
	wantPrinted(t, dsgo(t, "run", modFile(t, `var x i; varexo e; model; x = 0.5*x(-1) + i + e; end; planner_objective (x - 2)^2;
		ramsey_policy(planner_discount=0.9, order=1, irf=0);
		fprintf('rest %.4f %.4f\n', oo_.steady_state(1), oo_.steady_state(2));
		check;`), "--out", t.TempDir()), "rest 2.0000 1.0000")
}
