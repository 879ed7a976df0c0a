package forecast_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"dsgo/data"
	"dsgo/estimate"
	"dsgo/internal/infer/infertest"
)

func predicted(t *testing.T, p *estimate.Posterior, r *estimate.Result, c estimate.ForecastChoices) *estimate.Forecast {
	t.Helper()
	f, err := estimate.Predict(t.Context(), p, r, c)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestForecastBandsAgreeWithNumericalIntegration(t *testing.T) {
	p, r := infertest.SmallModel{}.Load(t), infertest.SmallModel{}.Run(t, estimate.Settings{Seed: 1, Draws: 4000})
	fine := predicted(t, p, r, estimate.ForecastChoices{Draws: 4000, Threads: 1})
	g := infertest.NewGrid(infertest.ExactKernel(p), 0, 1)
	for _, h := range []int{1, 3, 12} {
		// The predictive distribution function, on a grid of values.
		const step, points = 0.05, 161
		below := make([]float64, points)
		for i := 0; i < len(g.Weight); i += 7 {
			power := math.Pow(g.Rho[i], float64(h))
			normal := distuv.Normal{Mu: power * infertest.Dozen[len(infertest.Dozen)-1],
				Sigma: g.Sigma[i] * math.Sqrt((1-power*power)/(1-g.Rho[i]*g.Rho[i]))}
			for k := range points - 1 {
				below[k] += g.Weight[i] * normal.CDF(-4+step*float64(k))
			}
			below[points-1] += g.Weight[i]
		}
		quantile := func(q float64) float64 {
			k, _ := slices.BinarySearch(below, q*below[points-1])
			return -4 + step*(float64(k)-(below[k]-q*below[points-1])/(below[k]-below[k-1]))
		}
		low, high := math.Inf(-1), math.Inf(1)
		for q := 0.02; q < 0.08; q += 0.0005 {
			if a, b := quantile(q), quantile(q+0.9); b-a < high-low {
				low, high = a, b
			}
		}
		for tolerance, y := range map[float64]estimate.ForecastPath{0.02: fine.Variables[0], 0.05: r.Forecast.Variables[0]} {
			infertest.Within(t, fmt.Sprint("the median at ", h), y.Median[h-1], quantile(0.5), tolerance)
			infertest.Within(t, fmt.Sprint("the low end at ", h), y.Low[h-1], low, tolerance)
			infertest.Within(t, fmt.Sprint("the high end at ", h), y.High[h-1], high, tolerance)
		}
	}
	if !reflect.DeepEqual(fine, predicted(t, p, r, estimate.ForecastChoices{Draws: 4000, Threads: 3})) {
		t.Error("the forecast depends on the threads")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := estimate.Predict(ctx, p, r, estimate.ForecastChoices{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled forecast gave %v", err)
	}
}

// A hidden state, a trend, measurement error and correlated shocks.
const raggedModel = `var %s; varexo e u; parameters rho;
model(linear); x = rho*x(-1) + e; a = 1 + x + 0.5*x(-1); b = 2 - x + u; end;
shocks; var e; stderr 0.5; var u; stderr 0.3; corr e, u = 0.4; var a; stderr 0.2; end;
estimated_params; rho, 0.8; end;
observation_trends; a (0.1); end;
varobs a b;`

// joint is the distribution of raggedModel's x, a, b, a's data, e and u over some periods, written out directly.
type joint struct {
	mean       *mat.VecDense
	covariance *mat.Dense
}

const jointPeriods = 9

func cellOf(series string, period int) int { return 6*period + strings.Index("xabAeu", series) }

func newJoint() joint {
	loadings, mean := mat.NewDense(6*jointPeriods, 1+3*jointPeriods, nil), mat.NewVecDense(6*jointPeriods, nil)
	before := make([]float64, 1+3*jointPeriods)
	before[0] = 0.5 / math.Sqrt(1-0.8*0.8)
	for t := range jointPeriods {
		row := func(series string) []float64 { return loadings.RawRowView(cellOf(series, t)) }
		row("e")[1+3*t], row("u")[1+3*t], row("u")[2+3*t] = 0.5, 0.3*0.4, 0.3*math.Sqrt(1-0.4*0.4)
		for k := range before {
			row("x")[k] = 0.8*before[k] + row("e")[k]
			row("a")[k], row("b")[k] = row("x")[k]+0.5*before[k], row("u")[k]-row("x")[k]
			row("A")[k] = row("a")[k]
		}
		row("A")[3+3*t], before = 0.2, row("x")
		mean.SetVec(cellOf("a", t), 1+0.1*float64(t+1))
		mean.SetVec(cellOf("A", t), 1+0.1*float64(t+1))
		mean.SetVec(cellOf("b", t), 2)
	}
	var covariance mat.Dense
	covariance.Mul(loadings, loadings.T())
	return joint{mean, &covariance}
}

func (j joint) observe(cell int, value float64) {
	column := mat.VecDenseCopyOf(j.covariance.ColView(cell))
	j.mean.AddScaledVec(j.mean, (value-j.mean.AtVec(cell))/column.AtVec(cell), column)
	j.covariance.RankOne(j.covariance, -1/column.AtVec(cell), column, column)
}

func (j joint) want(t *testing.T, f *estimate.Forecast, first int) {
	t.Helper()
	for _, path := range slices.Concat(f.Variables, f.Shocks) {
		for k := range f.Periods {
			cell, what := cellOf(path.Name, first+k), path.Name+" in "+f.Periods[k].Date
			half := distuv.UnitNormal.Quantile(0.95) * math.Sqrt(max(j.covariance.At(cell, cell), 0))
			infertest.Within(t, what, path.Median[k], j.mean.AtVec(cell), 1e-9)
			infertest.Within(t, "the band of "+what, (path.High[k]-path.Low[k])/2, half, 1e-6)
		}
	}
}

func TestRaggedEndsAndConditionsEqualDirectConditioning(t *testing.T) {
	none := math.NaN()
	a, b := []float64{1.2, 0.7, 1.9, 2.2, none, none}, []float64{2.1, 2.4, 1.3, 1.6, 1.9, 2.6}
	first, _ := data.ParseDate("2020Q3")
	// It revises 2020Q3, and its empty last row is no period.
	newer, err := data.New([]data.Date{first, first.Add(1), first.Add(2), first.Add(3), first.Add(4)}, []string{"b", "a"},
		[][]float64{append(b[2:], none), append(a[2:], none)})
	if err != nil {
		t.Fatal(err)
	}
	for _, order := range []string{"x a b", "b x a"} {
		p := infertest.LoadText(t, fmt.Sprintf(raggedModel, order), "date,a,b\n2020Q1,1.2,2.1\n2020Q2,0.7,2.4\n2020Q3,1.5,1.3\n")
		r, err := estimate.Run(t.Context(), p, estimate.Settings{SkipModeSearch: true})
		if err != nil {
			t.Fatal(err)
		}
		given := func() joint {
			j := newJoint()
			for k := range b {
				if j.observe(cellOf("b", k), b[k]); k < 4 {
					j.observe(cellOf("A", k), a[k])
				}
			}
			return j
		}
		c := estimate.ForecastChoices{Data: newer, Periods: 3}
		f := predicted(t, p, r, c)
		if f.Nowcasts != 2 || f.Periods[0].Date != "2021Q1" || len(f.Periods) != 5 || !slices.Contains(f.Notes, "they revise values of a") {
			t.Fatalf("got %+v", f)
		}
		given().want(t, f, 4)

		// Through all shocks, conditions are observations that tell nothing of the past: the past keeps its distribution.
		c.Conditions = []estimate.Condition{{Variable: "b", Values: []float64{none, 3}}}
		j, future := given(), newJoint()
		for k := range 6 {
			future.observe(cellOf("x", k), 0)
			future.observe(cellOf("u", k), 0)
		}
		cell := cellOf("b", 7)
		gain := mat.VecDenseCopyOf(future.covariance.ColView(cell))
		gain.ScaleVec(1/gain.AtVec(cell), gain)
		j.move(gain, cell, 3)
		j.want(t, predicted(t, p, r, c), 4)

		// Through u alone, which moves b one for one, nothing else changes.
		c.Shocks = []string{"u"}
		j, gain = given(), mat.NewVecDense(6*jointPeriods, nil)
		gain.SetVec(cell, 1)
		gain.SetVec(cellOf("u", 7), 1)
		j.move(gain, cell, 3)
		j.want(t, predicted(t, p, r, c), 4)
	}
}

// move adds to every cell its gain times what one cell lacks of a value.
func (j joint) move(gain *mat.VecDense, cell int, value float64) {
	n := gain.Len()
	step := mat.NewDense(n, n, nil)
	for i := range n {
		step.Set(i, i, 1)
		step.Set(i, cell, step.At(i, cell)-gain.AtVec(i))
	}
	j.mean.AddScaledVec(j.mean, value-j.mean.AtVec(cell), gain)
	j.covariance.Product(step, mat.DenseCopyOf(j.covariance), step.T())
}

func TestForecastsKeepTheDataUnits(t *testing.T) {
	const priors = "shocks; var e; stderr 0.1; end; estimated_params; rho, 0.5; end; varobs y;"
	newer, _ := data.New(nil, []string{"y"}, [][]float64{{2, 3, 4, 6}})
	for name, c := range map[string]struct {
		model    string
		want, sd float64 // two periods after the 6
	}{
		"loglinear": {"model; log(y/2) = rho*log(y(-1)/2) + e; end; initval; y = 2; end;" + priors + "estimation(loglinear);",
			math.Log(2) + math.Log(3)/4, 0.1 * math.Sqrt(1.25)},
		// The mean, 3, and the trend's centre, the second period, stay those of the estimation.
		"prefilter": {"model; y = rho*y(-1) + e; end; observation_trends; y (0.5); end;" + priors + "estimation(prefilter=1);",
			3 + 4*0.5 + (6-3-2*0.5)/4, 0.1 * math.Sqrt(1.25)},
		"unit root": {"model(linear); y = y(-1) + 2*rho*e; end;" + priors + "estimation(diffuse_filter);", 6, 0.1 * math.Sqrt2},
		"no state":  {"model(linear); y = rho + e; end;" + priors, 0.5, 0.1},
	} {
		p := infertest.LoadText(t, "var y; varexo e; parameters rho; rho = 0.5;"+c.model, "y\n2\n3\n4\n")
		r, err := estimate.Run(t.Context(), p, estimate.Settings{SkipModeSearch: true})
		if err != nil {
			t.Fatal(name, err)
		}
		y := predicted(t, p, r, estimate.ForecastChoices{Data: newer}).Variables[0]
		infertest.Within(t, name, y.Median[1], c.want, 1e-9)
		infertest.Within(t, name+": the band", y.High[1]-y.Median[1], c.sd*distuv.UnitNormal.Quantile(0.95), 1e-9)
	}
}

// BenchmarkForecast is what the forecast adds to an estimation of HUBERT3.
func BenchmarkForecast(b *testing.B) {
	p, mode := infertest.Hubert3AtMode(b)
	r := &estimate.Result{Modes: []estimate.Mode{{At: mode}}, Parameters: make([]estimate.Parameter, len(mode)),
		Chains: make([]estimate.Chain, 1)}
	for i := range 400 {
		draw := slices.Clone(mode)
		draw[0] *= 1 + float64(i)/4000
		r.Chains[0].Draws = append(r.Chains[0].Draws, draw)
	}
	for b.Loop() {
		if _, err := estimate.Predict(b.Context(), p, r, estimate.ForecastChoices{Threads: 1}); err != nil {
			b.Fatal(err)
		}
	}
}
