package stages_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"dsgo/estimate"
	"dsgo/internal/infer/infertest"
	"dsgo/internal/infer/stages"
	"dsgo/internal/run/runfolder"
)

type smallModel = infertest.SmallModel

func TestPosteriorAgreesWithNumericalIntegration(t *testing.T) {
	for name, c := range map[string]struct {
		smallModel
		lowRho, highRho float64
		settings        estimate.Settings
	}{
		"usual":       {smallModel{}, 0, 1, estimate.Settings{}},
		"random walk": {smallModel{}, 0, 1, estimate.Settings{RandomWalk: true}},
		// A fifth of this prior has no stable solution, and is not made up for.
		"holes": {smallModel{Estimated: "rho, normal_pdf, 0.6, 0.5; stderr e, gamma_pdf, 1, 0.5;"}, -1, 1, estimate.Settings{}},
		// The bounds hold the mode, but not the chains.
		"bounds": {smallModel{Estimated: "rho, 0.1, 0, 0.2, beta_pdf, 0.5, 0.2; stderr e, inv_gamma_pdf, 1, inf;"}, 0, 1, estimate.Settings{}},
		"truncated": {smallModel{Estimated: "rho, uniform_pdf, , , 0, 1; stderr e, uniform_pdf, , , -0.5, 4.5;",
			Options: ", prior_trunc=0.1"}, 0.1, 0.9, estimate.Settings{}},
	} {
		t.Run(name, func(t *testing.T) {
			c.settings.Draws, c.settings.Seed = 6000, 1
			r, exact := c.Run(t, c.settings), infertest.NewGrid(infertest.ExactKernel(c.Load(t)), c.lowRho, c.highRho)
			if !r.Converged {
				t.Errorf("not converged: %v", r.Notes)
			}
			for i, values := range [][]float64{exact.Sigma, exact.Rho} {
				p := r.Parameters[i]
				mean, variance := stat.PopMeanVariance(values, exact.Weight)
				sd := math.Sqrt(variance)
				infertest.Within(t, "mean of "+p.Name, p.Mean, mean, 4*sd/math.Sqrt(p.BulkESS))
				infertest.Within(t, "deviation of "+p.Name, p.SD, sd, 0.08*sd)
			}
			density := r.LogMarginalDensity
			infertest.Within(t, "harmonic mean", density.Harmonic, exact.LogMass, 4*density.HarmonicError)
			infertest.Within(t, "its error", density.HarmonicError, 0, 0.02)
		})
	}
}

func TestBandsAgreeWithNumericalIntegration(t *testing.T) {
	r, exact := smallModel{}.Run(t, estimate.Settings{Draws: 10000}), infertest.NewGrid(infertest.ExactKernel(smallModel{}.Load(t)), 0, 1)
	compare := func(what string, got estimate.Band, at int, f func(sigma, rho float64) float64) {
		median, low, high := exact.Band(f)
		infertest.Within(t, what+": median", got.Median[at], median, 0.05*(high-low))
		infertest.Within(t, what+": low", got.Low[at], low, 0.12*(high-low))
		infertest.Within(t, what+": high", got.High[at], high, 0.12*(high-low))
	}
	compare("impact", r.Responses[0].Band, 0, func(sigma, _ float64) float64 { return sigma })
	compare("third period", r.Responses[0].Band, 2, func(sigma, rho float64) float64 { return sigma * rho * rho })
	compare("fifth shock", r.SmoothedShocks[0].Band, 4, func(_, rho float64) float64 { return infertest.Dozen[4] - rho*infertest.Dozen[3] })
}

// With rho known, the first shock is still uncertain: it is N((1-rho^2) y, rho^2 sigma^2).
func TestShockBandsHoldTheUncertaintyOfTheState(t *testing.T) {
	first := smallModel{Estimated: "stderr e, gamma_pdf, 1, 0.001;"}.Run(t, estimate.Settings{Draws: 3000}).SmoothedShocks[0]
	infertest.Within(t, "median", first.Median[0], 0.75*infertest.Dozen[0], 0.07)
	infertest.Within(t, "width", first.High[0]-first.Low[0], 2*1.645*0.5, 0.15)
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
	r, kernel := smallModel{}.Run(t, estimate.Settings{SkipSampling: true}), infertest.ExactKernel(smallModel{}.Load(t))
	at, covariance := exactPeak(t, kernel)
	for i, p := range r.Parameters {
		infertest.Within(t, "mode of "+p.Name, p.Mode, at[i], 2e-4)
		infertest.Within(t, "standard error of "+p.Name, p.StandardError, math.Sqrt(covariance.At(i, i)), 2e-4)
	}
	infertest.Within(t, "log posterior", r.Modes[0].LogPosterior, kernel(at[0], at[1]), 1e-6)
	infertest.Within(t, "Laplace", r.LogMarginalDensity.Laplace, kernel(at[0], at[1])+math.Log(2*math.Pi)+math.Log(mat.Det(covariance))/2,
		1e-3)
	if len(r.Chains) != 0 || len(r.Notes) != 0 || len(r.Modes) != 1 {
		t.Errorf("%d chains, %d modes, notes %v", len(r.Chains), len(r.Modes), r.Notes)
	}
}

