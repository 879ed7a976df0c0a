package calibrate_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"strings"
	"testing"

	"dsgo/estimate"
	"dsgo/estimate/calibrate"
	"dsgo/model/modfile"
)

const alpha = 0.33 // of the growth model

func growth(t *testing.T) string {
	t.Helper()
	content, err := os.ReadFile("testdata/growth.mod")
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// pose makes a problem of a model's text, a file of targets and, if there is one, a CSV file.
func pose(mod, targets string, csv ...string) calibrate.Problem {
	files := map[string]string{"m.mod": mod, "m.targets": targets}
	in := estimate.Input{Model: "m.mod", ReadFile: func(path string) ([]byte, error) {
		if content, ok := files[path]; ok {
			return []byte(content), nil
		}
		return nil, fs.ErrNotExist
	}}
	if csv != nil {
		files["d.csv"], in.Data = csv[0], "d.csv"
	}
	return calibrate.Problem{Input: in}
}

func solve(t *testing.T, p calibrate.Problem) *calibrate.Result {
	t.Helper()
	r, err := calibrate.Solve(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.12g, want %.12g", what, got, want)
	}
}

func wantValues(t *testing.T, r *calibrate.Result, tolerance float64, want ...float64) {
	t.Helper()
	for j, x := range want {
		near(t, r.Unknowns[j].Name, r.Unknowns[j].Value, x, tolerance)
	}
}

func wantText(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("%q is not in:\n%s", part, got)
		}
	}
}

func TestGrowthModelGivesTheClosedForm(t *testing.T) {
	for _, c := range [][2]float64{{9.2, 0.2}, {2, 0.3}, {40, 0.05}} {
		ky, iy := c[0], c[1]
		delta := iy / ky
		rate := alpha/ky - delta
		targets := fmt.Sprintf("k/y = %v\ni/y = %v\n", ky, iy)
		wantValues(t, solve(t, pose(growth(t), targets+"free delta, beta")), 1e-10, delta, 1/(1+rate))

		r := solve(t, pose(growth(t), targets+"free delta rate")) // beta must follow rate
		wantValues(t, r, 1e-10, delta, rate)
		near(t, "the elasticity of k/y to delta", r.Targets[0].Elasticities[0], -delta/(rate+delta), 1e-6)
	}
}

func TestAGuessThatIsNearlyRightIsNotKept(t *testing.T) {
	r := solve(t, pose("var y; parameters p; p = 2; model; y^2 = p^2; end; initval; y = 2; end; steady;", "y = 2.0000001; free p"))
	wantValues(t, r, 1e-13, 2.0000001)
}

func TestMoreTargetsGiveTheWeightedMean(t *testing.T) {
	r := solve(t, pose("var y; parameters p; p = 1; model; y = p; end;", "y = 2 weight 3\ny = 4\nfree p"))
	want := (3.0/2 + 1.0/4) / (3.0/4 + 1.0/16) // minimises 3(p/2 - 1)² + (p/4 - 1)²
	wantValues(t, r, 1e-8, want)
	near(t, "the distance", r.Distance, 3*(want/2-1)*(want/2-1)+(want/4-1)*(want/4-1), 1e-12)
}

func TestOutOfReachNamesOnlyTheCulprit(t *testing.T) {
	r, err := calibrate.Solve(t.Context(), pose(growth(t), "k/y = 30\nstd(log(y)) = 0.02\nfree delta in [0.01, 1], stderr_e"))
	if !errors.Is(err, calibrate.ErrOutOfReach) {
		t.Fatal(err)
	}
	wantText(t, err.Error(), `m.targets:1: target "k/y = 30"`, "closest value found is 16.5,", "delta is at its lower bound, 0.01")
	if strings.Contains(err.Error(), "std") {
		t.Error("a target that can be hit is blamed:", err)
	}
	wantValues(t, r, 0, 0.01)
	near(t, "the deviation", r.Targets[1].Model, 0.02, 1e-9)
}

func TestOutOfReachAtAPeakAndAtAWall(t *testing.T) {
	r, err := calibrate.Solve(t.Context(), pose("var y; parameters p; p = 0.1; model; y = p*(1-p); end;", "y = 1; free p"))
	wantText(t, fmt.Sprint(err), "closest value found is 0.25,")
	wantValues(t, r, 1e-5, 0.5)

	_, err = calibrate.Solve(t.Context(), pose(autoregression, "irf(x, e, 2) = 0.02; free rho"))
	wantText(t, fmt.Sprint(err), "out of reach", "just past these values the model fails", "no stable solution")
}

func TestARunawayIsNamed(t *testing.T) {
	_, err := calibrate.Solve(t.Context(), pose("var y; parameters p; p = 2; model; y = p/(p - 1); end;", "y = 0.5; free p in [1.1, inf]"))
	wantText(t, fmt.Sprint(err), "out of reach", "p has run off")
}

func TestOtherStartsLeaveAFlatPoint(t *testing.T) {
	r := solve(t, pose(autoregression, "std(x) = 0.01/0.6; free rho = 0 in [0, 0.99]"))
	wantValues(t, r, 1e-8, 0.8)
	r = solve(t, pose(autoregression, "var(x) = 1; cov(x, x(-1)) = 0.6; free rho, stderr_e = 0"))
	wantValues(t, r, 1e-8, 0.6, 0.8)
}

