package identify_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"dsgo/estimate/identify"
	"dsgo/solve"
)

func TestAutoregressionHasItsTextbookErrors(t *testing.T) {
	const periods, sd = 80.0, 0.01
	for _, rho := range []float64{-0.95, 0, 0.5, 0.999} {
		r := run(t, fmt.Sprintf(`var y; varexo e; parameters rho mu; model; y - mu = rho*(y(-1) - mu) + e; end;
			varobs y; estimated_params; stderr e, %g; rho, %g; mu, 2; end;`, sd, rho), identify.Settings{Periods: periods})
		near(t, "rho", named(r, "rho").StandardError, math.Sqrt((1-rho*rho)/periods), 1e-3)
		near(t, "deviation", named(r, "stderr_e").StandardError, sd/math.Sqrt(2*periods), 1e-3)
		near(t, "mean", named(r, "mu").StandardError, sd/math.Sqrt(1-rho*rho+(periods-1)*(1-rho)*(1-rho)), 1e-7)
	}
}

func TestStrengthSplitsIntoSensitivityAndCollinearity(t *testing.T) {
	const a, b = 0.7, 0.5
	p := named(run(t, `var y; varexo e; parameters a b; model; y = a*y(-1) + e - b*e(-1); end; shocks; var e = 1; end;
		varobs y; estimated_params; a, beta_pdf, 0.7, 0.1; b, beta_pdf, 0.5, 0.28; end;`, identify.Settings{Periods: 100}), "a")
	cosine := math.Sqrt((1-a*a)*(1-b*b)) / (1 - a*b)
	near(t, "sensitivity", p.Sensitivity, a*math.Sqrt(100/(1-a*a)), 1e-6)
	near(t, "collinearity", p.Collinearity, cosine, 1e-6)
	near(t, "strength", p.Strength, p.Sensitivity*math.Sqrt(1-cosine*cosine), 1e-6)
	if !p.Weak || len(p.Substitutes) != 1 || p.Substitutes[0].Name != "b" {
		t.Errorf("%+v", p)
	}
}

func TestOnlyADeviationIsEstimated(t *testing.T) {
	r := run(t, `var y; varexo e; model; y = 0.9*y(-1) + e; end; varobs y; estimated_params; stderr e, inv_gamma_pdf, 3, inf; end;`,
		identify.Settings{Periods: 50})
	if p := r.Parameters[0]; r.Spectrum.Rank != 1 || r.Moments.Rank != 1 || p.Weak {
		t.Errorf("%+v", r)
	}
	near(t, "strength", r.Parameters[0].Strength, 10, 1e-6)
}

func TestADriftIsIdentifiedUnderAUnitRootButALevelIsNot(t *testing.T) {
	r := run(t, `var y x; varexo e; parameters level drift; model(linear); x = x(-1) + e; y = x + level; end;
		steady_state_model; x = 0; y = level; end; varobs y; observation_trends; y (drift); end;
		estimated_params; stderr e, 2; level, 5; drift, 0.3; end;`, identify.Settings{Periods: 101})
	if got := fmt.Sprint(r.Moments, r.Unidentified); got != "<nil> [[level]]" {
		t.Error(got)
	}
	near(t, "drift", named(r, "drift").StandardError, 2/math.Sqrt(100), 1e-6)
}

// The steady-state block sets the weight of leisure, and with it the dynamics.
const growth = `var c k h y z; varexo e u; parameters alpha delta rho hours weight;
model;
1/c = 0.98/c(+1)*(alpha*y(+1)/k + 1 - delta);
weight*c/(1-h) = (1-alpha)*y/h*exp(u);
y = exp(z)*k(-1)^alpha*h^(1-alpha); k = y - c + (1-delta)*k(-1); z = rho*z(-1) + e;
end;
steady_state_model;
z = 0; h = hours; k = h*(alpha/(1/0.98 - 1 + delta))^(1/(1-alpha)); y = k^alpha*h^(1-alpha); c = y - delta*k;
weight = (1-alpha)*y/h*(1-h)/c;
end;
shocks; var c; stderr 0.002; var h; stderr 0.001; end;
varobs y c h;
estimated_params; stderr e, 0.01; stderr u, 0.02; stderr y, 0.003; corr e, u, 0.3; alpha, 0.3; delta, 0.4; rho, 0.5; hours, 0.3; end;`

