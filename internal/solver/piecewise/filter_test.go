package piecewise_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat"

	"dsgo/estimate"
	"dsgo/internal/infer/infertest"
	"dsgo/internal/infer/likelihood"
)

const (
	noisyRate = "shocks; var r; stderr 0.05; end;"

	// The places of some variables, and of a shock.
	rate, notional, demand = 2, 3, 0
)

// Dynare was run at these points.
var points = [][]float64{
	{0.2, 0.08, 0.1, 0.05, 1.8, 0.6, 0.8, 0.4},
	{0.1805, 0.0709, 0.1081, 0.0492, 1.9133, 0.5283, 0.7895, 0.4213},
	{0.1864, 0.0785, 0.0887, 0.0467, 1.7732, 0.5994, 0.7488, 0.3742},
}

// input is the model of testdata with more statements at its end, and with pairs of old and new text for it and its data.
func input(t testing.TB, more string, edits ...string) estimate.Input {
	t.Helper()
	return estimate.Input{Model: "zlb.mod", Data: "zlb.csv", ReadFile: func(path string) ([]byte, error) {
		content, err := os.ReadFile("testdata/" + path)
		if path == "zlb.mod" {
			content = append(content, more...)
		}
		return []byte(strings.NewReplacer(edits...).Replace(string(content))), err
	}}
}

func load(t testing.TB, more string, edits ...string) *likelihood.Posterior {
	t.Helper()
	return infertest.Load(t, input(t, more, edits...)).Core()
}

func logLikelihood(t testing.TB, p *likelihood.Posterior, theta []float64) float64 {
	t.Helper()
	e := p.NewEvaluator()
	value, err := e.LogLikelihood(theta)
	if err != nil {
		t.Fatal(e.Explain(err))
	}
	return value
}

func smooth(t testing.TB, e *likelihood.Evaluator, random *rand.Rand) *likelihood.Smoothed {
	t.Helper()
	history, err := e.Smooth(points[0], random)
	if err != nil {
		t.Fatal(err)
	}
	return history
}

func TestAConstraintThatNeverBindsLeavesTheOrdinaryFilter(t *testing.T) {
	for _, more := range []string{
		"", noisyRate + "shocks; corr e_g, e_u = 0.4; end; observation_trends; y(0.001); end; estimation(presample=4);",
		"heteroskedastic_shocks; var e_g; periods 40:45; scales 3; end; estimation(heteroskedastic_filter);",
		"filter_initial_state; g(0) = 0.3; end;", "estimation(lik_init=4);",
	} {
		in := input(t, more, "rn < 0", "rn < -50", "r = 0;", "r = -50;")
		in.Skip = []string{"pie@10:14", "20:21"}
		p := infertest.Load(t, in).Core()
		if !p.Constrained() {
			t.Fatal("the filter is the ordinary one")
		}
		infertest.Within(t, more+" log likelihood", logLikelihood(t, p, points[1]), logLikelihood(t, p.Unconstrained(), points[1]), 1e-8)
		got, want := smooth(t, p.NewEvaluator(), nil), smooth(t, p.Unconstrained().NewEvaluator(), nil)
		flat := func(s *likelihood.Smoothed) []float64 {
			return slices.Concat(slices.Concat(s.Variables, s.Shocks, s.Errors)...)
		}
		infertest.Within(t, more+" distance of the histories", floats.Distance(flat(got), flat(want), math.Inf(1)), 0, 1e-8)
	}
}

func TestTheLikelihoodIsDynares(t *testing.T) {
	for _, c := range []struct {
		more, varobs string
		skip         []string
		point        int
		want         float64
	}{
		{noisyRate, "y pie r", nil, 0, 68.5960650333},
		{noisyRate, "y pie r", nil, 1, 58.4785589654},
		{"", "y pie r", []string{"r@24:52", "r@85:95"}, 1, 14.2487669116},
		{"", "y pie r", []string{"r@24:52", "r@85:95"}, 2, 9.5392689813},
		{"", "y pie", nil, 1, -40.7415238530},
		{"", "y pie", nil, 2, -45.2325837522},
		{"occbin_setup(likelihood_inversion_filter);", "y pie rn", nil, 0, 60.6449045369},
		{"occbin_setup(likelihood_inversion_filter);", "y pie rn", nil, 2, 47.2112128898},
	} {
		in := input(t, c.more, "varobs y pie r", "varobs "+c.varobs)
		in.Skip = c.skip
		p := infertest.Load(t, in).Core()
		infertest.Within(t, fmt.Sprint(c), logLikelihood(t, p, points[c.point]), c.want, 1e-8)
		if gap := logLikelihood(t, p.Unconstrained(), points[c.point]) - c.want; math.Abs(gap) < 0.1 {
			t.Errorf("%v: the constraint changes the likelihood by only %g", c, gap)
		}
	}
}

