package estimate_test

import (
	"cmp"
	"fmt"
	"io/fs"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"dsgo/estimate"
)

var dozen = []float64{0.62, 1.31, 0.48, 0.95, -0.37, -1.12, -0.44, 0.21, -0.86, 0.13, 1.05, 0.74}

const usualPriors = "rho, beta_pdf, 0.5, 0.2; stderr e, inv_gamma_pdf, 1, inf;"

// A smallModel is y = rho*y(-1) + e unless it says otherwise.
type smallModel struct {
	equation, estimated, options string
	series                       []float64
}

func (m smallModel) input() estimate.Input {
	table := "y\n"
	if m.series == nil {
		m.series = dozen
	}
	for _, y := range m.series {
		table += fmt.Sprintln(y)
	}
	files := map[string]string{"y.csv": table, "ar.mod": fmt.Sprintf(`
var y; varexo e; parameters rho a b;
rho = 0.5; a = 1; b = 1;
model; %s; end;
shocks; var e; stderr 1; end;
estimated_params; %s end;
varobs y;
estimation(datafile='y.csv'%s);
`, cmp.Or(m.equation, "y = rho*y(-1) + e"), cmp.Or(m.estimated, usualPriors), m.options)}
	return estimate.Input{Model: "ar.mod", ReadFile: func(path string) ([]byte, error) {
		if content, ok := files[path]; ok {
			return []byte(content), nil
		}
		return nil, fs.ErrNotExist
	}}
}

