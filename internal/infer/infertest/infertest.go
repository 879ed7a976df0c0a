// Package infertest holds what the tests of inference share: a small model, and its exact posterior on a grid.
package infertest

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"dsgo/estimate"
	"dsgo/internal/infer"
	"dsgo/internal/testenv"
)

// Dozen is the data of a SmallModel that has no others.
var Dozen = []float64{0.62, 1.31, 0.48, 0.95, -0.37, -1.12, -0.44, 0.21, -0.86, 0.13, 1.05, 0.74}

// UsualPriors are those of a SmallModel that has no others.
const UsualPriors = "rho, beta_pdf, 0.5, 0.2; stderr e, inv_gamma_pdf, 1, inf;"

// A SmallModel is y = rho*y(-1) + e unless it says otherwise.
type SmallModel struct {
	Equation, Estimated, Options string
	Series                       []float64
}

// Input holds the model and its data in memory.
func (m SmallModel) Input() estimate.Input {
	table := "y\n"
	if m.Series == nil {
		m.Series = Dozen
	}
	for _, y := range m.Series {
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
`, cmp.Or(m.Equation, "y = rho*y(-1) + e"), cmp.Or(m.Estimated, UsualPriors), m.Options)}
	return estimate.Input{Model: "ar.mod", ReadFile: func(path string) ([]byte, error) {
		if content, ok := files[path]; ok {
			return []byte(content), nil
		}
		return nil, fs.ErrNotExist
	}}
}

// Load returns the posterior.
func (m SmallModel) Load(t testing.TB) *estimate.Posterior {
	t.Helper()
	return Load(t, m.Input())
}

// Run estimates the model.
func (m SmallModel) Run(t testing.TB, s estimate.Settings) *estimate.Result {
	t.Helper()
	r, err := estimate.Run(t.Context(), m.Load(t), s)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// Within fails the test unless got is near want.
func Within(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.6g, want %.6g within %.2g", what, got, want, tolerance)
	}
}

// ExactLogLikelihood is that of the stationary AR(1), in closed form.
func ExactLogLikelihood(sigma, rho float64) float64 {
	squares := (1 - rho*rho) * Dozen[0] * Dozen[0]
	for t := 1; t < len(Dozen); t++ {
		shock := Dozen[t] - rho*Dozen[t-1]
		squares += shock * shock
	}
	return math.Log(1-rho*rho)/2 - float64(len(Dozen))*math.Log(2*math.Pi*sigma*sigma)/2 - squares/(2*sigma*sigma)
}

// A Grid is the exact posterior of (sigma, rho) at the midpoints of small cells.
type Grid struct {
	Sigma, Rho, Weight []float64
	LogMass            float64
}

// NewGrid integrates a kernel over a range of rho.
func NewGrid(logKernel func(sigma, rho float64) float64, lowRho, highRho float64) Grid {
	const cells, highSigma = 300, 4.0
	var g Grid
	var mass float64
	for i := range cells {
		for j := range cells {
			sigma, rho := highSigma*(float64(i)+0.5)/cells, lowRho+(highRho-lowRho)*(float64(j)+0.5)/cells
			w := math.Exp(logKernel(sigma, rho)) * highSigma * (highRho - lowRho) / (cells * cells)
			g.Sigma, g.Rho, g.Weight, mass = append(g.Sigma, sigma), append(g.Rho, rho), append(g.Weight, w), mass+w
		}
	}
	g.LogMass = math.Log(mass)
	return g
}

// Band returns the median and the shortest 90% interval of a function of the parameters.
func (g Grid) Band(f func(sigma, rho float64) float64) (median, low, high float64) {
	values, weights := make([]float64, len(g.Weight)), slices.Clone(g.Weight)
	for i := range values {
		values[i] = f(g.Sigma[i], g.Rho[i])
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

// ExactKernel is the log posterior of a SmallModel with the usual equation, in closed form.
func ExactKernel(p *estimate.Posterior) func(sigma, rho float64) float64 {
	return func(sigma, rho float64) float64 {
		return ExactLogLikelihood(sigma, rho) + p.Parameters[0].Prior.LogDensity(sigma) + p.Parameters[1].Prior.LogDensity(rho)
	}
}

// LoadText reads a model and its data from their text.
func LoadText(t testing.TB, model, table string) *estimate.Posterior {
	t.Helper()
	return Load(t, estimate.Input{Model: "m.mod", Data: "d.csv", ReadFile: func(path string) ([]byte, error) {
		if content, ok := map[string]string{"m.mod": model, "d.csv": table}[path]; ok {
			return []byte(content), nil
		}
		return nil, fs.ErrNotExist
	}})
}

// Quantiles returns those of a function of the parameters.
func (g Grid) Quantiles(f func(sigma, rho float64) float64) func(q float64) float64 {
	values, weights := make([]float64, len(g.Weight)), slices.Clone(g.Weight)
	for i := range values {
		values[i] = f(g.Sigma[i], g.Rho[i])
	}
	stat.SortWeighted(values, weights)
	return func(q float64) float64 { return stat.Quantile(q, stat.Empirical, values, weights) }
}

// Hubert3AtMode returns HUBERT3 and the mode that Dynare finds.
func Hubert3AtMode(t testing.TB) (*estimate.Posterior, []float64) {
	t.Helper()
	var reference struct {
		Mode struct{ Parameters map[string]float64 }
	}
	content, err := os.ReadFile(testenv.Hubert3(t, "dynare_reference.json"))
	if err == nil {
		err = json.Unmarshal(content, &reference)
	}
	if err != nil {
		t.Fatal(err)
	}
	p := Load(t, estimate.Input{Model: "hubert3"})
	var mode []float64
	for _, e := range p.Parameters {
		mode = append(mode, reference.Mode.Parameters[strings.Replace(e.Name, "stderr_", "stderr ", 1)])
	}
	return p, mode
}

// Load ends the test if the input cannot be read.
func Load(t testing.TB, in estimate.Input) *estimate.Posterior {
	t.Helper()
	p, err := estimate.Load(in)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// Scattered stands in for an estimation, with one chain of draws up to a tenth below a point.
func Scattered(p *estimate.Posterior, point []float64, draws int) *estimate.Result {
	chain := estimate.Chain{LogPosterior: make([]float64, draws)}
	for random := rand.New(rand.NewPCG(1, 2)); len(chain.Draws) < draws; {
		chain.Draws = append(chain.Draws, infer.Map(point, func(x float64) float64 { return x * (1 - 0.1*random.Float64()) }))
	}
	return &estimate.Result{Modes: []estimate.Mode{{At: point}}, Chains: []estimate.Chain{chain},
		Parameters: make([]estimate.Parameter, len(p.Parameters))}
}
