package forecast_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"dsgo/data"
	"dsgo/estimate"
	"dsgo/internal/infer/infertest"
)

var (
	none = math.NaN()
	z95  = distuv.UnitNormal.Quantile(0.95)

	// The data of raggedModel from 2020Q1: a has a gap, and ends early.
	raggedA, raggedB = []float64{1.2, 0.7, none, 2.2, none}, []float64{2.1, 2.4, 1.3, 1.6, 1.9}
)

func atStart(t *testing.T, model, table string) (*estimate.Posterior, *estimate.Result) {
	t.Helper()
	p := infertest.LoadText(t, model, table)
	r, err := estimate.Run(t.Context(), p, estimate.Settings{SkipModeSearch: true, SkipSampling: true})
	if err != nil {
		t.Fatal(err)
	}
	return p, r
}

func raggedRun(t *testing.T, more string) (*estimate.Posterior, *estimate.Result) {
	return atStart(t, fmt.Sprintf(raggedModel, "x a b")+more,
		"date,a,b\n2020Q1,1.2,2.1\n2020Q2,0.7,2.4\n2020Q3,,1.3\n2020Q4,2.2,1.6\n2021Q1,,1.9\n")
}

func jointGiven(a, b []float64) joint {
	j := newJoint()
	for k := range b {
		for series, x := range map[string]float64{"A": a[k], "b": b[k]} {
			if !math.IsNaN(x) {
				j.observe(cellOf(series, k), x)
			}
		}
	}
	return j
}

// sumOf has the weight w on each cell, which is written as a series and a period: "x3".
func sumOf(w float64, cells ...string) *mat.VecDense {
	weights := mat.NewVecDense(6*jointPeriods, nil)
	for _, c := range cells {
		weights.SetVec(cellOf(c[:1], int(c[1]-'0')), w)
	}
	return weights
}

func (j joint) of(weights *mat.VecDense) (mean, sd float64) {
	return mat.Dot(weights, j.mean), math.Sqrt(max(mat.Inner(weights, j.covariance, weights), 0))
}

func (j joint) wantSum(t *testing.T, path estimate.ForecastPath, period int, weights *mat.VecDense) {
	t.Helper()
	mean, sd := j.of(weights)
	infertest.Within(t, fmt.Sprint(path.Name, " in ", period), path.Median[period], mean, 1e-9)
	infertest.Within(t, fmt.Sprint("the band of ", path.Name, " in ", period), path.High[period]-path.Median[period], z95*sd, 1e-6)
}

func TestFormulasEqualDirectConditioning(t *testing.T) {
	p, r := raggedRun(t, "\n// dsgo: show let total = cumsum(x, 2020Q1)\n// dsgo: show annual \"A, %\" = sum(a, 4)\n// dsgo: show bad = xx\n")
	f := predicted(t, p, r, estimate.ForecastChoices{Periods: 4, EqualTailed: true, ByYear: []string{"b"},
		Show: []string{"level = total * rho", "year = yearly(x) - lag(yearly(x))", "index = 100 * exp(total)", "square = (x - 0.3)^2"}})
	if len(f.Formulas) != 5 || f.Nowcasts != 1 || len(f.Warnings) != 2 || !strings.Contains(f.Warnings[1].Message, ".mod:9 is left out") {
		t.Fatalf("%d formulas, warnings %+v", len(f.Formulas), f.Warnings)
	}
	annual, level, year, index, square := f.Formulas[0], f.Formulas[1], f.Formulas[2], f.Formulas[3], f.Formulas[4]
	j := jointGiven(raggedA, raggedB)
	// Where a was published it counts with its measurement error, and in its gap without.
	j.wantSum(t, annual, 0, sumOf(1, "A1", "a2", "A3", "a4"))
	j.wantSum(t, annual, 2, sumOf(1, "A3", "a4", "a5", "a6"))
	mean, _ := j.of(sumOf(1, "A0", "A1", "a2", "A3"))
	infertest.Within(t, "the past", annual.Past[3], mean, 1e-9)
	j.wantSum(t, level, 4, sumOf(0.8, "x1", "x2", "x3", "x4", "x5", "x6", "x7", "x8"))
	j.wantSum(t, f.Years[0], 3, sumOf(0.25, "b4", "b5", "b6", "b7"))
	if !math.IsNaN(year.Median[2]) || year.Dates[4+3].Date != "2021" || year.Dates[4+2].Date != "" {
		t.Errorf("a year stands in its last quarter: %+v", year)
	}

	// The exponential of a normal sum is lognormal.
	mean, sd := j.of(sumOf(1, "x1", "x2", "x3", "x4", "x5", "x6"))
	for z, got := range map[float64]float64{0: index.Median[2], -z95: index.Low[2], z95: index.High[2]} {
		infertest.Within(t, "the log of the index", math.Log(got/100), mean+z*sd, 0.03*sd)
	}
	mean, sd = j.of(sumOf(1, "x8"))
	for share, got := range map[float64]float64{0.5: square.Median[4], 0.05: square.Low[4], 0.95: square.High[4]} {
		x := distuv.Normal{Mu: mean - 0.3, Sigma: sd}
		infertest.Within(t, "the share below a quantile of the square", x.CDF(math.Sqrt(got))-x.CDF(-math.Sqrt(got)), share, 0.025)
	}
}

