package marginal

import (
	"math"
	"math/rand/v2"
	"testing"

	"dsgo/mcmc"
)

// product is a density of independent coordinates, times exp(-1000).
type product struct {
	size int
	log  func(float64) float64
	draw func(*rand.Rand) float64
}

func (p product) LogDensity(x []float64) float64 {
	sum := -1000.0
	for _, v := range x {
		sum += p.log(v)
	}
	return sum
}

// chains repeats each draw ten times on average, as Metropolis does.
func (p product) chains(length int, random *rand.Rand) []mcmc.Chain {
	chains := make([]mcmc.Chain, 4)
	for c := range chains {
		var x []float64
		for range length {
			if x == nil || random.IntN(10) == 0 {
				x = make([]float64, p.size)
				for i := range x {
					x[i] = p.draw(random)
				}
			}
			chains[c].Points, chains[c].LogDensity = append(chains[c].Points, x), append(chains[c].LogDensity, p.LogDensity(x))
		}
	}
	return chains
}

func normalLog(x float64) float64 { return -x*x/2 - math.Log(2*math.Pi)/2 }

func TestKnownIntegralsAreFoundWithinTheStatedError(t *testing.T) {
	for name, p := range map[string]product{
		"many parameters": {40, normalLog, (*rand.Rand).NormFloat64},
		"skewed": {10, func(x float64) float64 { return x - math.Exp(x) },
			func(r *rand.Rand) float64 { return math.Log(r.ExpFloat64()) }},
		"highest at an edge": {4, func(x float64) float64 {
			if x < 0 {
				return math.Inf(-1)
			}
			return -x
		}, (*rand.Rand).ExpFloat64},
		"two modes": {2, func(x float64) float64 { return math.Log(math.Exp(normalLog(x-4))/2 + math.Exp(normalLog(x+4))/2) },
			func(r *rand.Rand) float64 { return r.NormFloat64() + float64(8*r.IntN(2)-4) }},
	} {
		const repeats = 8
		random := rand.New(rand.NewPCG(1, 2))
		var squares float64
		for range repeats {
			got, err := Harmonic(t.Context(), p.chains(2500, random), nil, func() mcmc.Density { return p }, random, 2)
			if err != nil || !(got.Error < 0.1) {
				t.Fatalf("%s: %+v, %v", name, got, err)
			}
			miss := (got.Log + 1000) / got.Error
			squares += miss * miss
		}
		if rms := math.Sqrt(squares / repeats); rms < 0.4 || rms > 1.8 {
			t.Errorf("%s: the estimates miss by %.2f of their stated errors", name, rms)
		}
	}
}

func TestTooFewDrawsGiveNoEstimate(t *testing.T) {
	p, random := product{40, normalLog, (*rand.Rand).NormFloat64}, rand.New(rand.NewPCG(1, 2))
	for _, length := range []int{1, 20} {
		if got, err := Harmonic(t.Context(), p.chains(length, random), nil, func() mcmc.Density { return p }, random, 1); err != nil ||
			!math.IsNaN(got.Log) {
			t.Errorf("%d draws: %+v, %v", length, got, err)
		}
	}
}

func TestANormalThatMissesTheModesGivesNoEstimate(t *testing.T) {
	const apart = 20
	p := product{7, func(x float64) float64 { return normalLog(math.Abs(x)-apart) - math.Ln2 },
		func(r *rand.Rand) float64 { return r.NormFloat64() + float64(2*apart*r.IntN(2)-apart) }}
	random := rand.New(rand.NewPCG(1, 2))
	got, err := Harmonic(t.Context(), p.chains(2500, random), nil, func() mcmc.Density { return p }, random, 1)
	if err != nil || !math.IsNaN(got.Log) {
		t.Errorf("got %+v, %v, where the truth is -1000", got, err)
	}
}
