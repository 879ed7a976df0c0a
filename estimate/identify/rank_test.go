package identify_test

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"dsgo/estimate/identify"
	"dsgo/solve"
)

// In two Phillips curves the Calvo probability and the curvature of demand enter only through the slope.
const kimball = `
var p w x z; varexo ep ew ex; parameters beta rho calvo_p calvo_w curve_p curve_w;
beta = 0.99;
model(linear);
p = beta*p(+1) + (1-calvo_p)*(1-beta*calvo_p)/calvo_p/(1+0.2*curve_p*%[1]g)*x + ep;
w = 0.4*w(-1) + 0.5*w(+1) + (1-calvo_w)*(1-beta*calvo_w)/calvo_w/(1+0.5*curve_w)*(x - p) + ew;
x = 0.3*x(+1) + z; z = rho*z(-1) + ex;
end;
estimated_params; stderr ep, 0.2; stderr ew, 0.3; stderr ex, 1; rho, 0.9; calvo_p, 0.7; calvo_w, 0.8; curve_p, 10/%[1]g; curve_w, 10; end;
varobs p w x;`

func TestCollinearPairsWhateverTheUnits(t *testing.T) {
	usual := run(t, fmt.Sprintf(kimball, 1.0), identify.Settings{})
	for _, unit := range []float64{1, 1e-9, 1e12} {
		r := run(t, fmt.Sprintf(kimball, unit), identify.Settings{})
		if got := fmt.Sprint(r.Unidentified, r.Fix); got != "[[calvo_p curve_p] [calvo_w curve_w]] [curve_p curve_w]" {
			t.Errorf("unit %g: %s", unit, got)
		}
		for _, rank := range []*identify.Rank{r.Spectrum, r.Moments} {
			if values := rank.SingularValues; rank.Rank != 6 || values[5] < 1e7*values[6] {
				t.Errorf("unit %g: rank %d from %.2g", unit, rank.Rank, values)
			}
		}
		near(t, "the sixth singular value", r.Spectrum.SingularValues[5], usual.Spectrum.SingularValues[5], 1e-8)
		if !math.IsInf(named(r, "calvo_p").StandardError, 1) || !(named(r, "rho").StandardError < 1) {
			t.Errorf("unit %g: %+v", unit, r.Parameters)
		}
	}
}

func TestSmallestGroups(t *testing.T) {
	for _, c := range []struct{ name, equations, estimated, want string }{
		{"a product of three", "y = a*b*c*y(-1) + e; x = u;", "a, 0.9; b, 0.8; c, 0.7;", "1 [[a b] [a c] [b c]]"},
		{"three in two coefficients", "y = (a+c)*y(-1) + (b+c)*y(-2) + e; x = u;", "a, 0.3; b, 0.1; c, 0.2;", "2 [[a b c]]"},
		{"a pair inside a triple", "y = (a+c*d)*y(-1) + (b+c*d)*y(-2) + e; x = u;", "a, 0.3; b, 0.1; c, 0.2; d, 0.5;",
			"2 [[c d] [a b c] [a b d]]"},
		{"a factor on both sides", "exp(a)*y = exp(a)*(b*y(-1) + e)/3*3; x = u;", "a, 0.3; b, 0.7;", "1 [[a]]"},
		{"the scale of a hidden state", "y = x(-1)/a + e; x = b*x(-1) + a*u;", "a, 0.3; b, 0.99;", "1 [[a]]"},
		{"an unobserved variable", "y = b*y(-1) + e; x = a*x(-1) + y + u;", "a, 0.3; b, 0.5;", "1 [[a]]"},
		{"an unobserved unit root", "y = b*y(-1) + e; x = x(-1) + a*y + u;", "a, 0.3; b, 0.5;", "1 [[a]]"},
		{"roots that cancel", "y = a*y(-1) + e - b*e(-1); x = u;", "a, 0.6; b, 0.6;", "1 [[a b]]"},
		{"roots that nearly cancel", "y = a*y(-1) + e - b*e(-1); x = u;", "a, 0.6; b, 0.6001;", "2 []"},
		{"noise on noise", "y = e; x = u;", "stderr e, 1; stderr y, 2;", "1 [[stderr_e stderr_y]]"},
		{"starts at and beside zero", "y = a*y(-1) + b*y(-2) + c + e; x = u;", "a, 0; b, 1e-13; c, 0;", "3 []"},
		{"a start on the edge", "y = a*y(-1) + b*y(-2) + e; x = u;", "a, 1.000000999; b, 0;", "2 []"},
		{"a large mean", "y = 1e6*a + x; x = b*x(-1) + 1e-3*e;", "a, 3; b, 0.5;", "2 []"},
		{"a kink far away", "y = max(a, 0.5)*b*y(-1) + e; x = u;", "a, 0.01; b, 0.5;", "1 [[a]]"},
		{"news from far ahead", "y = e + a*e(-30); x = u;", "a, 0.5; stderr e, 1;", "2 []"},
	} {
		r := run(t, "var y x; varexo e u; parameters a b c d; a=0; b=0; c=0; d=0; model;"+c.equations+
			"end; shocks; var e = 1; var u = 1; end; varobs y; estimated_params;"+c.estimated+"end;", identify.Settings{Lags: 30})
		if got := fmt.Sprint(r.Spectrum.Rank, r.Unidentified); got != c.want {
			t.Errorf("%s: got %s from %.2g, want %s", c.name, got, r.Spectrum.SingularValues, c.want)
		}
		if r.Moments != nil && r.Moments.Rank != r.Spectrum.Rank {
			t.Errorf("%s: the moments give %.2g", c.name, r.Moments.SingularValues)
		}
	}
}

