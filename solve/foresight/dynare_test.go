package foresight_test

import (
	"testing"

	"dsgo/model/modfile"
	"dsgo/solve/foresight"
)

// The expected values in this file are those of Dynare 5.3.

func TestGenerations(t *testing.T) {
	m, scenario := loadFile(t, "testdata/generations.mod", modfile.Options{Macros: []string{"ages=20", "horizon=60"}})
	path, err := foresight.Solve(t.Context(), m, scenario)
	if err != nil {
		t.Fatal(err)
	}
	checkStart(t, path.Variables[m.Variables.Index("C")], 1e-9, 0.6164189446, 0.6154838447, 0.6151335372, 0.6148711444, 0.6099973722,
		0.6083277506)
	checkStart(t, path.Variables[m.Variables.Index("R")], 1e-9, 1.083229113, 1.092068751, 1.091429522, 1.091536439, 1.069382818, 1.090930943)
}

// Full Newton steps fail on this long spell at the lower bound.
func TestDeepRecessionAtTheLowerBound(t *testing.T) {
	path := simulate(t, `
		var c pi r rn w d x1 x2 ps; varexo b; parameters be th ep; be = .995; th = .75; ep = 6;
		model;
		1/c = be*exp(b)*r/pi(+1)/c(+1); w = c^2*d;
		x1 = w + be*th*pi(+1)^ep*x1(+1); x2 = 1 + be*th*pi(+1)^(ep-1)*x2(+1); ps = ep/(ep-1)*x1/x2;
		1 = th*pi^(ep-1) + (1-th)*ps^(1-ep); d = (1-th)*ps^(-ep) + th*pi^ep*d(-1);
		rn = rn(-1)^.7*(pi^2/be)^.3; r = max(1, rn);
		end;
		initval; c = .9; pi = 1; r = 1/be; rn = r; w = .83; d = 1; x1 = 3; x2 = 4; ps = 1; end; steady;
		shocks; var b; periods 1:12; values .02; end;`+over(100, ""))
	checkStart(t, path.Variables[0], 1e-5, 0.6786610303, 0.7596700473, 0.8045822284, 0.8337121514, 0.8540624655)
}

func TestEveryMethodFindsIrreversibleInvestment(t *testing.T) {
	for rule, options := range map[string]string{
		"[mcp='i > 0.5'] mu = 0;": "(lmmcp)", "max(-mu, 0.5 - i) = 0;": "", "mu + i - 0.5 = abs(mu - i + 0.5);": "",
	} {
		m, scenario := load(t, `
			var c k i mu; varexo a; parameters al be de; al = .36; be = .99; de = .025;
			model;
			1/c - mu = be*((al*exp(a(+1))*k^(al-1) + 1 - de)/c(+1) - (1-de)*mu(+1));
			c + i = exp(a)*k(-1)^al; k = (1-de)*k(-1) + i;`+rule+`
			end;
			initval; c = 2.7; k = 38; i = .95; end; steady;
			shocks; var a; periods 5:12; values -.5; end;`+over(100, options))
		paths, err := foresight.ByEachMethod(t.Context(), m, scenario)
		if err != nil {
			t.Fatal(err)
		}
		for k, path := range paths {
			if path == nil {
				t.Errorf("%s: method %d found no path", rule, k)
				continue
			}
			checkStart(t, path, 1e-5, 2.65664523, 2.656493292, 2.656188651, 2.65573001, 1.755078862, 1.745319734)
		}
	}
}

func TestExpectationsFormedBeforeTheNews(t *testing.T) {
	path := simulate(t, `var x y; varexo e;
		model; x = .5*x(-1) + e; y = .5*y(+1) + EXPECTATION(-1)(x) + EXPECTATION(-2)(x(+1)^2); end;
		initval; e = .1; end; steady; shocks; var e; periods 1:3; values 1; end;`+over(20, ""))
	checkStart(t, path.Variables[1], 1e-9, 1.9621875, 3.444375, 3.70875, 1.9171875)
}