// direct gives a sample's mean and covariance by way of package solve.
func direct(t *testing.T, source string, periods int) (start []float64, at func(theta []float64) (mean, covariance *mat.Dense)) {
	file, setup := load(t, source)
	for _, e := range setup.Parameters {
		start = append(start, e.Start)
	}
	return start, func(theta []float64) (mean, covariance *mat.Dense) {
		c, p := setup.Calibration.Clone(), len(setup.Observables)
		setup.Apply(c, theta)
		solution, err := solve.FirstOrder(file.Model, c)
		if err != nil {
			t.Fatal(err)
		}
		lagged, _ := solution.Autocovariances(periods)
		mean, covariance = mat.NewDense(periods*p, 1, nil), mat.NewDense(periods*p, periods*p, nil)
		for i := range periods * p {
			mean.Set(i, 0, solution.SteadyState[setup.Observables[i%p]])
			for j := range i + 1 {
				a, b := setup.Observables[i%p], setup.Observables[j%p]
				x := lagged[i/p-j/p].At(a, b)
				if i/p == j/p {
					x += c.MeasurementCovariance.At(a, b)
				}
				covariance.Set(i, j, x)
				covariance.Set(j, i, x)
			}
		}
		return mean, covariance
	}
}

// exactInformation is that of the joint normal density, by finite differences, in its two parts.
func exactInformation(t *testing.T, source string, periods int) (ofMeans, ofCovariances *mat.Dense) {
	start, at := direct(t, source, periods)
	_, covariance := at(start)
	var inverse mat.Dense
	if err := inverse.Inverse(covariance); err != nil {
		t.Fatal(err)
	}
	var means, covariances []*mat.Dense
	for j, x := range start {
		up, down := slices.Clone(start), slices.Clone(start)
		up[j], down[j] = x*(1+1e-5), x*(1-1e-5)
		m, c := at(up)
		lowM, lowC := at(down)
		m.Sub(m, lowM)
		c.Sub(c, lowC)
		m.Scale(1/(up[j]-down[j]), m)
		c.Scale(1/(up[j]-down[j]), c)
		c.Mul(&inverse, c)
		means, covariances = append(means, m), append(covariances, c)
	}
	ofMeans, ofCovariances = mat.NewDense(len(start), len(start), nil), mat.NewDense(len(start), len(start), nil)
	for i := range start {
		for j := range start {
			var both mat.Dense
			both.MulElem(covariances[i], covariances[j].T())
			ofCovariances.Set(i, j, mat.Sum(&both)/2)
			ofMeans.Set(i, j, mat.Inner(means[i].ColView(0), &inverse, means[j].ColView(0)))
		}
	}
	return ofMeans, ofCovariances
}

func TestInformationAgreesWithTheJointNormalDensity(t *testing.T) {
	const periods = 30
	// What one more period adds to the covariances' information is Whittle's figure.
	information, later := exactInformation(t, growth, periods)
	_, earlier := exactInformation(t, growth, periods-1)
	later.Sub(later, earlier)
	later.Scale(periods, later)
	information.Add(information, later)
	var variance mat.Dense
	if err := variance.Inverse(information); err != nil {
		t.Fatal(err)
	}
	for j, p := range run(t, growth, identify.Settings{Periods: periods}).Parameters {
		near(t, "standard error of "+p.Name, p.StandardError, math.Sqrt(variance.At(j, j)), 1e-5)
		near(t, "sensitivity of "+p.Name, p.Sensitivity, p.Value*math.Sqrt(information.At(j, j)), 1e-5)
	}
}

func TestLeavingASeriesOutEqualsNeverObservingIt(t *testing.T) {
	all := run(t, growth, identify.Settings{})
	source := strings.NewReplacer("varobs y c h", "varobs y h", "var c; stderr 0.002;", "").Replace(growth)
	for j, p := range run(t, source, identify.Settings{}).Parameters {
		near(t, p.Name, all.Observables[1].Growth[j], p.StandardError/all.Parameters[j].StandardError, 1e-6)
	}
	if lost := all.Observables[0].Growth[2]; !math.IsInf(lost, 1) {
		t.Errorf("without y, the error of its own measurement error grows by %g", lost)
	}
}
