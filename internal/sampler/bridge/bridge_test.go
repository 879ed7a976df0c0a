package bridge

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// The kernel e^(700-x) on the positive line has the integral e^700. A quarter of the normal probes fall outside it.
func TestIntegralAndItsError(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	f := distuv.Normal{Mu: 1, Sigma: 1.5, Src: random}
	logRatio := func(x float64) float64 {
		if x < 0 {
			return math.Inf(-1)
		}
		return 700 - x - f.LogProb(x)
	}
	var scores []float64
	for range 200 {
		atDraws, atProbes := make([]float64, 400), make([]float64, 400)
		for i := range atDraws {
			atDraws[i], atProbes[i] = logRatio(random.ExpFloat64()), logRatio(f.Rand())
		}
		log, variance := LogIntegral(atDraws, atProbes, 20)
		scores = append(scores, (log-700)/math.Sqrt(variance))
	}
	if mean, deviation := stat.MeanStdDev(scores, nil); math.Abs(mean) > 0.3 || math.Abs(deviation-1) > 0.2 {
		t.Errorf("the standardised errors have the mean %.2f and the deviation %.2f", mean, deviation)
	}
}
