package psis

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// The ratios (1-u)^-k of uniform u have a Pareto tail of shape k.
func TestTheShapeOfAParetoTailIsFound(t *testing.T) {
	for _, want := range []float64{0.1, 0.5, 0.9} {
		logs := make([]float64, 20000)
		for i := range logs {
			logs[i] = -want * math.Log((float64(i*7919%len(logs))+0.5)/float64(len(logs)))
		}
		if weights, k := Smooth(logs); math.Abs(k-want) > 0.03 || math.Abs(floats.Sum(weights)-1) > 1e-12 {
			t.Errorf("k = %g, want %g; the weights sum to %g", k, want, floats.Sum(weights))
		}
	}
}

func TestEqualWeightsAreSafeAndNoWeightsAreNot(t *testing.T) {
	logs := make([]float64, 100)
	if weights, k := Smooth(logs); !math.IsInf(k, -1) || math.Abs(EffectiveShare(weights)-1) > 1e-12 {
		t.Errorf("equal weights: k = %g, share = %g", k, EffectiveShare(weights))
	}
	floats.AddConst(math.Inf(-1), logs)
	if _, k := Smooth(logs); !math.IsInf(k, 1) {
		t.Errorf("no weights: k = %g", k)
	}
}
