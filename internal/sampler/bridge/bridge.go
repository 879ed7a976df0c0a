// Package bridge estimates the integral of a density by bridge sampling (Meng and Wong, 1996).
package bridge

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// LogIntegral returns the log of the integral Z of a kernel k, and the variance of that log. It takes log(k/f), for a
// density f, at draws of k and at draws of f, the probes. The draws may be autocorrelated within each of the batches.
//
// Z is where the mean of k/(k+Zf) over the probes equals that of Zf/(k+Zf) over the draws.
func LogIntegral(atDraws, atProbes []float64, batches int) (logZ, variance float64) {
	drawShare, probeShare := make([]float64, len(atDraws)), make([]float64, len(atProbes))
	low, high := slices.Min(atDraws)-50, slices.Max(atDraws)+50
	for range 30 {
		logZ = (low + high) / 2
		for i, r := range atDraws {
			drawShare[i] = 1 / (1 + math.Exp(r-logZ))
		}
		for i, r := range atProbes {
			probeShare[i] = 1 / (1 + math.Exp(logZ-r))
		}
		if stat.Mean(drawShare, nil) < stat.Mean(probeShare, nil) {
			low = logZ
		} else {
			high = logZ
		}
	}
	means := make([]float64, batches)
	for i := range means {
		means[i] = stat.Mean(drawShare[i*len(drawShare)/batches:(i+1)*len(drawShare)/batches], nil)
	}
	return logZ, relativeVarianceOfMean(means) + relativeVarianceOfMean(probeShare)
}

func relativeVarianceOfMean(values []float64) float64 {
	mean, variance := stat.MeanVariance(values, nil)
	return variance / float64(len(values)) / (mean * mean)
}
