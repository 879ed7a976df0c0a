package main

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// A noisy autoregression about a mean with a normal prior, so that the data and the mean are jointly normal.
const noisyMeanModel = `var x y; varexo e; parameters mu; mu = 0;
	model; x = 0.7*x(-1) + e; y = mu + x; end;
	shocks; var e = 1; var y = 0.25; end; varobs y;
	estimated_params; mu, normal_pdf, 0, 2; end;
	estimation(datafile='y.csv');`

// givenTheData is the distribution of y in a later period, or for period -1 of the mean, by direct conditioning.
func givenTheData(y []float64, period int) (mean, variance float64) {
	covariance := func(s, t int) float64 {
		if s < 0 || t < 0 {
			return 4
		} else if s == t {
			return 4 + 1/0.51 + 0.25
		}
		return 4 + math.Pow(0.7, math.Abs(float64(s-t)))/0.51
	}
	var seen []int
	for t, x := range y {
		if !math.IsNaN(x) {
			seen = append(seen, t)
		}
	}
	n := len(seen)
	within, with, values := mat.NewDense(n, n, nil), mat.NewVecDense(n, nil), mat.NewVecDense(n, nil)
	for i, s := range seen {
		with.SetVec(i, covariance(s, period))
		values.SetVec(i, y[s])
		for j, t := range seen {
			within.Set(i, j, covariance(s, t))
		}
	}
	var weights mat.VecDense
	_ = weights.SolveVec(within, with) // it is positive definite
	return mat.Dot(&weights, values), covariance(period, period) - mat.Dot(&weights, with)
}

// noisyMeanData has a gap, and a higher mean from 2003 on, which a forecast that looked ahead would betray.
func noisyMeanData(periods int) (y []float64) {
	random, x := rand.New(rand.NewPCG(5, 6)), 0.0
	for t := range periods {
		x = 0.7*x + random.NormFloat64()
		y = append(y, x+random.NormFloat64()/2+2*float64(min(t/12, 1)))
	}
	y[5] = math.NaN()
	return y
}

func quarterlyCSV(y []float64, from int) string {
	lines := "date,y\n"
	for t := from; t < len(y); t++ {
		lines += strings.Replace(fmt.Sprintf("%dQ%d,%v\n", 2000+t/4, 1+t%4, y[t]), "NaN", "", 1)
	}
	return lines
}

// contents lists a folder's files with what they hold.
func contents(t *testing.T, dir string) (all string) {
	must(t, filepath.WalkDir(dir, func(path string, entry os.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			all += path + fileText(t, path)
		}
		return err
	}))
	return all
}

type backtestResult struct{ Variables map[string]backtestScores }

type backtestScores struct {
	RMSE, Coverage []float64
	LogScore       []float64 `json:"log_score"`
	Benchmarks     map[string]struct{ RMSE []float64 }
}

func TestBacktestAgainstDirectConditioning(t *testing.T) {
	t.Chdir(t.TempDir())
	y := noisyMeanData(24)
	writeFile(t, ".", "y.csv", quarterlyCSV(y, 0))
	wantDone(t, dsgo(t, "estimate", writeFile(t, ".", "m.mod", noisyMeanModel), "--out", "run"))
	before := contents(t, "run")
	command := []string{"backtest", "run", "--from", "2002Q3", "--to", "2004Q4", "--periods", "3", "--restart", "6",
		"--draws", "3000", "--format", "svg"}
	got := dsgoJSON[backtestResult](t, append(command, "--out", "test")...).Variables["y"]
	fixed := dsgoJSON[backtestResult](t, append(command, "--fixed")...).Variables["y"]
	for h := range 3 {
		var squares, walk, inside, logs float64
		n := float64(10 - h)
		for origin := 10; origin+h < 20; origin++ {
			mean, variance := givenTheData(y[:origin], origin+h)
			miss, change := y[origin+h]-mean, y[origin+h]-y[origin-1]
			squares, walk, logs = squares+miss*miss/n, walk+change*change/n, logs+logNormal(miss, variance)/n
			if math.Abs(miss) < 1.645*math.Sqrt(variance) {
				inside += 1 / n
			}
		}
		if math.Abs(got.RMSE[h]/math.Sqrt(squares)-1) > 0.01 || math.Abs(got.LogScore[h]-logs) > 0.04 ||
			math.Abs(got.Coverage[h]-inside) > 1e-9 || math.Abs(got.Benchmarks["random_walk"].RMSE[h]-math.Sqrt(walk)) > 1e-9 {
			t.Errorf("%d ahead: got %+v, want %v, %v, %v and %v", h+1, got, math.Sqrt(squares), inside, logs, math.Sqrt(walk))
		}
		if !(fixed.RMSE[h] < got.RMSE[h]) || !(got.Benchmarks["ar"].RMSE[h] > 0 && got.Benchmarks["bvar"].RMSE[h] > 0) {
			t.Errorf("%d ahead: %+v, and with hindsight %+v", h+1, got, fixed)
		}
	}

	// A lost block is made again, with the same draws on any number of threads.
	summary := fileText(t, "test/summary.json")
	must(t, os.Remove("test/checkpoints/pieces/origins-2"))
	if again := wantDone(t, dsgo(t, "resume", "test", "--threads", "1", "--json")); again.stdout != summary {
		t.Errorf("resumed:\n%s\nunbroken:\n%s", again.stdout, summary)
	}

	wantFailure(t, dsgo(t, "backtest", "run"), exitUsage, "--from")
	wantFailure(t, dsgo(t, "backtest", "run", "--from", "2013Q1"), exitInput, "2013Q1", "from 2000Q1 to 2005Q4")
	wantFailure(t, dsgo(t, "backtest", "run", "--from", "2000Q1"), exitInput, "start in 2000Q2")
	wantFailure(t, dsgo(t, "backtest", "run", "--from", "2004Q1", "--to", "2003Q1"), exitInput, "before it starts")
	wantFailure(t, dsgo(t, "backtest", "run", "--from", "2004Q1", "--variable", "x"), exitInput, "observable")
	wantFailure(t, dsgo(t, "backtest", "run", "--from", "2004Q1", "--out", "run", "--overwrite"), exitInput, "must stay as it is")
	wantFailure(t, dsgo(t, "forecast", "test"), exitInput, "holds a backtest")
	if contents(t, "run") != before {
		t.Error("the run has changed")
	}
}