func TestAFormulasDataRestOnPublishedValuesAlone(t *testing.T) {
	p, r := raggedRun(t, "")
	f := predicted(t, p, r, estimate.ForecastChoices{Show: []string{"two = sum(a, 2)", `last = yearly(a, "last")`}})
	if got := fmt.Sprintf("%.1f %.1f", f.Formulas[0].Data, f.Formulas[1].Data); got != "[NaN 1.9 NaN NaN NaN] [NaN NaN NaN 2.2 NaN]" {
		t.Error(got)
	}
}

func TestAPastThatIsUncertainIsJointWithTheFuture(t *testing.T) {
	p, r := raggedRun(t, "")
	f := predicted(t, p, r, estimate.ForecastChoices{Periods: 4, Show: []string{"change = diff(x, 6)"}})
	weights := sumOf(1, "x7")
	weights.SubVec(weights, sumOf(1, "x1"))
	j := jointGiven(raggedA, raggedB)
	j.wantSum(t, f.Formulas[0], 3, weights)
	j.want(t, f, 4) // the filter that carries the past leaves the variables as they were
}

// shift moves the cells along a direction until a weighted sum of them has a value.
func (j joint) shift(direction, weights *mat.VecDense, value float64) {
	n, effect := direction.Len(), mat.Dot(weights, direction)
	step := mat.NewDense(n, n, nil)
	for i := range n {
		step.Set(i, i, 1)
	}
	step.RankOne(step, -1/effect, direction, weights)
	j.mean.AddScaledVec(j.mean, (value-mat.Dot(weights, j.mean))/effect, direction)
	j.covariance.Product(step, mat.DenseCopyOf(j.covariance), step.T())
}

// responseTo is the effect on every cell of a unit of e in one period.
func responseTo(period int) *mat.VecDense {
	response := sumOf(1, fmt.Sprint("e", period))
	for k, x, before := period, 1.0, 0.0; k < jointPeriods; k, x, before = k+1, 0.8*x, x {
		for series, effect := range map[string]float64{"x": x, "a": x + before/2, "A": x + before/2, "b": -x} {
			response.SetVec(cellOf(series, k), effect)
		}
	}
	return response
}