func (m smallModel) load(t testing.TB) *estimate.Posterior {
	t.Helper()
	p, err := estimate.Load(m.input())
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func (m smallModel) run(t testing.TB, s estimate.Settings) *estimate.Result {
	t.Helper()
	r, err := estimate.Run(t.Context(), m.load(t), s)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func within(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.6g, want %.6g within %.2g", what, got, want, tolerance)
	}
}

// exactLogLikelihood is that of the stationary AR(1), in closed form.
func exactLogLikelihood(sigma, rho float64) float64 {
	squares := (1 - rho*rho) * dozen[0] * dozen[0]
	for t := 1; t < len(dozen); t++ {
		shock := dozen[t] - rho*dozen[t-1]
		squares += shock * shock
	}
	return math.Log(1-rho*rho)/2 - float64(len(dozen))*math.Log(2*math.Pi*sigma*sigma)/2 - squares/(2*sigma*sigma)
}

// A grid is the exact posterior of (sigma, rho) at the midpoints of small cells.
type grid struct {
	sigma, rho, weight []float64
	logMass            float64
}

func newGrid(logKernel func(sigma, rho float64) float64, lowRho, highRho float64) grid {
	const cells, highSigma = 300, 4.0
	var g grid
	var mass float64
	for i := range cells {
		for j := range cells {
			sigma, rho := highSigma*(float64(i)+0.5)/cells, lowRho+(highRho-lowRho)*(float64(j)+0.5)/cells
			w := math.Exp(logKernel(sigma, rho)) * highSigma * (highRho - lowRho) / (cells * cells)
			g.sigma, g.rho, g.weight, mass = append(g.sigma, sigma), append(g.rho, rho), append(g.weight, w), mass+w
		}
	}
	g.logMass = math.Log(mass)
	return g
}

// band returns the median and the shortest 90% interval of a function of the parameters.
func (g grid) band(f func(sigma, rho float64) float64) (median, low, high float64) {
	values, weights := make([]float64, len(g.weight)), slices.Clone(g.weight)
	for i := range values {
		values[i] = f(g.sigma[i], g.rho[i])
	}
	stat.SortWeighted(values, weights)
	quantile := func(q float64) float64 { return stat.Quantile(q, stat.Empirical, values, weights) }
	low, high = math.Inf(-1), math.Inf(1)
	for q := 0.0001; q < 0.1; q += 0.005 {
		if a, b := quantile(q), quantile(q+0.9); b-a < high-low {
			low, high = a, b
		}
	}
	return quantile(0.5), low, high
}

func exactKernel(p *estimate.Posterior) func(sigma, rho float64) float64 {
	return func(sigma, rho float64) float64 {
		return exactLogLikelihood(sigma, rho) + p.Parameters[0].Prior.LogDensity(sigma) + p.Parameters[1].Prior.LogDensity(rho)
	}
}

func TestPosteriorAgreesWithNumericalIntegration(t *testing.T) {
	for name, c := range map[string]struct {
		smallModel
		lowRho, highRho float64
		settings        estimate.Settings
	}{
		"usual":       {smallModel{}, 0, 1, estimate.Settings{}},
		"random walk": {smallModel{}, 0, 1, estimate.Settings{RandomWalk: true}},
		// A fifth of this prior has no stable solution, and is not made up for.
		"holes": {smallModel{estimated: "rho, normal_pdf, 0.6, 0.5; stderr e, gamma_pdf, 1, 0.5;"}, -1, 1, estimate.Settings{}},
		// The bounds hold the mode, but not the chains.
		"bounds":    {smallModel{estimated: "rho, 0.1, 0, 0.2, beta_pdf, 0.5, 0.2; stderr e, inv_gamma_pdf, 1, inf;"}, 0, 1, estimate.Settings{}},
		"truncated": {smallModel{estimated: "rho, uniform_pdf, , , 0, 1; stderr e, uniform_pdf, , , -0.5, 4.5;", options: ", prior_trunc=0.1"}, 0.1, 0.9, estimate.Settings{}},
	} {
		t.Run(name, func(t *testing.T) {
			c.settings.Draws, c.settings.Seed = 6000, 1
			r, exact := c.run(t, c.settings), newGrid(exactKernel(c.load(t)), c.lowRho, c.highRho)
			if !r.Converged {
				t.Errorf("not converged: %v", r.Notes)
			}
			for i, values := range [][]float64{exact.sigma, exact.rho} {
				p := r.Parameters[i]
				mean, variance := stat.PopMeanVariance(values, exact.weight)
				sd := math.Sqrt(variance)
				within(t, "mean of "+p.Name, p.Mean, mean, 4*sd/math.Sqrt(p.BulkESS))
				within(t, "deviation of "+p.Name, p.SD, sd, 0.08*sd)
			}
			density := r.LogMarginalDensity
			within(t, "harmonic mean", density.Harmonic, exact.logMass, 4*density.HarmonicError)
			within(t, "its error", density.HarmonicError, 0, 0.02)
		})
	}
}

func TestBandsAgreeWithNumericalIntegration(t *testing.T) {
	r, exact := smallModel{}.run(t, estimate.Settings{Draws: 10000}), newGrid(exactKernel(smallModel{}.load(t)), 0, 1)
	compare := func(what string, got estimate.Band, at int, f func(sigma, rho float64) float64) {
		median, low, high := exact.band(f)
		within(t, what+": median", got.Median[at], median, 0.05*(high-low))
		within(t, what+": low", got.Low[at], low, 0.12*(high-low))
		within(t, what+": high", got.High[at], high, 0.12*(high-low))
	}
	compare("impact", r.Responses[0].Band, 0, func(sigma, _ float64) float64 { return sigma })
	compare("third period", r.Responses[0].Band, 2, func(sigma, rho float64) float64 { return sigma * rho * rho })
	compare("fifth shock", r.SmoothedShocks[0].Band, 4, func(_, rho float64) float64 { return dozen[4] - rho*dozen[3] })
}

// With rho known, the first shock is still uncertain: it is N((1-rho^2) y, rho^2 sigma^2).
func TestShockBandsHoldTheUncertaintyOfTheState(t *testing.T) {
	first := smallModel{estimated: "stderr e, gamma_pdf, 1, 0.001;"}.run(t, estimate.Settings{Draws: 3000}).SmoothedShocks[0]
	within(t, "median", first.Median[0], 0.75*dozen[0], 0.07)
	within(t, "width", first.High[0]-first.Low[0], 2*1.645*0.5, 0.15)
}

// exactPeak finds the maximum by Newton's method, and the inverse of minus the Hessian there.
func exactPeak(t *testing.T, f func(sigma, rho float64) float64) (at []float64, covariance *mat.Dense) {
	const h = 1e-4
	s, r, covariance := 0.7, 0.4, &mat.Dense{}
	for range 30 {
		cross := -(f(s+h, r+h) - f(s+h, r-h) - f(s-h, r+h) + f(s-h, r-h)) / (4 * h * h)
		if err := covariance.Inverse(mat.NewDense(2, 2, []float64{
			(2*f(s, r) - f(s+h, r) - f(s-h, r)) / (h * h), cross, cross, (2*f(s, r) - f(s, r+h) - f(s, r-h)) / (h * h)})); err != nil {
			t.Fatal(err)
		}
		var step mat.VecDense
		step.MulVec(covariance, mat.NewVecDense(2, []float64{(f(s+h, r) - f(s-h, r)) / (2 * h), (f(s, r+h) - f(s, r-h)) / (2 * h)}))
		s, r = s+step.AtVec(0), r+step.AtVec(1)
	}
	return []float64{s, r}, covariance
}

func TestModeAndLaplaceAreInTheModelsOwnParameters(t *testing.T) {
	r, kernel := smallModel{}.run(t, estimate.Settings{SkipSampling: true}), exactKernel(smallModel{}.load(t))
	at, covariance := exactPeak(t, kernel)
	for i, p := range r.Parameters {
		within(t, "mode of "+p.Name, p.Mode, at[i], 2e-4)
		within(t, "standard error of "+p.Name, p.StandardError, math.Sqrt(covariance.At(i, i)), 2e-4)
	}
	within(t, "log posterior", r.Modes[0].LogPosterior, kernel(at[0], at[1]), 1e-6)
	within(t, "Laplace", r.LogMarginalDensity.Laplace, kernel(at[0], at[1])+math.Log(2*math.Pi)+math.Log(mat.Det(covariance))/2, 1e-3)
	if len(r.Chains) != 0 || len(r.Notes) != 0 || len(r.Modes) != 1 {
		t.Errorf("%d chains, %d modes, notes %v", len(r.Chains), len(r.Modes), r.Notes)
	}
}

func TestMaximumLikelihood(t *testing.T) {
	r := smallModel{estimated: "rho, 0.1; stderr e, 2;"}.run(t, estimate.Settings{})
	at, covariance := exactPeak(t, exactLogLikelihood)
	for i, p := range r.Parameters {
		within(t, p.Name, p.Mode, at[i], 2e-4)
		within(t, "standard error of "+p.Name, p.StandardError, math.Sqrt(covariance.At(i, i)), 2e-4)
	}
	within(t, "second response", r.Responses[0].Median[1], at[0]*at[1], 2e-4)
	within(t, "second shock", r.SmoothedShocks[0].High[1], dozen[1]-at[1]*dozen[0], 2e-4)
	if !r.MaximumLikelihood || !r.Converged || r.Chains != nil || !math.IsNaN(r.LogMarginalDensity.Laplace) || len(r.Notes) != 0 {
		t.Errorf("got %+v, notes %v", r.LogMarginalDensity, r.Notes)
	}
}

func TestAnIdleParameterCostsTheOthersNoStandardError(t *testing.T) {
	r := smallModel{estimated: "rho, 0.1; stderr e, 2; b, 1;"}.run(t, estimate.Settings{})
	_, covariance := exactPeak(t, exactLogLikelihood)
	within(t, "standard error of rho", r.Parameters[1].StandardError, math.Sqrt(covariance.At(1, 1)), 2e-4)
	if !math.IsNaN(r.Parameters[2].StandardError) || len(r.Notes) != 2 { // of the rank check and of the mode
		t.Errorf("b has standard error %g\n%s", r.Parameters[2].StandardError, allNotes(r))
	}
}

func TestSamplingWithoutAModeSearch(t *testing.T) {
	r, exact := smallModel{}.run(t, estimate.Settings{SkipModeSearch: true}), newGrid(exactKernel(smallModel{}.load(t)), 0, 1)
	within(t, "the mode, which is the start", r.Parameters[1].Mode, 0.5, 1e-12)
	within(t, "mean", r.Parameters[1].Mean, stat.Mean(exact.rho, exact.weight), 0.03)
}

func TestWithoutAModeSearchTheStartIsNeverMoved(t *testing.T) {
	skip := estimate.Settings{SkipModeSearch: true, SkipSampling: true}
	for estimated, start := range map[string]float64{"rho, 0.2, 0, 0.2, beta_pdf, 0.5, 0.2;": 0.2, "rho, 0, uniform_pdf, , , 0, 1;": 0} {
		within(t, estimated, smallModel{estimated: estimated, options: ", prior_trunc=0"}.run(t, skip).Parameters[0].Mode, start, 1e-10)
	}
	if _, err := estimate.Run(t.Context(), smallModel{estimated: "rho, -0.3, beta_pdf, 0.5, 0.2;"}.load(t), skip); err == nil || !strings.Contains(err.Error(), "rho starts at -0.3") {
		t.Errorf("got %v", err)
	}
}

func TestResultsDoNotDependOnThreads(t *testing.T) {
	one, three := smallModel{}.run(t, estimate.Settings{Draws: 500, Threads: 1}), smallModel{}.run(t, estimate.Settings{Draws: 500, Threads: 3})
	if !reflect.DeepEqual(one, three) {
		t.Error("the results differ")
	}
	if other := (smallModel{}).run(t, estimate.Settings{Draws: 500, Seed: 1}); reflect.DeepEqual(one.Chains, other.Chains) {
		t.Error("the seed changes nothing")
	}
}

func allNotes(r *estimate.Result) string {
	var all []string
	for _, n := range r.Notes {
		all = append(append(all, n.Message), n.Details...)
	}
	return strings.Join(all, "\n")
}

func TestIrregularModesAreNamedAndSampledAllTheSame(t *testing.T) {
	for name, c := range map[string]struct {
		smallModel
		want    []string
		laplace bool
	}{
		"user's bound": {smallModel{estimated: "rho, 0.1, 0, 0.2, beta_pdf, 0.5, 0.2;"}, []string{"on a bound for rho", "0.2, its bound in the file"}, false},
		"prior's end":  {smallModel{estimated: "rho, uniform_pdf, , , 0.8, 0.95; stderr e, gamma_pdf, 1, 0.5;"}, []string{"rho is at 0.8, the end"}, false},
		"infinite prior": {smallModel{estimated: "rho, beta_pdf, 0.1, 0.2; stderr e, gamma_pdf, 1, 0.5;"},
			[]string{"rho is at 0, the end"}, false},
		"ridge": {smallModel{equation: "y = (a+b)*y(-1) + e", estimated: "a, 0.1, uniform_pdf, , , -1, 1; b, 0.1, uniform_pdf, , , -1, 1;"},
			[]string{"flat ridge along a", "b"}, false},
		"two modes": {smallModel{equation: "y = a^2*y(-1) + e", estimated: "a, 0.5, normal_pdf, 0.05, 1; stderr e, gamma_pdf, 1, 0.5;"},
			[]string{"2 distinct modes", "differs most in a (-0."}, true},
		"idle":       {smallModel{estimated: usualPriors + "b, normal_pdf, 0, 1;"}, []string{"does not depend on b."}, true},
		"idle, flat": {smallModel{estimated: usualPriors + "b, uniform_pdf, , , 0, 1;"}, []string{"does not depend on b."}, false},
		"no start":   {smallModel{estimated: "rho, 1.3, normal_pdf, 0.5, 0.4;"}, []string{"starting values have no likelihood", "no stable solution"}, true},
		"edge": {smallModel{equation: "y = a*y(+1) + e", estimated: "a, 0.5, normal_pdf, 1.5, 0.3; stderr e, gamma_pdf, 1, 0.5;"},
			[]string{"edge of the region", "with a slightly higher"}, false},
	} {
		t.Run(name, func(t *testing.T) {
			r := c.run(t, estimate.Settings{Starts: 8, MaxDraws: 100000})
			for _, want := range c.want {
				if !strings.Contains(allNotes(r), want) {
					t.Errorf("no note says %q:\n%s", want, allNotes(r))
				}
			}
			if density := r.LogMarginalDensity; !r.Converged || math.IsNaN(density.Harmonic) || math.IsNaN(density.Laplace) == c.laplace {
				t.Errorf("%+v\n%s", density, allNotes(r))
			}
		})
	}
}

func TestRejectionsAreCountedByCause(t *testing.T) {
	r := smallModel{estimated: "rho, normal_pdf, 0.9, 0.2;"}.run(t, estimate.Settings{Draws: 2000})
	if len(r.Rejections) == 0 || !strings.Contains(r.Rejections[0].Cause, "stable") || r.Rejections[0].Count < 100 {
		t.Errorf("got %v", r.Rejections)
	}
}

func TestAModelWithNoSolutionAnywhereIsExplained(t *testing.T) {
	_, err := estimate.Run(t.Context(), smallModel{estimated: "rho, uniform_pdf, , , 1.1, 2;"}.load(t), estimate.Settings{})
	if err == nil || !strings.Contains(err.Error(), "ar.mod:4") || !strings.Contains(err.Error(), "random points") {
		t.Errorf("got %v", err)
	}
}
