// Package marginal estimates the integral of a density from draws of it.
//
// The estimate is a modified harmonic mean (Gelfand and Dey, 1994): for any
// density g inside the support of the kernel k, the mean of g/k over the draws
// is one over k's integral. The usual g, a normal cut at an ellipsoid, fails
// where the kernel is skewed or has holes, as where a model has no solution.
// Here g is a normal f that is trimmed wherever it exceeds the kernel,
// g ∝ f k/(k + Z f), which is the bridge of Meng and Wong (1996). Then g/k is
// bounded, and the mass that trimming takes is measured with draws from f.
package marginal

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distmv"

	"dsgo/internal/num/parallel"
	"dsgo/mcmc"
)

const (
	probes  = 1000 // draws from each of the two normals
	batches = 8    // in each half chain, for the Monte Carlo error
)

// An Estimate is a log integral. Both figures are NaN if the draws are too few.
type Estimate struct {
	Log, Error  float64
	Evaluations int64
}

// Harmonic estimates the log integral of the density that the chains sampled.
//
// A normal that is fitted to the very draws it weighs biases the estimate, by
// a log point or more with 40 parameters. So each half of the chains is weighed
// by the normal of the other half.
func Harmonic(ctx context.Context, chains []mcmc.Chain, newDensity func() mcmc.Density, random *rand.Rand, threads int) (Estimate, error) {
	none := Estimate{Log: math.NaN(), Error: math.NaN()}
	half := len(chains[0].Points) / 2
	if half < batches || half*len(chains) < 2*len(chains[0].Points[0]) {
		return none, nil
	}
	var points [2][][]float64
	var logs [2][]float64
	for _, chain := range chains {
		for side := range 2 {
			points[side] = append(points[side], chain.Points[side*half:(side+1)*half]...)
			logs[side] = append(logs[side], chain.LogDensity[side*half:(side+1)*half]...)
		}
	}
	var log, variance [2]float64
	for side := range 2 {
		normal, ok := fit(points[1-side], random)
		if !ok {
			return none, nil
		}
		// All that follows needs only log(k/f), at the draws and at the probes.
		atDraws, atProbes := logs[side], make([]float64, probes)
		err := parallel.Each(ctx, len(atDraws), threads, func() func(int) {
			return func(i int) { atDraws[i] -= normal.LogProb(points[side][i]) }
		})
		if err != nil {
			return none, err
		}
		probe := make([][]float64, probes)
		for i := range probe {
			probe[i] = normal.Rand(nil)
		}
		err = parallel.Each(ctx, probes, threads, func() func(int) {
			density := newDensity()
			return func(i int) {
				if atProbes[i] = density.LogDensity(probe[i]) - normal.LogProb(probe[i]); math.IsNaN(atProbes[i]) {
					atProbes[i] = math.Inf(-1)
				}
			}
		})
		if err != nil {
			return none, err
		}
		none.Evaluations += probes
		log[side], variance[side] = bridge(atDraws, atProbes, batches*len(chains))
	}
	// Halves that disagree by more than their errors allow have the last word.
	standardError := math.Max(math.Sqrt(variance[0]+variance[1]), math.Abs(log[0]-log[1])/2) / 2
	if math.IsNaN(standardError) || math.IsInf(standardError, 0) {
		return none, nil
	}
	return Estimate{(log[0] + log[1]) / 2, standardError, none.Evaluations}, nil
}

func fit(points [][]float64, random *rand.Rand) (*distmv.Normal, bool) {
	size := len(points[0])
	all := mat.NewDense(len(points), size, slices.Concat(points...))
	mean := make([]float64, size)
	for j := range mean {
		mean[j] = stat.Mean(mat.Col(nil, j, all), nil)
	}
	var covariance mat.SymDense
	stat.CovarianceMatrix(&covariance, all, nil)
	return distmv.NewNormal(mean, &covariance, random)
}

// bridge finds the log Z at which the mean of k/(k+Zf) over the probes equals
// that of Zf/(k+Zf) over the draws, and the variance of that log Z.
func bridge(atDraws, atProbes []float64, batchCount int) (logZ, variance float64) {
	drawShare, probeShare := make([]float64, len(atDraws)), make([]float64, len(atProbes))
	low, high := slices.Min(atDraws)-50, slices.Max(atDraws)+50
	for range 40 {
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
	// Draws are autocorrelated, so their error comes from the means of long batches.
	means := make([]float64, batchCount)
	for i := range means {
		means[i] = stat.Mean(drawShare[i*len(drawShare)/batchCount:(i+1)*len(drawShare)/batchCount], nil)
	}
	return logZ, relativeVarianceOfMean(means) + relativeVarianceOfMean(probeShare)
}

func relativeVarianceOfMean(values []float64) float64 {
	mean, variance := stat.MeanVariance(values, nil)
	return variance / float64(len(values)) / (mean * mean)
}
