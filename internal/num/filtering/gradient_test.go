package filtering

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"dsgo/internal/num/linalg"
)

// longCases have runs that are doubled, in all states or in fewer, with and without noise that the data do not reveal.
func longCases() []testCase {
	var cases []testCase
	for seed := range 150 {
		rng := rand.New(rand.NewPCG(uint64(seed), 5))
		p, n, periods := 1+seed%4, 1+rng.IntN(14), 30+rng.IntN(120)
		s := randomSystem(rng, n, rng.IntN(n), p+seed%3, p)
		s.C.Scale([...]float64{0.1, 0.1, 1, 0.1}[seed/3%4], s.C)
		if seed%2 == 1 && n > p {
			s.C, s.D = mat.DenseCopyOf(s.A.Slice(0, p, 0, n)), mat.DenseCopyOf(s.B.Slice(0, p, 0, p+seed%3))
		}
		if seed%9 == 4 {
			clear(s.D.RawRowView(0))
		}
		if seed%7 == 0 {
			s.Start = &Start{Covariance: randomCovariance(rng, p+n), Predicted: true}
		}
		if seed%7 == 1 {
			s.Start = &Start{Covariance: randomCovariance(rng, n), Diffuse: randomDense(rng, n, min(n, p+1))}
		}
		if seed%8 == 0 {
			s.H = randomCovariance(rng, p)
		}
		if q := p + seed%3; seed%11 < 2 {
			s.Regimes = []Regime{{10, 22, randomCovariance(rng, q)}, {23, 25, randomCovariance(rng, q)}, {60, 90, randomCovariance(rng, q)}}
		}
		data := simulateData(rng, s, periods)
		for t := periods / 2; t < periods && seed%5 < 2; t += 1 + 20*(seed%5) {
			data.Set(t, 0, math.NaN())
		}
		for t := seed % 5; t < periods-seed%3*10 && seed%13 < 3; t++ { // One series is of a lower frequency.
			if t%(2+seed%3) > 0 {
				data.Set(t, p-1, math.NaN())
			}
		}
		cases = append(cases, testCase{fmt.Sprint("long ", seed), s, data})
	}
	return cases
}

// A part is some of a system's numbers, with the derivatives by them.
type part struct {
	name       string
	values     []float64
	derivative func(i int) float64
}

func partsOf(s *System, d *Derivatives) []part {
	entries := func(name string, values []float64, m *linalg.Matrix) part {
		return part{name, values, func(i int) float64 { return m.At(i/m.Cols, i%m.Cols) }}
	}
	// Gonum stores the upper triangle, and an entry there stands for both of its pair.
	pairs := func(name string, s *mat.SymDense, m *linalg.Matrix) part {
		return part{name, s.RawSymmetric().Data, func(k int) float64 {
			if i, j := k/m.Cols, k%m.Cols; i > j || s.At(i, i)*s.At(j, j) == 0 {
				return math.NaN()
			} else if i < j {
				return m.At(i, j) + m.At(j, i)
			}
			return m.At(k/m.Cols, k/m.Cols)
		}}
	}
	parts := []part{
		entries("A", s.A.RawMatrix().Data, d.A), entries("B", s.B.RawMatrix().Data, d.B),
		entries("C", s.C.RawMatrix().Data, d.C), entries("D", s.D.RawMatrix().Data, d.D), pairs("Q", s.Q, d.Q),
		{"mean", s.Mean, func(i int) float64 { return d.Mean[i] }}, {"trend", s.Trend, func(i int) float64 { return d.Trend[i] }},
	}
	for i, r := range s.Regimes {
		parts = append(parts, pairs("a regime's Q", r.Q, d.Regimes[i]))
	}
	if s.H != nil {
		parts = append(parts, pairs("H", s.H, d.H))
	}
	if s.Start != nil {
		parts = append(parts, pairs("start", s.Start.Covariance, d.Covariance))
		if s.Start.Diffuse != nil {
			k := d.Diffuse.Rows
			parts = append(parts, part{"diffuse", s.Start.Diffuse.RawMatrix().Data, func(i int) float64 { return d.Diffuse.At(i%k, i/k) }})
		}
	}
	return parts
}

// Each part is moved in a random direction, which also breaks the structure that the fast methods use.
func TestGradientEqualsDifferencesOfTheOrdinaryFilter(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	for i, c := range append(append(testCases(), diffuseCases()[0]), longCases()...) {
		f, plain := c.filter(), c.filter()
		f.Presample = [...]int{0, 0, 2, 13}[i%4]
		plain.Presample = f.Presample
		value, d, err := f.Gradient(c.system)
		if want, _ := plain.LogLikelihood(c.system); err != nil || value != want {
			t.Fatalf("%s: %v, %v; want %v", c.name, value, err, want)
		}
		if i%3 == 1 { // These systems are too small for it to be the cheapest method.
			_, _ = f.adjoint.differentiate(c.system, byChandrasekhar)
		}
		for _, part := range partsOf(c.system, d) {
			at, direction := append([]float64(nil), part.values...), make([]float64, len(part.values))
			got, size := 0.0, 1.0
			for k := range direction {
				if derivative := part.derivative(k); derivative == derivative {
					direction[k] = rng.NormFloat64()
					got, size = got+direction[k]*derivative, size+math.Abs(derivative)
				}
			}
			moved := func(h float64) float64 {
				for k := range at {
					part.values[k] = at[k] + h*direction[k]
				}
				defer copy(part.values, at)
				v, _ := plain.logLikelihood(c.system, byStepping)
				return v
			}
			const h = 1e-5
			want := (8*(moved(h)-moved(-h)) - moved(2*h) + moved(-2*h)) / (12 * h)
			if !(math.Abs(got-want) < 1e-6*size+1e-10*math.Abs(value)) {
				t.Errorf("%s, presample %d: by %s it is %v, want %v", c.name, f.Presample, part.name, got, want)
			}
		}
		if n := testing.AllocsPerRun(1, func() { _, _, _ = f.Gradient(c.system) }); n != 0 {
			t.Errorf("%s: %v allocations", c.name, n)
		}
	}
}