func TestTheSmootherIsDynares(t *testing.T) {
	history := smooth(t, load(t, noisyRate).NewEvaluator(), nil)
	for period, want := range map[int][2]float64{
		1:   {0.3811668224, 0.0248779143},
		27:  {-0.0087719140, -0.2351543920},
		30:  {0.0205557873, -0.0065045373},
		44:  {-0.6477118022, -0.1241630961},
		120: {1.0829900610, -0.0155570376},
	} {
		infertest.Within(t, fmt.Sprint("rn in period ", period), history.Variables[notional][period-1], want[0], 1e-8)
		infertest.Within(t, fmt.Sprint("e_g in period ", period), history.Shocks[demand][period-1], want[1], 1e-8)
	}
}

func TestValuesAtTheBoundCountAsMissing(t *testing.T) {
	p := load(t, "")
	blank := load(t, "", ",0.000000,", ",NaN,")
	infertest.Within(t, "log likelihood", logLikelihood(t, p, points[0]), logLikelihood(t, blank, points[0]), 1e-12)
	if !math.IsNaN(blank.Observed.At(43, rate)) {
		t.Error("the rate is not at its bound in period 44")
	}
}

func TestDrawsKeepTheDataAndSpreadAsTheOrdinarySmoothers(t *testing.T) {
	const draws = 400
	random, p := rand.New(rand.NewPCG(1, 1)), load(t, noisyRate)
	drawn := smooth(t, p.NewEvaluator(), random)
	for period := range p.Data.Len() {
		infertest.Within(t, "a drawn rate with its error", drawn.Variables[rate][period]+drawn.Errors[rate][period],
			p.Observed.At(period, rate), 1e-9)
	}
	slack := load(t, noisyRate+"estimation(nobs=8);", "rn < 0", "rn < -50")
	var means, deviations []float64
	for _, e := range []*likelihood.Evaluator{slack.NewEvaluator(), slack.Unconstrained().NewEvaluator()} {
		var first []float64
		for range draws {
			first = append(first, smooth(t, e, random).Shocks[demand][0])
		}
		mean, deviation := stat.MeanStdDev(first, nil)
		means, deviations = append(means, mean), append(deviations, deviation)
	}
	infertest.Within(t, "mean", means[0], means[1], 4*deviations[1]*math.Sqrt(2.0/draws))
	infertest.Within(t, "deviation", deviations[0], deviations[1], 4*deviations[1]/math.Sqrt(draws))
}

func TestParametersAreRecoveredFromSpellsAtTheBound(t *testing.T) {
	simulator, err := estimate.LoadSimulator(input(t, ""))
	if err != nil {
		t.Fatal(err)
	}
	truth := points[0]
	simulated, err := simulator.Simulate(truth, 1000, rand.New(rand.NewPCG(2, 2)))
	if err != nil {
		t.Fatal(err)
	}
	p := simulated.Core()
	if atBound := floats.Count(func(r float64) bool { return math.Abs(r) < 1e-12 }, likelihood.Columns(p.Observed)[rate]); atBound < 100 {
		t.Fatalf("only %d periods are at the bound", atBound)
	}
	free := []int{2, 4, 5} // the rule's shock, its response to inflation and its smoothing, which the bound hides
	best := func(p *likelihood.Posterior) []float64 {
		e, theta := p.NewEvaluator(), slices.Clone(truth)
		found, err := optimize.Minimize(optimize.Problem{Func: func(shares []float64) float64 {
			for i, k := range free {
				theta[k] = truth[k] * shares[i]
			}
			if value, err := e.LogLikelihood(theta); err == nil {
				return -value
			}
			return math.Inf(1)
		}}, []float64{1.3, 1.3, 0.7}, &optimize.Settings{FuncEvaluations: 120}, &optimize.NelderMead{SimplexSize: 0.2})
		if err != nil {
			t.Fatal(err)
		}
		return found.X
	}
	exact := []float64{1, 1, 1}
	if got := best(p); floats.Distance(got, exact, math.Inf(1)) > 0.07 {
		t.Errorf("the estimates are %.3f of the truth", got)
	}
	if got := best(p.Unconstrained()); floats.Distance(got, exact, math.Inf(1)) < 0.1 {
		t.Errorf("the ordinary filter does as well, with %.3f of the truth", got)
	}
}

