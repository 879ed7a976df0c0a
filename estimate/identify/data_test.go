package identify_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"dsgo/estimate"
	"dsgo/estimate/identify"
	"dsgo/priors"
)

var sample = []float64{1.62, 2.31, 1.48, 1.95, 0.63, -0.12, 0.56, 1.21, 0.14, 1.13, 2.05, 1.74}

// estimated finds the mode of a model of the sample.
func estimated(t *testing.T, equation, parameters string) (*estimate.Posterior, *estimate.Result) {
	t.Helper()
	p, err := estimate.Load(estimate.Input{Model: "m.mod", ReadFile: disk(map[string]string{
		"y.csv": "y\n" + strings.ReplaceAll(strings.Trim(fmt.Sprint(sample), "[]"), " ", "\n"),
		"m.mod": "var y; varexo e; parameters a b; b = 0; model;" + equation + "end; shocks; var e = 1; end; varobs y; estimated_params;" +
			parameters + "end; estimation(datafile='y.csv');"})})
	if err != nil {
		t.Fatal(err)
	}
	r, err := estimate.Run(t.Context(), p, estimate.Settings{SkipSampling: true})
	if err != nil {
		t.Fatal(err)
	}
	return p, r
}

func logNormal(x, mean, sd float64) float64 {
	return -math.Log(sd*math.Sqrt(2*math.Pi)) - (x-mean)*(x-mean)/(2*sd*sd)
}

func logLikelihood(mean, sd float64) (sum float64) {
	for _, y := range sample {
		sum += logNormal(y, mean, sd)
	}
	return sum
}

func TestProfileOfTwoMeansThatOnlyPriorsTellApart(t *testing.T) {
	p, r := estimated(t, "y = a + b + e;", "a, normal_pdf, 1, 0.5; b, normal_pdf, 0, 0.25;")
	if len(r.Notes) == 0 || !r.Notes[0].Warning || r.Notes[0].Details[0] != "a and b cannot be told apart" {
		t.Errorf("the estimation's notes are %v", r.Notes)
	}
	profile, err := identify.NewProfile(t.Context(), p, r, "a", nil, 2)
	if err != nil || len(profile.Points) != 13 || profile.Points[profile.Mode].Value != r.Parameters[0].Mode {
		t.Fatal(profile, err)
	}
	for _, point := range profile.Points {
		a, b := point.Value, 0.0
		for _, y := range sample {
			b += (y - a) / (12 + 16)
		}
		near(t, "without its prior", point.WithoutPrior, logLikelihood(a+b, 1)+logNormal(b, 0, 0.25), 1e-7)
		near(t, "its prior", point.LogPosterior, point.WithoutPrior+logNormal(a, 1, 0.5), 1e-12)
		near(t, "likelihood", point.LogLikelihood, logLikelihood(a+b, 1), 1e-4)
	}
	if fmt.Sprint(profile.Companions) != "[b]" {
		t.Errorf("companions %v", profile.Companions)
	}
}

func TestProfileOfTheOnlyParameterPassesOverValuesWithoutASolution(t *testing.T) {
	p, r := estimated(t, "y = a*y(-1) + e;", "a, beta_pdf, 0.5, 0.2;")
	profile, err := identify.NewProfile(t.Context(), p, r, "a", []float64{1.5, 0}, 1)
	if err != nil || !math.IsNaN(profile.Points[2].WithoutPrior) || !math.IsInf(profile.Points[0].LogPosterior, -1) {
		t.Fatal(profile, err)
	}
	near(t, "at zero", profile.Points[0].WithoutPrior, logLikelihood(0, 1), 1e-12)
}

// Of b's two humps, the one at -1 is the higher where a is below zero and that at 1 where it is above,
// but a climb from the first stays there until a is 2.03.
func TestProfileFindsAHigherBranchThatLiesBesideIt(t *testing.T) {
	p, r := estimated(t, "y = 1.225 + sqrt(((b^2-1)^2 - 0.76*a*b + 20 + 3*a)/6) + e;",
		"a, normal_pdf, -1, 0.5; b, -1, uniform_pdf, , , -2, 2;")
	r.Modes = r.Modes[:1]
	profile, err := identify.NewProfile(t.Context(), p, r, "a", []float64{0.5, 1, 1.5}, 1)
	if err != nil {
		t.Fatal(err)
	}
	for i, point := range profile.Points {
		if (point.At[1] > 0) != (i != profile.Mode) {
			t.Errorf("at a = %g the best b is %g", point.Value, point.At[1])
		}
	}
}

func TestSurfaceOfAMeanAndADeviation(t *testing.T) {
	p, r := estimated(t, "y = a + e;", "a, 0; stderr e, 1;")
	s, err := identify.NewSurface(t.Context(), p, r, "a", "stderr_e", 2)
	if err != nil || !(s.X[0] < s.Mode[0] && s.Mode[0] < s.X[len(s.X)-1] && 0 < s.Y[0] && s.Y[0] < s.Mode[1]) {
		t.Fatal(s, err)
	}
	for i, row := range s.LogLikelihood {
		for j, value := range row {
			near(t, "log likelihood", value, logLikelihood(s.X[j], s.Y[i]), 1e-10)
		}
	}
}

// movement takes evenly spread quantiles for the draws.
func movement(t *testing.T, prior, posterior priors.Spec) identify.Movement {
	before, err := priors.New(prior)
	after, afterErr := priors.New(posterior)
	if err != nil || afterErr != nil {
		t.Fatal(err, afterErr)
	}
	var chain estimate.Chain
	for i := range 4000 {
		chain.Draws = append(chain.Draws, []float64{after.Quantile((float64(i) + 0.5) / 4000)})
	}
	return identify.Movements(&estimate.Result{Parameters: []estimate.Parameter{{Prior: before}}, Chains: []estimate.Chain{chain}})[0]
}

func TestANormalPriorPullsByItsShareOfThePrecision(t *testing.T) {
	m := movement(t, priors.Moments(priors.Normal, 1, 2), priors.Moments(priors.Normal, 3, 1))
	near(t, "pull", m.Pull, 0.25, 0.002)
	near(t, "width", m.Width, 0.5, 0.002)
	near(t, "shift", m.Shift, 2/(2*1.644854*2), 0.002)
}

func TestAPosteriorThatIsItsPriorFollowsItInFull(t *testing.T) {
	for _, shape := range []priors.Shape{priors.Beta, priors.Gamma, priors.InverseGamma1, priors.InverseGamma2, priors.Weibull} {
		spec := priors.Moments(shape, 0.6, 0.1)
		spec.Lower = 0.1
		near(t, shape.String(), movement(t, spec, spec).Pull, 1, 0.01)
	}
}