func TestMaximumLikelihood(t *testing.T) {
	r := smallModel{Estimated: "rho, 0.1; stderr e, 2;"}.Run(t, estimate.Settings{})
	at, covariance := exactPeak(t, infertest.ExactLogLikelihood)
	for i, p := range r.Parameters {
		infertest.Within(t, p.Name, p.Mode, at[i], 2e-4)
		infertest.Within(t, "standard error of "+p.Name, p.StandardError, math.Sqrt(covariance.At(i, i)), 2e-4)
	}
	infertest.Within(t, "second response", r.Responses[0].Median[1], at[0]*at[1], 2e-4)
	infertest.Within(t, "second shock", r.SmoothedShocks[0].High[1], infertest.Dozen[1]-at[1]*infertest.Dozen[0], 2e-4)
	if !r.MaximumLikelihood || !r.Converged || r.Chains != nil || !math.IsNaN(r.LogMarginalDensity.Laplace) || len(r.Notes) != 0 {
		t.Errorf("got %+v, notes %v", r.LogMarginalDensity, r.Notes)
	}
}

func TestAnIdleParameterCostsTheOthersNoStandardError(t *testing.T) {
	r := smallModel{Estimated: "rho, 0.1; stderr e, 2; b, 1;"}.Run(t, estimate.Settings{})
	_, covariance := exactPeak(t, infertest.ExactLogLikelihood)
	infertest.Within(t, "standard error of rho", r.Parameters[1].StandardError, math.Sqrt(covariance.At(1, 1)), 2e-4)
	if !math.IsNaN(r.Parameters[2].StandardError) || len(r.Notes) != 2 { // of the rank check and of the mode
		t.Errorf("b has standard error %g\n%s", r.Parameters[2].StandardError, allNotes(r))
	}
}

func TestSamplingWithoutAModeSearch(t *testing.T) {
	r, exact := smallModel{}.Run(t, estimate.Settings{SkipModeSearch: true}),
		infertest.NewGrid(infertest.ExactKernel(smallModel{}.Load(t)), 0, 1)
	infertest.Within(t, "the mode, which is the start", r.Parameters[1].Mode, 0.5, 1e-12)
	infertest.Within(t, "mean", r.Parameters[1].Mean, stat.Mean(exact.Rho, exact.Weight), 0.03)
}

func TestWithoutAModeSearchTheStartIsNeverMoved(t *testing.T) {
	skip := estimate.Settings{SkipModeSearch: true, SkipSampling: true}
	for estimated, start := range map[string]float64{"rho, 0.2, 0, 0.2, beta_pdf, 0.5, 0.2;": 0.2, "rho, 0, uniform_pdf, , , 0, 1;": 0} {
		infertest.Within(t, estimated, smallModel{Estimated: estimated, Options: ", prior_trunc=0"}.Run(t, skip).Parameters[0].Mode, start, 1e-10)
	}
	if _, err := estimate.Run(t.Context(), smallModel{Estimated: "rho, -0.3, beta_pdf, 0.5, 0.2;"}.Load(t), skip); err == nil ||
		!strings.Contains(err.Error(), "rho starts at -0.3") {
		t.Errorf("got %v", err)
	}
}