func TestPairedConditionsEqualDirectConditioning(t *testing.T) {
	p, r := raggedRun(t, "")
	forecast := func(conditions ...estimate.Condition) *estimate.Forecast {
		return predicted(t, p, r, estimate.ForecastChoices{Periods: 4, Conditions: conditions, EqualTailed: true,
			Show: []string{"annual = sum(a, 4)", "year = yearly(x)", "index = exp(sum(a, 4))"}})
	}
	// e moves in the condition's period alone, and u meets the other condition whatever e does.
	j := jointGiven(raggedA, raggedB)
	j.shift(responseTo(6), sumOf(1, "x6"), 1)
	j.shift(sumOf(1, "u7", "b7"), sumOf(1, "b7"), 3)
	both := forecast(estimate.Condition{Variable: "x", From: "2021Q3", Values: []float64{1}, Shock: "e"},
		estimate.Condition{Variable: "b", From: "2021Q4", Values: []float64{3}})
	j.want(t, both, 4)
	free, _ := jointGiven(raggedA, raggedB).of(sumOf(1, "x6"))
	infertest.Within(t, "the difference", both.Variables[1].Difference.Median[3], 1.3*(1-free), 1e-9)

	j = jointGiven(raggedA, raggedB)
	j.shift(responseTo(5), sumOf(1, "e5"), 0.7)
	j.want(t, forecast(estimate.Condition{Variable: "e", Values: []float64{0.7}}), 4)

	// A condition on a rising function of a sum is one on the sum.
	j = jointGiven(raggedA, raggedB)
	j.shift(responseTo(5), sumOf(1, "a2", "A3", "a4", "a5"), 7)
	j.want(t, forecast(estimate.Condition{Variable: "annual", Values: []float64{7}, Shock: "e"}), 4)
	curved := forecast(estimate.Condition{Variable: "index", Values: []float64{math.Exp(7)}, Shock: "e"})
	mean, _ := j.of(sumOf(1, "x8"))
	infertest.Within(t, "x under a condition that is not linear", curved.Variables[0].Median[4], mean, 1e-6)

	// Over a year, the shock moves in each quarter after the data, by how much it matters there.
	j, direction, year := jointGiven(raggedA, raggedB), sumOf(0), sumOf(0.25, "x4", "x5", "x6", "x7")
	for k := 5; k <= 7; k++ {
		direction.AddScaledVec(direction, mat.Dot(year, responseTo(k)), responseTo(k))
	}
	j.shift(direction, year, 1)
	j.want(t, forecast(estimate.Condition{Variable: "year", From: "2021", Values: []float64{1}, Shock: "e"}), 4)
}

const forwardModel = `var g p r; varexo e u; parameters rho;
model(linear); g = rho*g(-1) + e; p = 0.9*p(+1) + g; r = p + u; end;
shocks; var e; stderr 0.5; var u; stderr 0.2; end;
estimated_params; rho, 0.5; end; varobs g r;`

const forwardData = "date,g,r\n2020Q1,0.3,0.5\n2020Q2,0.1,0.3\n2020Q3,0.8,1.4\n"

func TestAToleranceIsAnObservationWithThatError(t *testing.T) {
	p, r := atStart(t, forwardModel, forwardData)
	for _, shock := range []string{"", "e"} {
		g := predicted(t, p, r, estimate.ForecastChoices{Conditions: []estimate.Condition{
			{Variable: "g", Values: []float64{1}, Tolerance: 0.25, Shock: shock}}}).Variables[0]
		const gain = 0.25 / (0.25 + 0.0625)
		infertest.Within(t, "g", g.Median[0], 0.4+gain*0.6, 1e-9)
		infertest.Within(t, "its band", g.High[0]-g.Median[0], z95*0.5*math.Sqrt(1-gain), 1e-6)
	}
}