func TestAValueDependsOnThetaAloneAndAllocatesNothing(t *testing.T) {
	p := load(t, noisyRate)
	e := p.NewEvaluator()
	for _, theta := range slices.Concat(points, points) {
		if got, err := e.LogLikelihood(theta); got != logLikelihood(t, p, theta) {
			t.Errorf("a used evaluator gives %v, %v", got, err)
		}
	}
	if n := testing.AllocsPerRun(3, func() { _, _ = e.LogLikelihood(points[0]) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestTheGradientIsThatOfDifferences(t *testing.T) {
	const more = "estimated_params; rbar, normal_pdf, 0.4, 0.1; pibar, normal_pdf, 0.5, 0.1; corr e_g, e_u, normal_pdf, 0.2, 0.1; "
	for _, commands := range []string{
		"end;", "stderr r, inv_gamma_pdf, 0.05, 2; end; observation_trends; y(pibar / 1000); end; estimation(presample=30);",
		"end; heteroskedastic_shocks; var e_g; periods 40:45; scales 3; end; estimation(heteroskedastic_filter);",
		"end; occbin_setup(likelihood_inversion_filter);",
	} {
		// Under the bound, the demand shock also has another slope.
		in := input(t, more+commands, "g = rho_g * g(-1) + e_g;",
			"[name='g', relax='zlb'] g = rho_g * g(-1) + e_g; [name='g', bind='zlb'] g = rho_g * g(-1) + (0.5 + rho_u) * e_g + kappa * y(+1) / 20;")
		in.Skip = []string{"60:61"}
		p := infertest.Load(t, in).Core()
		e, theta := p.NewEvaluator(), p.Start()
		grad := make([]float64, len(theta))
		if value, err := e.Gradient(grad, theta); err != nil || value != logLikelihood(t, p, theta) || e.GradientCost() > 5 {
			t.Fatalf("%s: %v, %v, at a cost of %v", commands, value, err, e.GradientCost())
		} else if last := len(theta) - 1; p.InForce(e.Calibration)[last] != theta[last] {
			t.Errorf("%s: the evaluator fell back on differences", commands)
		}
		for k := range theta {
			up, down := slices.Clone(theta), slices.Clone(theta)
			up[k], down[k] = theta[k]+1e-7, theta[k]-1e-7
			want := (logLikelihood(t, p, up) - logLikelihood(t, p, down)) / 2e-7
			infertest.Within(t, commands+" "+p.Parameters[k].Name, grad[k], want, 1e-5*(1+math.Abs(want)))
		}
		if n := testing.AllocsPerRun(2, func() { _, _ = e.Gradient(grad, theta) }); n != 0 {
			t.Errorf("%v allocations", n)
		}
	}
}

func TestHeldRegimesTakeTheJumpsOutOfTheLikelihood(t *testing.T) {
	p := load(t, noisyRate)
	free, held := p.NewEvaluator(), p.NewEvaluator()
	held.HoldRegimes(points[0])
	roughness := func(e *likelihood.Evaluator) (largest float64) {
		theta, values := slices.Clone(points[0]), make([]float64, 100)
		for i := range values {
			theta[4] = points[0][4] + 0.002*float64(i)
			if values[i], _ = e.LogLikelihood(theta); i > 1 {
				largest = max(largest, math.Abs(values[i]-2*values[i-1]+values[i-2]))
			}
		}
		infertest.Within(t, "the value at the point itself", values[0], logLikelihood(t, p, points[0]), 1e-12)
		return largest
	}
	if a, b := roughness(free), roughness(held); !(a > 0.01 && b < 0.001) {
		t.Errorf("the largest second differences are %g, and %g with the regimes held", a, b)
	}
}

func TestFailuresNameThePeriod(t *testing.T) {
	for want, edits := range map[string][]string{
		"the data of period 27 make the constraint zlb bind, and then r cannot": {",0.000000,", ",-0.050000,"},
		"the regimes cycle in period":                                           {"bind rn < 0", "bind r < 0"},
		"a unit root is refused":                                                {"rho_g * g(-1)", "g(-1)", "sigma + g", "sigma + g - g(-1)"},
		"zlb binds at the steady state":                                         {"rn < 0", "rn < 1"},
		"no single solution in period":                                          {"r = 0;", "0 = 0 * r;"},
		"is not a number on the path":                                           {"bind rn < 0", "bind log(rn) < -9"},
	} {
		e := load(t, "", edits...).NewEvaluator()
		_, err := e.LogLikelihood(points[0])
		if err == nil || likelihood.CauseOf(err) != likelihood.NoRegimes || !strings.Contains(e.Explain(err).Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func BenchmarkLikelihood(b *testing.B) {
	e := load(b, noisyRate).NewEvaluator()
	for b.Loop() {
		if _, err := e.LogLikelihood(points[0]); err != nil {
			b.Fatal(err)
		}
	}
}
