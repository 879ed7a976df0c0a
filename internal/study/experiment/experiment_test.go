package experiment

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// try runs a scenario file on a shipped model, or on the text of a model.
func try(t *testing.T, s Study, model, scenarios string) (*Result, error) {
	t.Helper()
	if s.Model = model; strings.Contains(model, ";") {
		s.Model = filepath.Join(t.TempDir(), "m.mod")
		if err := os.WriteFile(s.Model, []byte(model), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	var err error
	if s.Scenarios, err = ReadScenarios("s.txt", scenarios, Scenario{}); err != nil {
		return nil, err
	}
	return s.Solve(t.Context())
}

// outcomes are those of a study that must succeed without a warning.
func outcomes(t *testing.T, s Study, model, scenarios string) []Outcome {
	t.Helper()
	result, err := try(t, s, model, scenarios)
	if err != nil {
		t.Fatal(err)
	}
	for _, o := range result.Outcomes {
		if len(o.Warnings) > 0 {
			t.Errorf("%s: %v", o.Name, o.Warnings)
		}
	}
	return result.Outcomes
}

func outcome(t *testing.T, model, scenario string) Outcome {
	t.Helper()
	return outcomes(t, Study{}, model, scenario)[0]
}

func (o Outcome) moves(name string) []float64 { return o.Find(name).Deviation.Centre }

// wantStart checks the first values of a path.
func wantStart(t *testing.T, what string, tolerance float64, got []float64, want ...float64) {
	t.Helper()
	for i, x := range want {
		if !(math.Abs(got[i]-x) <= tolerance) {
			t.Errorf("%s is %.10g, want %.10g", what, got[:len(want)], want)
			return
		}
	}
}

// asset's price is the discounted sum of dividends, which are 2 at rest.
const asset = `var p d; varexo e; parameters beta rho level idle; beta = 0.5; rho = 0.5; level = 2; idle = 1;
model; p = d + beta*p(+1); d = level + rho*(d(-1) - level) + e; end;
shocks; var e; stderr 3; end;
stoch_simul(order=1);`

func TestTemporaryPermanentAndAnnouncedChanges(t *testing.T) {
	for change, want := range map[string]struct{ d, p []float64 }{
		"e = 3 in 1":                         {[]float64{3, 1.5, 0.75}, []float64{4, 2, 1}},
		"e += stderr_e in 2":                 {[]float64{0, 3, 1.5}, []float64{2, 4, 2}},
		"e = 1 from 1":                       {[]float64{1, 1.5, 1.75}, []float64{4 - 4./3, 4 - 2./3}},
		"d += 1 in 1:2":                      {[]float64{1, 1, 0}, []float64{1.5, 1, 0}},
		"d += 3 in 1 by e":                   {[]float64{3, 1.5, 0.75}, []float64{4, 2, 1}},
		"d += 3 by d in 1":                   {[]float64{3, 1.5, 0.75}, []float64{4, 2, 1}},
		"d += 50% from 3":                    {[]float64{0, 0, 1, 1}, []float64{0.5, 1, 2, 2}},
		"d -= p/4 in 2":                      {[]float64{0, -1, 0}, []float64{-0.5, -1, 0}},
		"d = 4, max(1, 3) from 1":            {[]float64{2, 1, 1}, []float64{3, 2, 2}},
		"d += period in 2:3":                 {[]float64{0, 2, 3, 0}, []float64{1.75, 3.5, 3, 0}},
		"d += 1 in 1; change d += 2 from 3":  {[]float64{1, 0, 2, 2}, []float64{2, 2, 4}},
		"beta = 0.75 from 2":                 {[]float64{0, 0}, []float64{2, 4, 4}},
		"log(p) += log(2) from 1 by level":   {[]float64{2, 2}, []float64{4, 4}},
		"p - p(-1) = 1 in 1 by e; set rho=0": {[]float64{1, 0}, []float64{1, 0}},
	} {
		o := outcome(t, asset, "change "+change)
		wantStart(t, change+": d", 1e-9, o.moves("d"), want.d...)
		wantStart(t, change+": p", 1e-9, o.moves("p"), want.p...)
	}
}

// budget has a tax that is exogenous, one that is a parameter and one with a rule. Each has a base of 2.
const budget = `var b tau g; varexo vat; parameters duty; duty = 0.1;
model; b = 1.25*b(-1) + g - 2*(tau + vat + duty); tau = 0.2 + 0.25*(b(-1) - 0.8); g = 0.6; end;
initval; vat = 0.1; end;`

func TestEachKindOfInstrumentBalancesTheBudget(t *testing.T) {
	for _, instrument := range []string{"tau", "vat", "duty"} {
		o := outcome(t, budget, "change g += 0.1 from 2; hold b by "+instrument)
		wantStart(t, instrument, 1e-10, o.moves(instrument), 0, 0.05, 0.05)
		wantStart(t, "debt", 1e-10, o.moves("b"), 0, 0, 0)
		wantStart(t, "debt's baseline", 1e-10, []float64{o.Find("b").Baseline}, 0.8)
	}
	// Debt may rise by 0.1 and stay there, so that the tax pays its interest of 0.025.
	o := outcome(t, budget, "change g += 0.1 in 1; hold b += 0.1 from 2 by tau")
	wantStart(t, "the tax", 1e-10, o.moves("tau"), 0, 0.0125, 0.0125)
}

const keynesian = `var y pi r; varexo g; model(linear);
y - g = y(+1) - g(+1) - (r - pi(+1));
pi = 0.99*pi(+1) + 0.1*(y - 0.5*g);
r = 1.5*pi; end;`

func TestHeldRateRaisesTheMultiplier(t *testing.T) {
	// In period 2 y is 1 and pi 0.05. In period 1 that inflation lowers the real rate.
	o := outcome(t, keynesian, "change g = 1 in 1:2; hold r in 1:2; multiplier y/g; discount 0.5")
	m := o.Multipliers[0]
	wantStart(t, "y", 1e-12, o.moves("y"), 1.05, 1, 0)
	wantStart(t, "the impact", 1e-12, m.Impact.Centre, 1.05)
	wantStart(t, "the cumulative multiplier", 1e-12, m.Cumulative.Centre, 1.05, 1.025, 1.025)
	wantStart(t, "the present value", 1e-12, m.PresentValue.Centre, 1.05, 1.55/1.5)

	// Under the rule y = 1 - 0.15 (y - 0.5) in the period of the spending.
	m = outcome(t, keynesian, "change g = 1 in 3; multiplier y/g").Multipliers[0]
	if wantStart(t, "the impact", 1e-12, m.Impact.Centre, 1.075/1.15); m.Start != 3 || !math.IsNaN(m.Cumulative.Centre[1]) {
		t.Errorf("before the spending: start %d, %v", m.Start, m.Cumulative.Centre[:3])
	}
}

// growth calibrates its depreciation in the steady-state block, which a reform must not do again.
const growth = `var c k; varexo tau; parameters alpha beta delta; alpha = 0.36; beta = 0.96;
model; 1/c = beta/c(+1)*(1 + (1 - tau(+1))*alpha*k^(alpha - 1) - delta); c + k = k(-1)^alpha + (1 - delta)*k(-1); end;
steady_state_model; k = 4; delta = (1 - tau)*alpha*k^(alpha - 1) + 1 - 1/beta; c = k^alpha - delta*k; end;`

func TestPermanentReformKeepsTheCalibration(t *testing.T) {
	o := outcomes(t, Study{Percent: []string{"k"}}, growth, "change tau = 0.2 from 5")[0]
	wantStart(t, "capital in the long run", 1e-8, o.moves("k")[o.Periods-1:], 100*(math.Pow(0.8, 1/0.64)-1))
}

func TestFilesOwnExperimentIsMeasuredFromItsStart(t *testing.T) {
	const model = `var p; varexo d; parameters beta; beta = 0.5; model; p = d + beta*p(+1); end; initval; d = 1; end; steady;`
	const solver = "perfect_foresight_setup(periods=10); perfect_foresight_solver;"
	announced := model + "endval; d = 2; end; steady; shocks; var d; periods 1; values 1; end;" + solver
	wantStart(t, "p", 1e-10, outcome(t, announced, "").moves("p"), 1, 2, 2)
	wantStart(t, "p over a longer horizon", 1e-10, outcomes(t, Study{Periods: 30}, announced, "")[0].moves("p")[28:], 2, 2)
	wantStart(t, "p with a hold", 1e-10, outcome(t, announced, "hold d in 2").moves("p"), 0.5, 1, 2)
	wantStart(t, "p with a change in its place", 1e-10, outcome(t, announced, "change d += 1 in 1").moves("p"), 1, 0)
	wantStart(t, "p after a parameter's change", 1e-10, outcome(t, model+"beta = 0.75; endval; d = 1; end; steady;"+solver, "").moves("p"),
		2, 2)
}

func TestCastanheiraMultipliers(t *testing.T) {
	all := outcomes(t, Study{}, "castanheira", `change e_g = 1 in 1; multiplier y/g  // of all
		scenario peg
		scenario float; define float = 1
		scenario sigma; set sigma = 2.5`)
	for i, want := range [][]float64{{1.57417778, 1.01669076, 0.98830359}, {0.19550339, 0.68111627, 0.69708910},
		{0.68495267, 0.45644243, 0.44438647}} {
		m := all[i].Multipliers[0]
		wantStart(t, all[i].Name, 1e-6, []float64{m.Impact.Centre[0], m.Cumulative.Centre[20], m.Cumulative.Centre[399]}, want...)
	}
}

// The file's own switch for the rate stays off in all but the first scenario, so that hold does the work.
func TestDrautzburgUhligMultipliers(t *testing.T) {
	all := outcomes(t, Study{Periods: 1000}, "drautzburg-uhlig", `multiplier y/u_g; discount beta_bar*mu
		scenario own
		scenario rule; change u_g = 1 in 1:8
		scenario shadow; change u_g = 1 in 1:8; hold R_rule in 1:8
		scenario actual; change u_g = 1 in 1:8; hold R_rule in 1:8 by R_rule`)
	shadow := []float64{1.466762, 1.547052, 0.781359}
	for i, want := range [][]float64{shadow, {1.102791, 0.914448, -0.616055}, shadow, {3.726709, 5.649765, 13.351077}} {
		m := all[i].Multipliers[0]
		wantStart(t, all[i].Name, 1e-5, []float64{m.Impact.Centre[0], m.PresentValue.Centre[3], m.PresentValue.Centre[999]}, want...)
	}
}

func TestUnitRootsComeToRestWhereThePathLeads(t *testing.T) {
	// Consumers spend the interest on a windfall, for ever.
	o := outcome(t, `var c b p; varexo y; model; 1/c = 1/c(+1); b = 1.04*b(-1) + y - c; p = p(-1) + y - 1; end;
		initval; y = 1; c = 1; end;`, "change y += 1 in 1")
	wantStart(t, "consumption", 1e-8, o.moves("c"), 0.04/1.04, 0.04/1.04)
	wantStart(t, "assets at the end", 1e-6, o.moves("b")[o.Periods-1:], 1/1.04)

	o = outcome(t, "var p d; varexo e; model; p = exp(d) + 0.99*p(+2); d = d(-1) + e; end; initval; p = 100; end;", "change e = 0.5 in 1")
	wantStart(t, "the price of a random walk", 1e-7, o.moves("p"), 100*math.Expm1(0.5))
}

func TestHorizonGrowsUntilAllScenariosSettle(t *testing.T) {
	for _, o := range outcomes(t, Study{}, asset, "change e = 1 in 1; scenario quick; scenario slow; set rho = 0.992") {
		if o.Periods != 800 { // 0.992^400 is well above a hundredth, and its square below
			t.Errorf("%s has %d periods", o.Name, o.Periods)
		}
	}
}

func TestWarnings(t *testing.T) {
	for _, c := range []struct{ model, scenario, want string }{
		{asset, "change e = 1 in 1; set rho = 0.999", "has not settled by period 400"},
		{strings.Replace(keynesian, "1.5*pi", "0.5*pi", 1), "change g = 1 in 1", "many stable paths"},
		{asset, "change beta = 0.6 in 1; multiplier p/d", "never moves"},
	} {
		result, err := try(t, Study{}, c.model, c.scenario)
		if err != nil {
			t.Fatal(err)
		}
		if warnings := result.Outcomes[0].Warnings; len(warnings) == 0 || !strings.Contains(warnings[0].Message, c.want) {
			t.Errorf("%s: got %v, want %q", c.scenario, warnings, c.want)
		}
	}
}

func TestFaultsSayWhatAndWhere(t *testing.T) {
	for model, cases := range map[string]map[string]string{
		asset: {
			"":                                            "there is no experiment",
			"\nchnage e = 1 in 1":                         "s.txt:2: a line cannot start with",
			"change e = 1":                                "does not say when",
			"change e in 1":                               "gives no value",
			"change e = in 1":                             "s.txt:1: change",
			"change e = 1 for 8":                          "cannot read its periods",
			"change e = 1 from 2 to 5":                    "cannot read its periods",
			"change e = 1 in 0":                           "periods count from 1",
			"change e = 1 in 99999999999999999":           "periods count from 1",
			"change e = 1 in 3:2":                         "comes before",
			"change e = 0,5 in 1":                         "2 values for 1 periods",
			"change e = 1% in 1":                          "% can only end",
			"change e += 1% in 1":                         "has no percent",
			"change e = log(-1) in 1":                     "is NaN",
			"change bta = 1 in 1":                         "did you mean beta",
			"change idle = 2 in 1":                        "appears in no equation",
			"change p/d = 1 in 1":                         "needs an instrument",
			"change e = 1 in 1 by d":                      "needs no instrument",
			"change e = 1 in 1:4; hold e":                 "already sets it in period 1",
			"hold p by e; hold d in 3 by e":               "already the instrument for p in period 3",
			"change beta = 1 from 1":                      "no steady state",
			"change e = 1 in 1; multiplier p":             "one fraction",
			"change e = 1 in 1; discount beta":            "no multiplier to discount",
			"scenario a; scenario a":                      "an earlier scenario has this name",
			"scenario a; set bta = 1":                     "in the scenario",
			"change e=1 in 1; multiplier p/d; discount 4": "a discount factor lies",
		},
		keynesian: {
			"change g = 1 in 1; hold r": "many stable paths",
		},
		growth: {"change c += 1% in 1; change k += 1% in 1": "cannot tell which equation sets k"},
	} {
		for scenario, want := range cases {
			if _, err := try(t, Study{}, model, scenario); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%q: got %v, want %q", scenario, err, want)
			}
		}
	}
}

func TestOnlyARealCommandCountsAsTheFilesExperiment(t *testing.T) {
	// The file is read past stoch_simul only in search of its experiment, and here it would then fail.
	const later = "\n// simul(periods=10);\n@#if 0\nperfect_foresight_solver;\n@#endif\nbeta = 1; steady;"
	wantStart(t, "d", 1e-10, outcome(t, asset+later, "change e = 1 in 1").moves("d"), 1, 0.5, 0.25)
}