// p is the discounted sum of the g that is expected, so a surprise in e moves it by 1/(1 - 0.45), and news of one by 0.9^k of that.
func TestAnnouncementsAndSurprisesMix(t *testing.T) {
	p, r := atStart(t, forwardModel, forwardData)
	announced := estimate.Condition{Variable: "g", From: "2021Q2", Values: []float64{1}, Shock: "e", Announced: true}
	surprise, unpaired, fixed := announced, announced, announced
	surprise.Announced, unpaired.Shock = false, ""
	fixed.Variable, fixed.Values = "e", []float64{0.9}
	rate := estimate.Condition{Variable: "r", Values: []float64{0.5, 0.6}, Shock: "u"}
	f := predicted(t, p, r, estimate.ForecastChoices{Periods: 4, Conditions: []estimate.Condition{rate},
		Scenarios: []estimate.ForecastScenario{
			{Name: "announced", Conditions: []estimate.Condition{announced}},
			{Name: "surprise", Conditions: []estimate.Condition{surprise}},
			{Name: "fixed", Conditions: []estimate.Condition{fixed}},
			{Name: "unpaired", Conditions: []estimate.Condition{unpaired}},
		}})
	const k = 1 / 0.55
	baseline := []float64{0.4 * k, 0.2 * k, 0.1 * k, 0.05 * k}
	spread := []float64{0.5, 0.25, 0.125} // g in 2021Q2 by e in each period, up to a factor
	slices.Reverse(spread)
	floats.Scale(0.9/(0.25*0.125+0.5*0.25+0.5), spread)
	for i, effect := range [][]float64{
		{0.81 * 0.9 * k, 0.9 * 0.9 * k, 0.9 * k, 0.45 * k},
		{0, 0, 0.9 * k, 0.45 * k},
		{0.81 * 0.9 * k, 0.9 * 0.9 * k, 0.9 * k, 0.45 * k},
		{(spread[0] + 0.9*spread[1] + 0.81*spread[2]) * k},
	} {
		s := f.Scenarios[i]
		for h, want := range effect {
			infertest.Within(t, s.Name+": the baseline", f.Variables[1].Median[h], baseline[h], 1e-9)
			infertest.Within(t, s.Name+": p", s.Variables[1].Median[h], baseline[h]+want, 1e-9)
			infertest.Within(t, s.Name+": the difference", s.Variables[1].Difference.Median[h], want, 1e-9)
		}
		infertest.Within(t, s.Name+": u", s.Shocks[1].Median[0], 0.5-baseline[0]-effect[0], 1e-9)
		if price := s.Variables[1]; i < 3 { // an announcement tells nothing of the surprises before it
			infertest.Within(t, s.Name+": the band of p", price.High[1]-price.Median[1], z95*k*0.5*math.Sqrt(1.25), 1e-6)
		}
	}
	price := f.Scenarios[0].Variables[1]
	infertest.Within(t, "the band of p where g is fixed", price.High[2]-price.Low[2], 0, 1e-6)
}

func TestAnnouncementsAreInLogsUnderLoglinear(t *testing.T) {
	p, r := atStart(t, `var g p; varexo e; parameters b; b = 0.9; model; log(g/2) = e; log(p/5) = b*log(p(+1)/5) + log(g/2); end;
		initval; g = 2; p = 5; end; shocks; var e; stderr 0.1; end; estimated_params; b, 0.9; end; varobs g; estimation(loglinear);`, "g\n2\n3\n")
	f := predicted(t, p, r, estimate.ForecastChoices{Conditions: []estimate.Condition{
		{Variable: "g", Values: []float64{none, math.Log(2) + 0.1}, Shock: "e", Announced: true}}})
	infertest.Within(t, "p", f.Variables[1].Median[0], math.Log(5)+0.09, 1e-9)
}

