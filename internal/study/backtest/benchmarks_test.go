package backtest

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// simulate gives y(t) = 1 + 0.6 y(t-1) + second y(t-2) + 0.5 z(t-1) + e(t), and the white noise z.
func simulate(periods int, second float64) (y, z []float64) {
	random := rand.New(rand.NewPCG(3, 4))
	y, z = []float64{0, 0}, []float64{0, 0}
	for t := 2; t < periods; t++ {
		y, z = append(y, 1+0.6*y[t-1]+second*y[t-2]+0.5*z[t-1]+random.NormFloat64()), append(z, random.NormFloat64())
	}
	return y, z
}

func firstOrder(y []float64) (constant, slope, variance float64) {
	constant, slope = stat.LinearRegression(y[:len(y)-1], y[1:], nil, false)
	for i, next := range y[1:] {
		residual := next - constant - slope*y[i]
		variance += residual * residual / float64(len(y)-3)
	}
	return constant, slope, variance
}

func wantNormal(t *testing.T, what string, got normal, mean, variance float64) {
	t.Helper()
	if !(math.Abs(got.mean-mean) < 1e-9 && math.Abs(got.sd*got.sd-variance) < 1e-9) {
		t.Errorf("%s: got %v, want a mean of %v and a variance of %v", what, got, mean, variance)
	}
}

func TestAutoregression(t *testing.T) {
	y, _ := simulate(200, 0)
	constant, slope, variance := firstOrder(y)
	next, after := constant+slope*y[199], constant+slope*(constant+slope*y[199])
	got := benchmark(fitAR, [][]float64{y}, 2)
	wantNormal(t, "one ahead", got[0], next, variance)
	wantNormal(t, "two ahead", got[1], after, variance*(1+slope*slope))
	wantNormal(t, "after a gap", benchmark(fitAR, [][]float64{append(y, math.NaN())}, 1)[0], after, variance*(1+slope*slope))

	if y, _ = simulate(200, -0.5); fitAR([][]float64{y}).lags != 2 {
		t.Error("the second lag was not found")
	}
	for _, short := range [][]float64{{1, 2, 4}, {3, 3, 3, 3, 3, 3}, {math.NaN(), 1}} {
		if got := benchmark(fitAR, [][]float64{short}, 1); !math.IsNaN(got[0].mean) {
			t.Errorf("%v gives %v", short, got)
		}
	}
}

func TestAYearlySeriesWalksByYears(t *testing.T) {
	gap := math.NaN()
	got := benchmark(fitRandomWalk, [][]float64{{gap, 1, gap, gap, gap, 4, gap, gap, gap, 3, gap}}, 7)
	wantNormal(t, "the next year", got[2], 3, 5)
	wantNormal(t, "the year after", got[6], 3, 10)
	if !math.IsNaN(got[0].mean + got[3].mean) {
		t.Errorf("other quarters have forecasts: %v", got)
	}
}

// The first equation's posterior mean, from the normal equations with the prior's precision added.
func TestVARIsThePosteriorMean(t *testing.T) {
	y, z := simulate(60, 0)
	series := [][]float64{y, z}
	regressors := func(at int) *mat.VecDense {
		x := []float64{1}
		for l := 1; l <= 4; l++ {
			x = append(x, y[at-l], z[at-l])
		}
		return mat.NewVecDense(9, x)
	}
	precision, moments := mat.NewDense(9, 9, nil), mat.NewVecDense(9, nil)
	for j, s := range series {
		_, slope, variance := firstOrder(s)
		for l := range 4 {
			precision.Set(1+2*l+j, 1+2*l+j, variance*float64((l+1)*(l+1))/0.04)
		}
		if j == 0 {
			moments.SetVec(1, precision.At(1, 1)*slope)
		}
	}
	for at := 4; at < 60; at++ {
		precision.RankOne(precision, 1, regressors(at), regressors(at))
		moments.AddScaledVec(moments, y[at], regressors(at))
	}
	var slopes mat.VecDense
	if err := slopes.SolveVec(precision, moments); err != nil {
		t.Fatal(err)
	}
	if got, want := benchmark(fitVAR, series, 1)[0].mean, mat.Dot(&slopes, regressors(60)); !(math.Abs(got-want) < 1e-9) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// With y(t) = z(t-1) + e(t) and a correlation of 0.6 between the errors, the last y tells of the last z, which is missing.
func TestVARUsesARaggedEdge(t *testing.T) {
	a := autoregression{1, []float64{0, 0}, mat.NewDense(2, 2, []float64{0, 1, 0, 0}), mat.NewDense(2, 2, []float64{1, 0.6, 0.6, 1})}
	got := a.forecast([][]float64{{0, 3}, {1, math.NaN()}}, 1)
	wantNormal(t, "y", got[0], 0.6*(3-1), 1+1-0.36)
}
