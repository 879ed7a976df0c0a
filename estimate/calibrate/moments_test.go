package calibrate_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"dsgo/estimate/calibrate"
)

// autoregression has x, a level y = 3 exp(x), and z, which is x a period late plus noise.
const autoregression = `var x y z; varexo e u; parameters rho load;
rho = 0.5; load = 1;
model; x = rho*x(-1) + e; y = 3*exp(x); z = load*x(-1) + u; end;
initval; y = 3; end;
shocks; var e; stderr 0.01; var u; stderr 0.02; end;
`

func TestStatisticsHaveTheirClosedForms(t *testing.T) {
	const rho, variance = 0.5, 1e-4 / 0.75
	want := map[string]float64{
		"std(x)":               math.Sqrt(variance),
		"std(y)":               3 * math.Sqrt(variance),
		"var(100*log(y))":      1e4 * variance,
		"var(diff(log(y)))":    2 * (1 - rho) * variance,
		"autocorr(y, 3)":       rho * rho * rho,
		"cov(z, x(-1))":        variance,
		"cov(z, x(+1))":        rho * rho * variance,
		"corr(x, z)":           rho * math.Sqrt(variance/(variance+4e-4)),
		"irf(y, e, 3)":         0.03 * rho * rho,
		"irf(x(+1) - z, e, 1)": 0.01 * rho,
		"irf(diff(x), e, 1)":   0.01,
		"std(y)/mean(y)":       math.Sqrt(variance),
		"stderr_u/stderr_e":    2,
	}
	for left, x := range want {
		r := solve(t, pose(autoregression, "free rho; rho = 0.5; "+left+" = 1 weight 1e-40"))
		near(t, left, r.Targets[1].Model, x, 1e-10*x)
	}
}

func TestLoglinearLeavesTargetsInLevels(t *testing.T) {
	mod := "var y; varexo e; parameters rho; rho = 0; model; y = 3*exp(e)*(y(-1)/3)^rho; end; initval; y = 3; end;" +
		"shocks; var e = 1; end; stoch_simul(order=1, loglinear);"
	wantValues(t, solve(t, pose(mod, "std(log(y)) = 0.02; free stderr_e")), 1e-10, 0.02)
}

func TestExactMomentsReturnTheirParameters(t *testing.T) {
	// rho = 0.8, load = 0.5, deviations 0.03 and 0.04, correlation 0.25; so x has the variance 0.0025.
	r := solve(t, pose(autoregression, `free rho load stderr_e stderr_u corr_e_u
std(x) = 0.05; autocorr(x) = 0.8; autocorr(x, 2) = 0.64
var(z) = 0.25*0.0025 + 0.0016
cov(z, x) = 0.5*0.8*0.0025 + 0.25*0.03*0.04
irf(z, e, 2) = 0.5*0.03`))
	wantValues(t, r, 1e-8, 0.8, 0.5, 0.03, 0.04, 0.25)
}

func TestSimulatedMomentsReturnTheirParameters(t *testing.T) {
	const rho, load, sdE, sdU = 0.8, 0.5, 0.03, 0.04
	random, csv, x := rand.New(rand.NewPCG(1, 2)), &strings.Builder{}, 0.0
	csv.WriteString("y,z\n")
	for range 20_000 {
		z := load*x + sdU*random.NormFloat64()
		x = rho*x + sdE*random.NormFloat64()
		fmt.Fprintf(csv, "%.6f,%.6f\n", 3*math.Exp(x), z)
	}
	r := solve(t, pose(autoregression, `free rho load stderr_e stderr_u
std(hp(log(y))) = data; autocorr(log(y)) = data; std(diff(log(y))) = data
std(z) = data; corr(z, log(y(-1))) = data; corr(hp(z), hp(log(y))) = data`, csv.String()))
	for j, want := range []float64{rho, load, sdE, sdU} {
		near(t, r.Unknowns[j].Name, r.Unknowns[j].Value, want, 0.03*want) // some three standard errors
	}
}

func TestValuesInTheData(t *testing.T) {
	const csv = "date,x,y,GDP\n2000Q1,1,2,10\n2000Q2,3,4,\n2000Q3,2,8,30\n2000Q4,6,6,20\n"
	for target, want := range map[string]float64{
		"x/y = data":             (0.5 + 0.75 + 0.25 + 1) / 4,
		"mean(x)/mean(y) = data": 0.6,
		"var(x) = data":          14.0 / 3,
		"y = 4*data(GDP)":        80,
		"y = data(std(GDP)/y)":   2,
		"diff(y) = data":         4.0 / 3,
		"cov(y, x(-1)) = data":   2,
	} {
		r := solve(t, pose(autoregression, "free rho; rho = 0.5; "+target+" weight 1e-40", csv))
		near(t, target, r.Targets[1].Wanted, want, 1e-12)
	}
	for target, want := range map[string]string{
		"std(z) = data":            `"z"`,
		"y = data(std(hp(GDP)))":   "the data lack 2000Q2",
		"y = data(log(x - 2))":     "NaN in 2000Q1",
		"autocorr(y, 3) = data":    "too few",
		"irf(y, e, 1) = data":      "no impulse responses",
		"y = data(data(std(GDP)))": "cannot stand inside",
	} {
		_, err := calibrate.Solve(t.Context(), pose(autoregression, "free rho; "+target, csv))
		wantText(t, fmt.Sprint(err), want)
	}
}

func TestDataComeFromTheEstimationAndKeepItsSample(t *testing.T) {
	p := pose(autoregression+"varobs x; estimated_params; rho, 0.5; end; estimation(datafile='d.csv', first_obs=2);",
		"var(x) = data; free stderr_e", "x\n100\n1\n2\n3\n")
	p.Input.Data = ""
	wantValues(t, solve(t, p), 1e-9, math.Sqrt(0.75))
}