func TestIdleParameterIsNamed(t *testing.T) {
	for _, targets := range []string{"k/y = 9; free delta rho", "k/y = 9; c/y = 0.8; free delta rho", "k/y = 9; free rho"} {
		_, err := calibrate.Solve(t.Context(), pose(growth(t), targets))
		if !errors.Is(err, calibrate.ErrIdle) || strings.Contains(err.Error(), "delta") {
			t.Fatal(err)
		}
		wantText(t, err.Error(), "free rho: it moves none of the targets")
	}
}

func TestTargetsThatRepeatEachOtherAreNoted(t *testing.T) {
	r := solve(t, pose(growth(t), "c/y = 0.8; i/y = 0.2; free delta rate"))
	wantText(t, fmt.Sprint(r.Notes), "do not pin down delta, rate")
}

func TestBoundsComeFromEstimatedParams(t *testing.T) {
	mod := growth(t) + "estimated_params; delta, 0.025, 0.02, 0.1; end;"
	_, err := calibrate.Solve(t.Context(), pose(mod, "k/y = 16.5; free delta"))
	wantText(t, fmt.Sprint(err), "delta is at its lower bound, 0.02, from estimated_params")
	wantValues(t, solve(t, pose(mod, "k/y = 16.5; free delta in [0, inf]")), 1e-10, 0.01)
}

func TestAReformIsCalibratedToItsInitialState(t *testing.T) {
	r := solve(t, pose(`var y; varexo g; parameters p; p = 1; model; y = 0.5*y(-1) + p*g; end;
initval; g = 1; end; steady; endval; g = 2; end; steady;
perfect_foresight_setup(periods=9); perfect_foresight_solver;`, "y = 6; free p"))
	wantValues(t, r, 1e-10, 3)
	wantText(t, fmt.Sprint(r.Notes), "before endval")
}

func TestAParameterWithoutAValueNeedsAStart(t *testing.T) {
	const mod = "var y; parameters p;\nmodel; y = 2*p; end;"
	_, err := calibrate.Solve(t.Context(), pose(mod, "y = 6; free p"))
	wantText(t, fmt.Sprint(err), "p is never given a value", "starting values")
	wantValues(t, solve(t, pose(mod, "y = 6; free p = 1")), 1e-10, 3)
}

func TestMistakesAreExplained(t *testing.T) {
	for targets, want := range map[string]string{
		"k/y = 9":                                 "no parameter is free",
		"free delta":                              "no target is given",
		"k/y = 9; free detla":                     "did you mean delta",
		"k/y = 9; free k":                         "not a parameter",
		"k/y = 9; free delta delta":               "named twice",
		"k/y = 9; free delta rate":                "2 parameters are free",
		"k/y = 9; free delta in [1, 0]":           "lower bound must be below",
		"k/y = 9; free delta in [0]":              "cannot read the free parameter",
		"k/y = 9; free delta in [,1]":             "cannot read the free parameter",
		"k/y = 9; free delta = 2 in [0, 1]":       "outside the bounds",
		"std(y) = 9; free stderr_e = -1":          "a deviation is not negative",
		"free delta\nk/y":                         `m.targets:2: target "k/y": a target is one equation`,
		"free delta; k/y >= 9":                    "a target is one equation",
		"free delta; k/ = 9":                      "syntax error",
		"free delta; k/y = 9,2":                   "syntax error",
		"free delta; k/y = 9 weight -1":           "a weight is a number above zero",
		"free delta; K/y = 9":                     "did you mean k",
		"free delta; delta(-1) = 9":               "no leads or lags",
		"free delta; sd(y) = 9":                   "sd is not a function",
		"free delta; log(y, c) = 9":               "takes 1",
		"free delta; corr(y) = 1":                 "wrong number of arguments",
		"free delta; std(e) = 1":                  "stderr_NAME",
		"free delta; std(std(y)) = 1":             "inside another",
		"free delta; std(2*hp(y)) = 1":            "whole argument",
		"free delta; corr(hp(y), c) = 1":          "same filter",
		"free delta; irf(y, u, 1) = 1":            "must be a shock",
		"free delta; irf(y, e, 0) = 1":            "from 1, the impact",
		"free delta; autocorr(y, 0.5) = 1":        "whole number",
		"free delta; log(-y) = 1":                 "must be finite",
		"free delta; std(y) = data":               "give a file with --data",
		"free rho = 1; std(y) = 1":                "unit root",
		"free rho = 2; std(y) = 1":                "starting values",
		"free delta; corr(y(-2000), y(2000)) = 1": "limit",
	} {
		_, err := calibrate.Solve(t.Context(), pose(growth(t), targets))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: want %q, got: %v", targets, want, err)
		}
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if r, err := calibrate.Solve(ctx, pose(growth(t), "k/y = 9; free delta")); r != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, %v", r, err)
	}
}

func TestOnlyTheCallersOverridesAreNoted(t *testing.T) {
	p := pose("var y; parameters a b; model; y = a + b; end; steady_state_model; a = 1; b = 2; y = a + b; end;", "y = 10; free a")
	p.Input.Set = []modfile.Setting{{Name: "b", Value: 4}}
	r, err := calibrate.Solve(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	if math.Abs(r.Unknowns[0].Value-6) > 1e-8 || len(r.Notes) != 1 {
		t.Fatalf("a is %g, want 6, and the notes are %v", r.Unknowns[0].Value, r.Notes)
	}
	wantText(t, r.Notes[0].Message, "assignment to b gives way")
}
