package likelihood_test

import (
	"encoding/json"
	"errors"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"dsgo/estimate"
	"dsgo/internal/infer/likelihood"
	"dsgo/internal/testenv"
	"dsgo/kalman"
)

func mustLoad(t testing.TB, in estimate.Input) *likelihood.Posterior {
	t.Helper()
	p, err := estimate.Load(in)
	if err != nil {
		t.Fatal(err)
	}
	return p.Core()
}

// variedPosteriors is HUBERT3, and a model for each of estimation's options.
func variedPosteriors(t *testing.T) []*likelihood.Posterior {
	paths, _ := filepath.Glob(filepath.Join(testenv.Root(t), "cmd/dsgo/testdata/likelihood/*.mod"))
	var all []*likelihood.Posterior
	for _, path := range append(paths, "hubert3") {
		all = append(all, mustLoad(t, estimate.Input{Model: path}))
	}
	return all
}

// scatter returns points around the start, some so far off that they have no likelihood.
func scatter(p *likelihood.Posterior, count int) (points [][]float64) {
	rng := rand.New(rand.NewPCG(1, 1))
	for k := range count {
		theta := p.Start()
		for i := range theta {
			theta[i] *= 1 + float64(k%4)*0.15*rng.NormFloat64()
		}
		if k%7 == 6 {
			theta[rng.IntN(len(theta))] = [...]float64{math.NaN(), math.Inf(1), 0, 1e200}[rng.IntN(4)]
		}
		points = append(points, theta)
	}
	return points
}

func TestAnEvaluationAllocatesNothing(t *testing.T) {
	for _, p := range variedPosteriors(t) {
		e, points := p.NewEvaluator(), scatter(p, 30)
		// The mean over runs is rounded down, which forgives the runtime a stray allocation of its own.
		allocations := testing.AllocsPerRun(4, func() {
			for _, theta := range points {
				e.LogPrior(theta)
				if _, err := e.LogLikelihood(theta); err != nil {
					likelihood.CauseOf(err)
				}
			}
		})
		if allocations != 0 {
			t.Errorf("%s: %v allocations", p.Pos.File, allocations)
		}
	}
}

func TestAValueDependsOnTheParametersAlone(t *testing.T) {
	for _, p := range variedPosteriors(t) {
		used := p.NewEvaluator()
		for k, theta := range scatter(p, 60) {
			got, gotErr := used.LogLikelihood(theta)
			want, wantErr := p.NewEvaluator().LogLikelihood(theta)
			if math.Float64bits(got) != math.Float64bits(want) || likelihood.CauseOf(gotErr) != likelihood.CauseOf(wantErr) {
				t.Fatalf("%s, point %d: %v (%v) after others, but %v (%v) alone", p.Pos.File, k, got, gotErr, want, wantErr)
			}
			if gotErr != nil && used.Explain(gotErr) == nil {
				t.Fatalf("%s, point %d: no explanation of %v", p.Pos.File, k, gotErr)
			}
		}
	}
}

// The plain way is the QZ, every state, and the textbook filter in gonum.
func TestShortcutsLoseNoAccuracyOverHubert3sPrior(t *testing.T) {
	p := mustLoad(t, estimate.Input{Model: "hubert3"})
	fast, plain, rng := p.NewEvaluator(), p.NewEvaluator(), rand.New(rand.NewPCG(2, 1))
	plain.TakeNoShortcuts()
	failures := 0
	for range 40 {
		theta := p.Start()
		for i, e := range p.Parameters {
			theta[i] = e.Prior.Rand(rng)
		}
		got, err := fast.LogLikelihood(theta)
		want, wantErr := plain.LogLikelihood(theta)
		if wantErr == nil {
			want = textbookFilter(&plain.Full.System, p.Observed)
		}
		if likelihood.CauseOf(err) != likelihood.CauseOf(wantErr) || err == nil && !(math.Abs(got-want) < 1e-9*math.Abs(want)) {
			t.Fatalf("at %v: %v (%v), want %v (%v)", theta, got, err, want, wantErr)
		}
		if err != nil {
			failures++
		}
	}
	if failures > 20 {
		t.Errorf("%d points had no likelihood", failures)
	}
}

func textbookFilter(s *kalman.System, data *mat.Dense) (sum float64) {
	sandwich := func(a, middle, b mat.Matrix) *mat.Dense {
		var m mat.Dense
		m.Product(a, middle, b.T())
		return &m
	}
	plus := func(a *mat.Dense, b mat.Matrix) *mat.Dense { a.Add(a, b); return a }
	cov, power := sandwich(s.B, s.Q, s.B), mat.DenseCopyOf(s.A)
	for range 25 {
		cov = plus(sandwich(power, cov, power), cov)
		power.Mul(power, power)
	}
	periods, p := data.Dims()
	mean := mat.NewVecDense(cov.RawMatrix().Rows, nil)
	for t := range periods {
		var v, weights, moved mat.VecDense
		var gain, explained mat.Dense
		var chol mat.Cholesky
		v.MulVec(s.C, mean)
		v.AddVec(&v, mat.NewVecDense(p, s.Mean))
		v.SubVec(data.RowView(t), &v)
		chol.Factorize(mat.NewSymDense(p, plus(plus(sandwich(s.C, cov, s.C), sandwich(s.D, s.Q, s.D)), s.H).RawMatrix().Data))
		cross := plus(sandwich(s.C, cov, s.A), sandwich(s.D, s.Q, s.B))
		_, _ = chol.SolveVecTo(&weights, &v), chol.SolveTo(&gain, cross)
		sum -= (float64(p)*math.Log(2*math.Pi) + chol.LogDet() + mat.Dot(&v, &weights)) / 2
		moved.MulVec(cross.T(), &weights)
		mean.MulVec(s.A, mean)
		mean.AddVec(mean, &moved)
		explained.Mul(cross.T(), &gain)
		cov = plus(sandwich(s.A, cov, s.A), sandwich(s.B, s.Q, s.B))
		cov.Sub(cov, &explained)
		cov.Scale(0.5, plus(mat.DenseCopyOf(cov.T()), cov))
	}
	return sum
}