func TestResultsDoNotDependOnThreads(t *testing.T) {
	one, three := smallModel{}.Run(t, estimate.Settings{Draws: 500, Threads: 1}),
		smallModel{}.Run(t, estimate.Settings{Draws: 500, Threads: 3})
	// The SMC figures are NaN, which equals nothing.
	one.LogMarginalDensity.SMC, one.LogMarginalDensity.SMCError = 0, 0
	three.LogMarginalDensity.SMC, three.LogMarginalDensity.SMCError = 0, 0
	if !reflect.DeepEqual(one, three) {
		t.Error("the results differ")
	}
	if other := (smallModel{}).Run(t, estimate.Settings{Draws: 500, Seed: 1}); reflect.DeepEqual(one.Chains, other.Chains) {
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
		"user's bound": {smallModel{Estimated: "rho, 0.1, 0, 0.2, beta_pdf, 0.5, 0.2;"},
			[]string{"on a bound for rho", "0.2, its bound in the file"}, false},
		"prior's end": {smallModel{Estimated: "rho, uniform_pdf, , , 0.8, 0.95; stderr e, gamma_pdf, 1, 0.5;"},
			[]string{"rho is at 0.8, the end"}, false},
		"infinite prior": {smallModel{Estimated: "rho, beta_pdf, 0.1, 0.2; stderr e, gamma_pdf, 1, 0.5;"},
			[]string{"rho is at 0, the end"}, false},
		"ridge": {smallModel{Equation: "y = (a+b)*y(-1) + e", Estimated: "a, 0.1, uniform_pdf, , , -1, 1; b, 0.1, uniform_pdf, , , -1, 1;"},
			[]string{"flat ridge along a", "b"}, false},
		"two modes": {smallModel{Equation: "y = a^2*y(-1) + e", Estimated: "a, 0.5, normal_pdf, 0.05, 1; stderr e, gamma_pdf, 1, 0.5;"},
			[]string{"2 distinct modes", "differs most in a (-0."}, true},
		"idle":       {smallModel{Estimated: infertest.UsualPriors + "b, normal_pdf, 0, 1;"}, []string{"does not depend on b."}, true},
		"idle, flat": {smallModel{Estimated: infertest.UsualPriors + "b, uniform_pdf, , , 0, 1;"}, []string{"does not depend on b."}, false},
		"no start": {smallModel{Estimated: "rho, 1.3, normal_pdf, 0.5, 0.4;"},
			[]string{"starting values have no likelihood", "no stable solution"}, true},
		"edge": {smallModel{Equation: "y = a*y(+1) + e", Estimated: "a, 0.5, normal_pdf, 1.5, 0.3; stderr e, gamma_pdf, 1, 0.5;"},
			[]string{"edge of the region", "with a slightly higher"}, false},
	} {
		t.Run(name, func(t *testing.T) {
			r := c.Run(t, estimate.Settings{Starts: 8, MaxDraws: 100000})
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
	r := smallModel{Estimated: "rho, normal_pdf, 0.9, 0.2;"}.Run(t, estimate.Settings{Draws: 2000, RandomWalk: true})
	if len(r.Rejections) == 0 || !strings.Contains(r.Rejections[0].Cause, "stable") || r.Rejections[0].Count < 100 {
		t.Errorf("got %v", r.Rejections)
	}
}

func TestAModelWithNoSolutionAnywhereIsExplained(t *testing.T) {
	_, err := estimate.Run(t.Context(), smallModel{Estimated: "rho, uniform_pdf, , , 1.1, 2;"}.Load(t), estimate.Settings{})
	if err == nil || !strings.Contains(err.Error(), "ar.mod:4") || !strings.Contains(err.Error(), "random points") {
		t.Errorf("got %v", err)
	}
}

func TestAStoppedModeSearchIsSaved(t *testing.T) {
	p, err := estimate.Load(estimate.Input{Model: "hubert3"})
	if err != nil {
		t.Fatal(err)
	}
	folder, err := estimate.CreateFolder(t.Context(), t.TempDir(), p, estimate.Settings{}, false)
	if err != nil {
		t.Fatal(err)
	}
	defer folder.Close()
	ctx, cancel := context.WithCancel(t.Context())
	settings, seen := folder.Settings(), int64(0)
	settings.Progress = func(p estimate.Progress) {
		if seen = p.Evaluations; seen > 0 {
			cancel()
		}
	}
	if _, err := folder.Run(ctx, settings); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	files, _, err := runfolder.Open(folder.Path())
	if err != nil {
		t.Fatal(err)
	}
	defer files.Close()
	if saved, damage := stages.SavedEvaluations(files, len(p.Parameters)); saved == 0 || saved < seen {
		t.Errorf("%d of %d evaluations were saved: %v", saved, seen, damage)
	}
}