// Two runs differ in their last period, and so in their draws and in the mean that is taken out of the data.
func TestBacktestUsesNothingAfterAnOrigin(t *testing.T) {
	t.Chdir(t.TempDir())
	centred := strings.NewReplacer("y = mu + x", "y = x", "0.7*x", "mu*x", "normal_pdf, 0, 2", "beta_pdf, 0.5, 0.2").Replace(noisyMeanModel)
	writeFile(t, ".", "y.recipe", "read \"y.csv\" as raw\ny = detrend(raw)")
	for name, model := range map[string]string{
		"prefilter": strings.Replace(centred, "'y.csv'", "'y.csv', prefilter=1", 1),
		"recipe":    strings.Replace(centred, "y.csv", "y.recipe", 1),
	} {
		var forecasts [2][]string
		for i, y := 0, noisyMeanData(16); i < 2; i++ {
			y[15] += float64(5 * i)
			run := name + strconv.Itoa(i)
			writeFile(t, ".", "y.csv", quarterlyCSV(y, 0))
			wantDone(t, dsgo(t, "estimate", writeFile(t, ".", "m.mod", model), "--out", run))
			wantDone(t, dsgo(t, "backtest", run, "--from", "2003Q2", "--draws", "100", "--format", "svg", "--out", run+"-test"))
			rows, err := csv.NewReader(strings.NewReader(fileText(t, run+"-test/tables/forecasts.csv"))).ReadAll()
			must(t, err)
			for _, row := range rows {
				forecasts[i] = append(forecasts[i], row[slices.Index(rows[0], "mean")], row[slices.Index(rows[0], "sd")])
			}
		}
		if len(forecasts[0]) != 2*(1+4*6) || !slices.Equal(forecasts[0], forecasts[1]) {
			t.Errorf("%s: the last period changes the forecasts:\n%v\n%v", name, forecasts[0], forecasts[1])
		}
	}
}

func TestBacktestSpeaksOfMeansThatItCannotUndo(t *testing.T) {
	t.Chdir(t.TempDir())
	y := noisyMeanData(16)
	writeFile(t, ".", "raw.csv", quarterlyCSV(y[:14], 0))
	writeFile(t, ".", "y.csv", dsgo(t, "data", writeFile(t, ".", "y.recipe", "read \"raw.csv\" as raw\ny = demean(raw)"), "--csv").stdout)
	model := writeFile(t, ".", "m.mod", strings.Replace(noisyMeanModel, "normal_pdf, 0, 2", "0", 1))
	wantDone(t, dsgo(t, "estimate", model, "--skip", "2000Q1", "--out", "run"))
	wantDone(t, dsgo(t, "update", "run", "--data", writeFile(t, ".", "new.csv", quarterlyCSV(y, 14)), "--out", "spring"))
	for run, want := range map[string]string{"run": "a mean of zero", "spring": "The run is an update"} {
		wantFailure(t, dsgo(t, "backtest", run, "--from", "2003Q2", "--format", "svg"), exitDone, want)
	}
}

// The scale of a later crisis must neither widen an earlier forecast, nor be called unidentified by the run.
func TestBacktestKnowsOfNoLaterCrisis(t *testing.T) {
	t.Chdir(t.TempDir())
	y := noisyMeanData(16)
	writeFile(t, ".", "y.csv", quarterlyCSV(y, 0))
	model := strings.NewReplacer("parameters mu;", "parameters mu crisis;", "'y.csv'", "'y.csv', heteroskedastic_filter", "estimated_params;",
		"heteroskedastic_shocks; var e; periods 2003Q1:2003Q4; scales crisis; end; estimated_params; crisis, gamma_pdf, 4, 1;",
	).Replace(noisyMeanModel)
	if got := wantDone(t, dsgo(t, "estimate", writeFile(t, ".", "m.mod", model), "--out", "run")); strings.Contains(got.stderr, "identify") {
		t.Error(got.stderr)
	}
	got := dsgoJSON[backtestResult](t, "backtest", "run", "--from", "2003Q1", "--to", "2003Q1", "--format", "svg")
	if mean, variance := givenTheData(y[:12], 12); math.Abs(got.Variables["y"].LogScore[0]-logNormal(y[12]-mean, variance)) > 0.3 {
		t.Errorf("the log score is %v, want %v", got.Variables["y"].LogScore[0], logNormal(y[12]-mean, variance))
	}
}