func TestTooFewLagsLoseRankInTheMomentsAlone(t *testing.T) {
	r := run(t, `var y; varexo e; parameters a b; model; y = a*y(-1) + b*y(-2) + e; end;
		varobs y; estimated_params; stderr e, 1; a, 0.5; b, 0.2; end;`, identify.Settings{Lags: 1})
	if r.Moments.Rank != 2 || r.Spectrum.Rank != 3 {
		t.Errorf("ranks %d and %d", r.Moments.Rank, r.Spectrum.Rank)
	}
}

func TestMoreObservablesThanShocksStillHaveARank(t *testing.T) {
	r := run(t, `var y x; varexo e; parameters a b c; model; y = a*y(-1) + e; x = b*c*y; end;
		varobs y x; estimated_params; stderr e, 1; a, 0.5; b, 2; c, 3; end;`, identify.Settings{})
	if got := fmt.Sprint(r.Singular, r.Spectrum.Rank, r.Moments.Rank, r.Unidentified); got != "true 3 3 [[b c]]" {
		t.Error(got)
	}
}

func TestWithoutEstimatedParamsEverythingIsStudied(t *testing.T) {
	r := run(t, `var y; varexo e; parameters a b; a = 0.5; b = 2; model; y = a*y(-1) + b*e; end; shocks; var e = 1; end; varobs y;`,
		identify.Settings{})
	if got := fmt.Sprint(len(r.Parameters), r.Unidentified); got != "3 [[stderr_e b]]" {
		t.Error(got)
	}
}

func TestDegenerateModelsEndWell(t *testing.T) {
	for source, want := range map[string]string{
		"model; y = a + e; end; estimated_params; a, 1; end;":                            "1 true",
		"model; y = a*y(-1) + e; end; estimated_params; a, 0.5; stderr e, 0; end;":       "0 true",
		"model; y = e; end; shocks; var e = 1; end; estimated_params; a, 1; end;":        "0 false",
		"model; y = a*y(-1) + e; end; estimated_params; a, 0.5; stderr e, 1e-100; end;":  "2 false",
		"model; y = a*y(-1) + 1e200*e; end; estimated_params; a, 0.5; stderr e, 1; end;": "overflow",
	} {
		file, setup := load(t, "var y; varexo e; parameters a; varobs y;"+source)
		r, err := identify.Run(t.Context(), file.Model, setup, identify.Settings{})
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(r.Spectrum.Rank, r.Singular)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", source, got, want)
		}
	}
}

const twoRegions = `var y x; varexo e u; parameters a b c;
model(linear); y = a*y(+1) + x + e; x = b*x(-1) + c*u; end; shocks; var e = 1; var u = 1; end; varobs y x;
estimated_params; a, 1.1, , , uniform_pdf, , , 0, 1.25; b, uniform_pdf, , , 0.2, 1.2; c, gamma_pdf, 1, 0.2; end;`

func TestRegionsOfThePrior(t *testing.T) {
	file, setup := load(t, twoRegions)
	if _, err := identify.Run(t.Context(), file.Model, setup, identify.Settings{}); !errors.Is(err, solve.ErrIndeterminate) {
		t.Errorf("at the start: %v", err)
	}
	r := run(t, twoRegions, identify.Settings{PriorDraws: 4000, Threads: 1})
	// Each of a and b is above one in a fifth of the draws. If both are, the count of roots is right but the rank condition fails.
	p := r.Prior
	near(t, "determinate", p.Determinate, 0.64, 0.04)
	near(t, "indeterminate", p.Indeterminate, 0.16, 0.12)
	near(t, "explosive", p.Explosive, 0.16, 0.12)
	near(t, "unsolved", p.Unsolved, 0.04, 0.25)
	found := map[string]bool{}
	for _, d := range p.Deciders {
		found[d.Name+" "+d.Failure] = d.Above
		near(t, "threshold of "+d.Name, d.Threshold, 1, 0.01)
	}
	want := map[string]bool{"a indeterminate": true, "b explosive": true, "a unsolved": true, "b unsolved": true}
	if !reflect.DeepEqual(found, want) {
		t.Errorf("deciders %v", found)
	}
	if p.FullRank != p.Examined || r.Spectrum.Rank != 3 {
		t.Errorf("full rank at %d of %d", p.FullRank, p.Examined)
	}
	again := run(t, twoRegions, identify.Settings{PriorDraws: 4000, Threads: 3})
	if fmt.Sprint(again.Parameters, again.Prior) != fmt.Sprint(r.Parameters, r.Prior) {
		t.Error("the threads change the result")
	}
}
