package analysis_test

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"dsgo/estimate"
	"dsgo/internal/infer/infertest"
)

type smallModel = infertest.SmallModel

func analysed(t *testing.T, p *estimate.Posterior, r *estimate.Result, c estimate.Choices) *estimate.Result {
	t.Helper()
	r, err := estimate.Analyse(t.Context(), p, r, c)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestEveryKindOfBandAgreesWithNumericalIntegration(t *testing.T) {
	m := smallModel{Estimated: "rho, beta_pdf, 0.5, 0.2; stderr e, gamma_pdf, 1, 0.3;"}
	p := m.Load(t)
	r := m.Run(t, estimate.Settings{Draws: 10000})
	shortest := analysed(t, p, r, estimate.Choices{Draws: 9000, Periods: 4})
	tailed := analysed(t, p, r, estimate.Choices{Draws: 9000, Periods: 4, EqualTailed: true, Mass: 0.8})
	posterior := infertest.NewGrid(infertest.ExactKernel(p), 0, 1)
	prior := infertest.NewGrid(func(sigma, rho float64) float64 {
		return p.Parameters[0].Prior.LogDensity(sigma) + p.Parameters[1].Prior.LogDensity(rho)
	}, 0, 1)
	for name, c := range map[string]struct {
		band func(*estimate.Result) estimate.Band
		grid infertest.Grid
		at   int
		f    func(sigma, rho float64) float64
	}{
		"response": {func(r *estimate.Result) estimate.Band { return r.Responses[0].Band }, posterior, 2,
			func(s, r float64) float64 { return s * r * r }},
		"cumulated": {func(r *estimate.Result) estimate.Band { return r.CumulatedResponses[0].Band }, posterior, 2,
			func(s, r float64) float64 { return s * (1 + r + r*r) }},
		"prior": {func(r *estimate.Result) estimate.Band { return r.PriorResponses[0].Band }, prior, 1,
			func(s, r float64) float64 { return s * r }},
		"shock": {func(r *estimate.Result) estimate.Band { return r.SmoothedShocks[0].Band }, posterior, 4,
			func(_, r float64) float64 { return infertest.Dozen[4] - r*infertest.Dozen[3] }},
	} {
		quantile := c.grid.Quantiles(c.f)
		width := quantile(0.95) - quantile(0.05)
		b := c.band(tailed)
		for q, got := range map[float64][]float64{0.1: b.Low, 0.16: b.Low68, 0.5: b.Median, 0.84: b.High68, 0.9: b.High} {
			infertest.Within(t, fmt.Sprint(name, ": quantile ", q), got[c.at], quantile(q), 0.03*width)
		}
		b = c.band(shortest)
		for mass, got := range map[float64][2]float64{0.9: {b.Low[c.at], b.High[c.at]}, 0.68: {b.Low68[c.at], b.High68[c.at]}} {
			low, high := math.Inf(-1), math.Inf(1)
			for q := 0.0001; q < 1-mass; q += 0.004 {
				if a, b := quantile(q), quantile(q+mass); b-a < high-low {
					low, high = a, b
				}
			}
			infertest.Within(t, fmt.Sprint(name, ": low end of ", mass), got[0], low, 0.05*width)
			infertest.Within(t, fmt.Sprint(name, ": high end of ", mass), got[1], high, 0.05*width)
		}
	}
	deviation := posterior.Quantiles(func(sigma, rho float64) float64 { return sigma / math.Sqrt(1-rho*rho) })
	moment := tailed.Moments[1]
	infertest.Within(t, "deviation, low", moment.Low, deviation(0.1), 0.02)
	infertest.Within(t, "deviation, high", moment.High, deviation(0.9), 0.04)
	infertest.Within(t, "deviation of the data", moment.Data, stat.StdDev(infertest.Dozen, nil), 1e-12)
	// The second period's shock is y2 - rho y1, and the first leaves (1 - rho^2) y1 rho.
	part := 0.0
	for i, w := range posterior.Weight {
		rho := posterior.Rho[i]
		part += w * (infertest.Dozen[1] - rho*infertest.Dozen[0] + rho*(1-rho*rho)*infertest.Dozen[0]) / math.Exp(posterior.LogMass)
	}
	infertest.Within(t, "the shocks' part of the second period", shortest.Decompositions[0].Shocks[0].Path[1], part, 0.005)
}

// A missing value between a and b is normal about rho (a+b)/(1+rho^2), so its posterior is a mixture of normals.
func TestVariableBandsHoldBothUncertainties(t *testing.T) {
	series := slices.Clone(infertest.Dozen)
	series[2] = math.NaN()
	square := func(x float64) float64 { return x * x }
	m := smallModel{Series: series}
	p := m.Load(t)
	got := analysed(t, p, m.Run(t, estimate.Settings{Draws: 5000}),
		estimate.Choices{Draws: 6000, Periods: 1, EqualTailed: true}).SmoothedVariables[0]
	exact := infertest.NewGrid(func(sigma, rho float64) float64 {
		squares := (1-rho*rho)*infertest.Dozen[0]*infertest.Dozen[0] + square(infertest.Dozen[3]-rho*rho*infertest.Dozen[1])/(1+rho*rho)
		for t := 1; t < len(infertest.Dozen); t++ {
			if t != 2 && t != 3 {
				squares += square(infertest.Dozen[t] - rho*infertest.Dozen[t-1])
			}
		}
		return math.Log((1-rho*rho)/(1+rho*rho))/2 - 11*math.Log(sigma) - squares/(2*sigma*sigma) +
			p.Parameters[0].Prior.LogDensity(sigma) + p.Parameters[1].Prior.LogDensity(rho)
	}, 0, 1)
	for want, x := range map[float64]float64{0.05: got.Low[2], 0.5: got.Median[2], 0.95: got.High[2]} {
		below := make([]float64, len(exact.Rho))
		for i, rho := range exact.Rho {
			below[i] = distuv.Normal{Mu: rho * (infertest.Dozen[1] + infertest.Dozen[3]) / (1 + rho*rho),
				Sigma: exact.Sigma[i] / math.Sqrt(1+rho*rho)}.CDF(x)
		}
		infertest.Within(t, "the mass below a quantile", stat.Mean(below, exact.Weight), want, 4*math.Sqrt(want*(1-want)/6000))
	}
	infertest.Within(t, "an observed value's width", got.High[3]-got.Low[3], 0, 1e-6)
}

// fiscal has y = 2 + a g + v in levels, with g an AR(1) about 5 and v white noise.
const fiscal = `
var y g v; varexo e_g e_v silent; parameters a rho beta;
a = 0.6; rho = 0.8; beta = 0.9;
model; y = 2 + a*g(-1) + v + silent; g = 5*(1-rho) + rho*g(-1) + e_g; v = e_v; end;
shocks; var e_g; stderr 1; var e_v; stderr 0.5; end;
varobs y;
shocks; var y; stderr 0.3; end;
estimated_params; rho, beta_pdf, 0.8, 0.1; end;
estimation(datafile='d.csv', %s);
shock_groups(name=fine); a = e_g; b = e_v; end;
shock_groups; 'All of them' = e_g, e_v; end;
`

const fiscalData = "y\n5.2\n4.1\n4.6\n\n5.9\n6.3\n5.1\n"

func TestClosedFormsAtAPoint(t *testing.T) {
	p := infertest.LoadText(t, fmt.Sprintf(fiscal, "conditional_variance_decomposition=[3 1]"), fiscalData)
	r, err := estimate.Run(t.Context(), p, estimate.Settings{SkipModeSearch: true, SkipSampling: true})
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(r.Horizons, []int{1, 3}) || len(r.ShockGroups) != 1 || r.ShockGroups[0].Name != "All of them" {
		t.Errorf("the file's options give %v and %v", r.Horizons, r.ShockGroups)
	}
	whole := 0.36 / (1 - 0.64)
	for h, caused := range []float64{0, 0.36 * 1.64, whole} {
		infertest.Within(t, "the share of e_g in y", r.VarianceShares[0].Mean[h], caused/(caused+0.25), 1e-12)
	}
	variance := whole + 0.25 + 0.09
	for i, want := range []float64{5, math.Sqrt(variance), 0.8 * whole / variance, 0.64 * whole / variance} {
		infertest.Within(t, string(r.Moments[i].Kind), r.Moments[i].Median, want, 1e-12)
	}
	infertest.Within(t, "the first prediction error", r.PredictionErrors[0].Path[0], 0.2/math.Sqrt(variance), 1e-12)

	r = analysed(t, p, r, estimate.Choices{Periods: 400, Discount: "beta", GroupsNamed: "fine",
		Multipliers: []string{"e_g: y/g", " e_g : -2*y / (a*steady_state(g)*g)"}})
	infertest.Within(t, "impact multiplier", r.Multipliers[0].Median[0], 0, 1e-12)
	infertest.Within(t, "second multiplier", r.Multipliers[0].Median[1], 0.9*0.6/(1+0.9*0.8), 1e-12)
	infertest.Within(t, "weighted long-run multiplier", r.Multipliers[1].Median[399], -2*0.9*0.6/(0.6*5), 1e-12)
	if len(r.ShockGroups) != 2 {
		t.Errorf("the groups are %v", r.ShockGroups)
	}
}

func TestBayesianIRFSetsTheResponses(t *testing.T) {
	p := infertest.LoadText(t, fmt.Sprintf(fiscal, "bayesian_irf, irf=7, mh_conf_sig=0.8, relative_irf, irf_shocks=(e_v)"), fiscalData)
	r, err := estimate.Run(t.Context(), p, estimate.Settings{Draws: 50})
	if err != nil {
		t.Fatal(err)
	}
	if first := r.CumulatedResponses[0]; first.Shock.Name != "e_v" || len(first.Median) != 7 || r.Mass != 0.8 ||
		math.Abs(first.Median[0]-100) > 1e-4 {
		t.Errorf("got %+v", first)
	}
}

func TestBadChoicesAreExplained(t *testing.T) {
	p := infertest.LoadText(t, fmt.Sprintf(fiscal, "order=1"), fiscalData)
	r, err := estimate.Run(t.Context(), p, estimate.Settings{Draws: 20})
	if err != nil {
		t.Fatal(err)
	}
	multiplier := func(formula string) estimate.Choices { return estimate.Choices{Multipliers: []string{formula}} }
	for want, c := range map[string]estimate.Choices{
		"nearest names: e_g":         {Shocks: []string{"eg"}},
		"nearest names: y":           {Variables: []string{"Y"}},
		"silent has no variance":     {Shocks: []string{"silent"}},
		"from 1 to 1000 periods":     {Periods: 1001},
		"between 0 and 1":            {Mass: 90},
		"horizons":                   {Horizons: []int{4, 0}},
		"the file has fine, default": {GroupsNamed: "coarse"},
		"can count in only one": {Groups: []estimate.ShockGroup{{Name: "a", Shocks: []string{"e_g"}},
			{Name: "b", Shocks: []string{"e_g"}}}},
		`no shock "e_x"`:                {Groups: []estimate.ShockGroup{{Name: "a", Shocks: []string{"e_x"}}}},
		"at most 1":                     {Discount: "1.01"},
		"give a number, a parameter":    {Discount: "y"},
		"nearest names: beta":           multiplier("e_g: y/(betta*g)"),
		`"e_g: y/a*g" cannot be read`:   multiplier("e_g: y/a*g"),
		`"e_g: y+v/g" cannot be read`:   multiplier("e_g: y+v/g"),
		`"y/g" cannot be read`:          multiplier("y/g"),
		`"e_g: y*v/g" cannot be read`:   multiplier("e_g: y*v/g"),
		"e_v does not move g":           multiplier("e_v: y/g"),
		`"e_g: y/(0*g)" does not exist`: multiplier("e_g: y/(0*g)"),
	} {
		if _, err := estimate.Analyse(t.Context(), p, r, c); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	stopped, stop := context.WithCancel(t.Context())
	stop()
	if _, err := estimate.Analyse(stopped, p, r, estimate.Choices{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}

func wantDecompositionsToAddUp(t *testing.T, r *estimate.Result) {
	t.Helper()
	if len(r.Decompositions) != len(r.Setup.Variables) {
		t.Fatalf("%d decompositions", len(r.Decompositions))
	}
	for _, d := range r.Decompositions {
		for period, sum := range d.Initial {
			for _, part := range d.Shocks {
				sum += part.Path[period]
			}
			infertest.Within(t, "the sum for "+d.Variable.Name, sum, d.Deviation[period], 1e-8)
		}
	}
}

func TestDecompositionsAddUpFromEveryStartOnAnyThreads(t *testing.T) {
	for _, options := range []string{"lik_init=1", "lik_init=2", "diffuse_filter", "presample=2"} {
		p := infertest.LoadText(t, fmt.Sprintf(fiscal, options), fiscalData)
		r, err := estimate.Run(t.Context(), p, estimate.Settings{Draws: 100, Threads: 1})
		if err != nil {
			t.Fatal(err)
		}
		wantDecompositionsToAddUp(t, r)
		if !bytes.Equal(stored(t, r.Analysis), stored(t, analysed(t, p, r, estimate.Choices{Threads: 5}).Analysis)) {
			t.Errorf("%s: the analysis depends on the threads", options)
		}
	}
}

// stored lets values that hold NaN be compared.
func stored[T any](t *testing.T, value T) []byte {
	var content bytes.Buffer
	if err := gob.NewEncoder(&content).Encode(value); err != nil {
		t.Fatal(err)
	}
	return content.Bytes()
}

func checks(r *estimate.Result) (all string) {
	for _, check := range r.Checks {
		all += check.Message + "\n"
	}
	return all
}

// wantCheck looks for a sentence that has all the parts.
func wantCheck(t *testing.T, r *estimate.Result, parts ...string) {
	t.Helper()
	if !slices.ContainsFunc(r.Checks, func(n estimate.Note) bool {
		return !slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(n.Message, part) })
	}) {
		t.Errorf("no check has %q:\n%s", parts, checks(r))
	}
}

// The weak spots are those that Dynare's smoother shows at the same point.
func TestChecksFindHubert3sWeakSpots(t *testing.T) {
	p, mode := infertest.Hubert3AtMode(t)
	r, err := estimate.Smooth(t.Context(), p, mode, estimate.Choices{})
	if err != nil {
		t.Fatal(err)
	}
	wantDecompositionsToAddUp(t, r)
	wantCheck(t, r, "Measurement error", "pic_obs", "pid_obs", "dw_obs")
	wantCheck(t, r, "standard deviation is further", "dy_obs (1.09")
	wantCheck(t, r, "from zero", "e_ystar in 2009Q1", "e_r in 2009Q1")
	wantCheck(t, r, "should be noise", "e_ystar (0.39", "e_g (-0.39")
	wantCheck(t, r, "autocorrelated", "e_z (0.73")
	wantCheck(t, r, "move together", "e_ystar with e_r (0.54", "e_g with e_m (0.52")
}

// With more shocks than series, smoothed shocks are strongly correlated even in the true model.
func TestChecksPassATrueModelAndFailAFalseOne(t *testing.T) {
	const model = `var y x z; varexo e_x e_y e_z;
model(linear); x = 0.9*x(-1) + e_x; y = x + e_y; z = e_z; end;
shocks; var e_x; stderr 0.5; var e_y; stderr 1; var e_z; stderr 1; end; varobs y z;`
	smoothed := func(seed uint64, distort func(y, z, lastZ float64) float64) *estimate.Result {
		random, table := rand.New(rand.NewPCG(seed, 1)), "y,z\n"
		x, z := random.NormFloat64()*0.5/math.Sqrt(1-0.81), 0.0
		for range 150 {
			x = 0.9*x + 0.5*random.NormFloat64()
			noise := random.NormFloat64()
			z = distort(noise, random.NormFloat64(), z)
			table += fmt.Sprintf("%g,%g\n", x+noise, z)
		}
		r, err := estimate.Smooth(t.Context(), infertest.LoadText(t, model, table), nil, estimate.Choices{})
		if err != nil {
			t.Fatal(err)
		}
		return r
	}
	const samples = 20
	alarms := 0
	for seed := range uint64(samples) {
		r := smoothed(seed, func(_, z, _ float64) float64 { return z })
		wantCheck(t, r, "as much as smoothing alone", "e_x")
		alarms += len(r.Checks) - 1
	}
	// Seven checks, each wrong once in twenty at most.
	if alarms > 7 {
		t.Errorf("%d false alarms in %d samples", alarms, samples)
	}
	r := smoothed(1, func(_, z, last float64) float64 { return 0.6*last + z })
	wantCheck(t, r, "should be noise", "e_z")
	wantCheck(t, r, "prediction errors are autocorrelated", "z (")
	wantCheck(t, smoothed(1, func(y, z, _ float64) float64 { return 0.8*y + 0.6*z }), "move together", "e_y with e_z")
	wantCheck(t, smoothed(1, func(_, z, _ float64) float64 { return z + 0.6 }), "biased", "z (+")
	r = smoothed(1, func(_, z, _ float64) float64 { return z / 2 })
	wantCheck(t, r, "not of the size", "z (0.")
	wantCheck(t, r, "standard deviation is further", "z (1 against")
}

func TestChecksOnPriorsAndRejections(t *testing.T) {
	r := smallModel{Estimated: "rho, beta_pdf, 0.5, 0.2; stderr e, gamma_pdf, 3, 0.9; b, normal_pdf, 0, 1;"}.Run(t,
		estimate.Settings{Draws: 3000})
	wantCheck(t, r, "outside the central 95%", "stderr_e")
	wantCheck(t, r, "add little", ": b (")
	r = smallModel{Estimated: "rho, uniform_pdf, , , 0.7, 0.99; stderr e, gamma_pdf, 0.3, 0.01;"}.Run(t, estimate.Settings{Draws: 2000})
	wantCheck(t, r, "pile up", "rho (", "near 0.7")
	r = smallModel{Estimated: "rho, normal_pdf, 0.9, 0.2;"}.Run(t, estimate.Settings{Draws: 2000, RandomWalk: true})
	wantCheck(t, r, "rejected outright", "stable")
}