func TestConditionsThatCannotBeMetAreNamed(t *testing.T) {
	p, r := atStart(t, forwardModel, forwardData)
	one := []float64{1}
	for want, conditions := range map[string][]estimate.Condition{
		"u cannot meet the conditions on g in 2020Q4": {{Variable: "g", Values: one, Shock: "u"}},
		"already decide p in 2020Q4":                  {{Variable: "g", Values: one, Shock: "e"}, {Variable: "p", Values: one, Shock: "e"}},
		"no chosen shock moves p in 2020Q4":           {{Variable: "g", Values: one, Shock: "e"}, {Variable: "p", Values: one}},
		"no chosen shock moves g in 2020Q4":           {{Variable: "e", Values: one}, {Variable: "g", Values: one}},
		"no chosen shock moves old in 2020Q4":         {{Variable: "old", Values: one}},
		"cannot share their shocks":                   {{Variable: "g", Values: one, Announced: true}, {Variable: "r", Values: one}},
		"e is a shock":                                {{Variable: "e", Values: one, Shock: "u"}},
		"can run from 2020 to":                        {{Variable: "year", From: "2021Q4", Values: one}},
		"show a formula with yearly":                  {{Variable: "g", From: "2021", Values: one}},
		"no path was found on which size in 2020Q4":   {{Variable: "size", Values: []float64{-1}, Shock: "e"}},
	} {
		_, err := estimate.Predict(t.Context(), p, r, estimate.ForecastChoices{Conditions: conditions,
			Show: []string{"old = lag(g)", "year = yearly(g)", "size = 1 + g^2"}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func tableFrom(t *testing.T, first string, a, b []float64) *data.Table {
	t.Helper()
	date, _ := data.ParseDate(first)
	var dates []data.Date
	for k := range a {
		dates = append(dates, date.Add(k))
	}
	table, err := data.New(dates, []string{"a", "b"}, [][]float64{a, b})
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func TestARevisionEqualsDirectConditioning(t *testing.T) {
	p, r := raggedRun(t, "")
	newA, newB := []float64{1.2, 0.9, none, 2.2, 1.1, none}, []float64{2.1, 2.4, 1.3, 1.5, 1.9, 2.8}
	olderA, olderB := []float64{1.2, 0.6, none, none}, []float64{2.1, 2.4, 1.3, 1.7}
	for _, c := range []struct {
		older *data.Table
		a, b  []float64
	}{{nil, raggedA, raggedB}, {tableFrom(t, "2020Q1", olderA, olderB), olderA, olderB}} {
		revision, err := estimate.Revise(t.Context(), p, r, c.older,
			estimate.ForecastChoices{Data: tableFrom(t, "2020Q1", newA, newB), Periods: 3,
				Show: []string{"annual = sum(b, 4)", "index = exp(sum(b, 4))"}})
		if err != nil {
			t.Fatal(err)
		}
		// revised has the new values of a series where there were old ones, and filled has the expected ones in the rest.
		revised := func(old, now []float64) (values []float64) {
			for k, x := range old {
				values = append(values, now[k]+x-x)
			}
			return values
		}
		before, between, after := jointGiven(c.a, c.b), jointGiven(revised(c.a, newA), revised(c.b, newB)), jointGiven(newA, newB)
		expectedA := slices.Clone(newA)
		for k, x := range newA {
			if !math.IsNaN(x) {
				expectedA[k] = between.mean.AtVec(cellOf("A", k))
			}
		}
		for change, weights := range map[int]*mat.VecDense{0: sumOf(1, "x6"), 3: sumOf(1, "b3", "b4", "b5", "b6")} {
			got, mean := slices.Concat(revision.Variables, revision.Formulas)[change], func(j joint) float64 { return mat.Dot(weights, j.mean) }
			infertest.Within(t, "old", got.Old[1], mean(before), 1e-9)
			infertest.Within(t, "new", got.New[1], mean(after), 1e-9)
			infertest.Within(t, "a's revisions", got.Revisions[0][1], mean(jointGiven(revised(c.a, newA), c.b))-mean(before), 1e-9)
			infertest.Within(t, "b's news", got.News[1][1], mean(jointGiven(expectedA, newB))-mean(between), 1e-9)
		}
		for _, got := range slices.Concat(revision.Variables, revision.Formulas) {
			for k := range got.New {
				sum := got.News[0][k] + got.News[1][k] + got.Revisions[0][k] + got.Revisions[1][k]
				infertest.Within(t, "the parts of "+got.Name, sum, got.New[k]-got.Old[k], 1e-9*max(1, got.New[k]))
			}
		}
		infertest.Within(t, "the index", math.Log(revision.Formulas[1].New[1]), revision.Formulas[0].New[1], 1e-9)
	}
}

// An error that is correlated with a published one is partly known before its own series comes in.
func TestARevisionsPartsSumWithCorrelatedErrors(t *testing.T) {
	p, r := raggedRun(t, "shocks; var b; stderr 0.3; corr a, b = 0.6; end;")
	revision, err := estimate.Revise(t.Context(), p, r, nil,
		estimate.ForecastChoices{Data: tableFrom(t, "2021Q1", []float64{1.1, 2}, []float64{1.7, 2.8})})
	if err != nil {
		t.Fatal(err)
	}
	for _, got := range revision.Variables {
		infertest.Within(t, got.Name, got.News[0][0]+got.News[1][0]+got.Revisions[1][0], got.New[0]-got.Old[0], 1e-9)
	}
}