func TestHubert3SmoothsAsInDynare(t *testing.T) {
	var want struct {
		Shocks map[string][]float64 `json:"smoothed_shocks_at_initial"`
		Errors map[string][]float64 `json:"smoothed_measurement_errors_at_initial"`
	}
	content, err := os.ReadFile(testenv.Hubert3(t, "dynare_reference.json"))
	if err = errors.Join(err, json.Unmarshal(content, &want)); err != nil {
		t.Fatal(err)
	}
	p := mustLoad(t, estimate.Input{Model: "hubert3"})
	got, err := p.NewEvaluator().Smooth(p.Start(), nil)
	if err != nil || len(want.Shocks) == 0 {
		t.Fatal(err)
	}
	same := func(a, b float64) bool { return math.Abs(a-b) < 1e-4 }
	for name, path := range want.Shocks {
		if !slices.EqualFunc(got.Shocks[p.Model.Shocks.Index(name)], path, same) {
			t.Errorf("shock %s differs", name)
		}
	}
	for i, name := range p.Data.Names() {
		if path, ok := want.Errors[name]; ok && !slices.EqualFunc(got.Errors[i], path, same) {
			t.Errorf("the error of %s differs", name)
		}
		observed, _ := p.Data.Column(name)
		for period, y := range observed {
			if sum := got.Variables[p.Model.Variables.Index(name)][period] + got.Errors[i][period]; math.Abs(sum-y) > 1e-8 {
				t.Fatalf("%s and its error add up to %v in period %d, not %v", name, sum, period, y)
			}
		}
	}
}

func inMemory(model, data string) estimate.Input {
	return estimate.Input{Model: "m.mod", Data: "d.csv", ReadFile: func(path string) ([]byte, error) {
		if content, ok := map[string]string{"m.mod": model, "d.csv": data}[path]; ok {
			return []byte(content), nil
		}
		return nil, fs.ErrNotExist
	}}
}

func normalLogDensity(x, variance float64) float64 {
	return -(math.Log(2*math.Pi*variance) + x*x/variance) / 2
}

func TestClosedFormLikelihoods(t *testing.T) {
	const data = "date,y\n2000Q1,1\n2000Q2,3\n2000Q3,2\n"
	for name, c := range map[string]struct {
		model, note string
		want        float64
	}{
		"no states": {"var y; varexo e; model; y = 1 + e; end; shocks; var e = 4; end; varobs y;", "",
			normalLogDensity(0, 4) + normalLogDensity(2, 4) + normalLogDensity(1, 4)},
		"no shocks": {"var y; model; y = 1 + 0.5*y(-1); end; varobs y; shocks; var y = 4; end;", "",
			normalLogDensity(-1, 4) + normalLogDensity(1, 4) + normalLogDensity(0, 4)},
		"a random walk": {"var y; varexo e; model; y = y(-1) + e; end; shocks; var e = 4; end; varobs y;", "a unit root moves y",
			normalLogDensity(0, 1) + normalLogDensity(2, 4) + normalLogDensity(1, 4)},
		// Debt is in none of y's equations, yet y must jump to keep it stable: y = 1.5 b(-1) + 0.75 e, b = 0.5 b(-1) + 0.25 e.
		"fiscal theory": {"var y b; varexo e; model; y(+1) = 0.5*y; b = 2*b(-1) - y + e; end; shocks; var e = 1; end; varobs y;", "",
			normalLogDensity(1, 0.75) + normalLogDensity(2.5, 0.5625) + normalLogDensity(0.5, 0.5625)},
	} {
		p := mustLoad(t, inMemory(c.model, data))
		if got, err := p.NewEvaluator().LogLikelihood(nil); err != nil || math.Abs(got-c.want) > 1e-10 {
			t.Errorf("%s: %v, %v; want %v", name, got, err, c.want)
		}
		if c.note != "" && (len(p.Notes) == 0 || !strings.Contains(p.Notes[len(p.Notes)-1].Message, c.note)) {
			t.Errorf("%s: notes %v", name, p.Notes)
		}
	}
}

func TestDependentSeriesAreNamed(t *testing.T) {
	const data = "date,a,b,c,d\n2000Q1,1,2,3,1\n2000Q2,3,1,4,0\n2000Q3,2,2,4,1\n2000Q4,2,1,3,2\n"
	const model = `var a b c d; varexo u v w x;
		model; a = 0.5*a(-1) + u; b = v; d = w + x; c = a + b; end; varobs a d b c; shocks; var u = 1; var v = 1; var w = 1; `
	const want = "c in 2000Q1 follows exactly from a, b"
	if _, err := estimate.Load(inMemory(model+"end;", data)); err == nil || !strings.Contains(err.Error(), "4 observables, but only 3") ||
		!strings.Contains(err.Error(), want) {
		t.Errorf("too few shocks: %v", err)
	}
	e := mustLoad(t, inMemory(model+"var x = 1; end;", data)).NewEvaluator()
	if _, err := e.LogLikelihood(nil); err == nil || !strings.Contains(e.Explain(err).Error(), want) {
		t.Errorf("an identity: %v", err)
	}
	if _, err := mustLoad(t, inMemory(model+"var c = 0.1; end;", data)).NewEvaluator().LogLikelihood(nil); err != nil {
		t.Errorf("a calibrated measurement error counts as a shock, but: %v", err)
	}
}
