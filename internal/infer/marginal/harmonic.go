// Package marginal estimates the integral of a density from draws of it.
//
// The estimate is a modified harmonic mean (Gelfand and Dey, 1994): for any
// density g inside the support of the kernel k, the mean of g/k over the draws
// is one over k's integral. The usual g, a normal cut at an ellipsoid, fails
// where the kernel is skewed or has holes, as where a model has no solution.
// Here g is a fitted density f that is trimmed wherever it exceeds the kernel,
// g ∝ f k/(k + Z f), which is the bridge of Meng and Wong (1996). Then g/k is
// bounded, and the mass that trimming takes is measured with draws from f.
package marginal

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distmv"

	"dsgo/internal/infer"
	"dsgo/internal/num"
	"dsgo/internal/num/parallel"
	"dsgo/internal/sampler/bridge"
	"dsgo/mcmc"
)

const (
	probes    = 1000 // draws from each weighting density
	batches   = 8    // in each chain or half of one, for the Monte Carlo error
	mostDraws = 8000 // that are weighed, over all chains
)

// An Estimate is a log integral. Its figures are NaN if the draws are too few, or the weighting density misses them.
type Estimate struct {
	Log, Error float64
	// Range is that of the estimates from each chain alone, and RangeError the standard error of one of them.
	Range, RangeError float64
	Evaluations       int64
}

// IsDisputed reports whether the chains disagree on the integral, by more than chance and by enough to matter.
func (e Estimate) IsDisputed() bool { return e.Range > 1 && e.Range > 8*e.RangeError }

// A weighting is a density that integrates to one, and was fitted to other draws than those that it weighs.
type weighting interface {
	Draw(count int, random *rand.Rand) [][]float64
	LogDensities(points [][]float64) []float64
}

type normal struct{ *distmv.Normal }

func (n normal) Draw(count int, _ *rand.Rand) [][]float64 {
	points := make([][]float64, count)
	for i := range points {
		points[i] = n.Rand(nil)
	}
	return points
}

func (n normal) LogDensities(points [][]float64) []float64 { return infer.Map(points, n.LogProb) }

type estimator struct {
	ctx        context.Context
	chains     []mcmc.Chain
	newDensity func() mcmc.Density
	random     *rand.Rand
	threads    int
}

// Harmonic estimates the log integral of the density that the chains sampled. It weighs the draws by the sampler's
// proposal, which follows every mode, or if that is nil by normal densities.
//
// A normal that is fitted to the very draws it weighs biases the estimate, by a log point or more
// with 40 parameters. So each half of the chains is weighed by the normal of the other half.
func Harmonic(ctx context.Context, chains []mcmc.Chain, proposal *mcmc.Proposal, newDensity func() mcmc.Density,
	random *rand.Rand, threads int) (Estimate, error) {
	none := Estimate{Log: math.NaN(), Error: math.NaN(), Range: math.NaN(), RangeError: math.NaN()}
	e, half := estimator{ctx, chains, newDensity, random, threads}, len(chains[0].Points)/2
	if half < batches || half*len(chains) < 2*len(chains[0].Points[0]) {
		return none, nil
	}
	var estimate Estimate
	var err error
	if proposal != nil {
		estimate, err = e.weigh(proposal, 0, 2*half)
	} else {
		estimate, err = e.weighHalves(half)
	}
	if err != nil || !num.Finite(estimate.Error) {
		return none, err
	}
	return estimate, nil
}

func (e estimator) weighHalves(half int) (_ Estimate, err error) {
	var halves [2]Estimate
	for side := range halves {
		other, _ := e.draws((1-side)*half, (2-side)*half)
		fitted, ok := fit(other, e.random)
		if !ok {
			return Estimate{Error: math.NaN()}, nil
		}
		if halves[side], err = e.weigh(normal{fitted}, side*half, (side+1)*half); err != nil {
			return Estimate{}, err
		}
	}
	a, b := halves[0], halves[1]
	// Halves that disagree by more than their errors allow have the last word.
	return Estimate{(a.Log + b.Log) / 2, max(math.Hypot(a.Error, b.Error), math.Abs(a.Log-b.Log)/2) / 2,
		min(a.Range, b.Range), max(a.RangeError, b.RangeError), 2 * probes}, nil
}

// draws takes evenly from a stretch of each chain in turn.
func (e estimator) draws(from, to int) (points [][]float64, logs []float64) {
	count := min(to-from, max(mostDraws/len(e.chains), batches))
	for _, chain := range e.chains {
		for i := range count {
			row := from + i*(to-from)/count
			points, logs = append(points, chain.Points[row]), append(logs, chain.LogDensity[row])
		}
	}
	return points, logs
}

func (e estimator) weigh(f weighting, from, to int) (Estimate, error) {
	// All that follows needs only log(k/f), at the draws and at the probes.
	points, atDraws := e.draws(from, to)
	floats.Sub(atDraws, f.LogDensities(points))
	points = f.Draw(probes, e.random)
	atProbes := f.LogDensities(points)
	err := parallel.Each(e.ctx, probes, e.threads, func() func(int) {
		density := e.newDensity()
		return func(i int) {
			if atProbes[i] = density.LogDensity(points[i]) - atProbes[i]; math.IsNaN(atProbes[i]) {
				atProbes[i] = math.Inf(-1)
			}
		}
	})
	if err != nil {
		return Estimate{}, err
	}
	log, variance := bridge.LogIntegral(atDraws, atProbes, batches*len(e.chains))
	estimate := Estimate{Log: log, Error: math.Sqrt(variance), Evaluations: probes}
	if _, isNormal := f.(normal); isNormal && !overlaps(atProbes, log) {
		estimate.Error = math.NaN()
	}
	var logs []float64
	for chain := range slices.Chunk(atDraws, len(atDraws)/len(e.chains)) {
		log, variance := bridge.LogIntegral(chain, atProbes, batches)
		logs, estimate.RangeError = append(logs, log), max(estimate.RangeError, math.Sqrt(variance))
	}
	estimate.Range = floats.Max(logs) - floats.Min(logs)
	return estimate, nil
}

// overlaps reports whether more than a handful of the probes carry the estimate. A normal over many narrow modes puts
// next to none in them. The estimate is then far too low, and its error, which cannot exceed about 1, does not show it.
func overlaps(atProbes []float64, logIntegral float64) bool {
	const leastEffective = 4
	shares := infer.Map(atProbes, func(r float64) float64 { return 1 / (1 + math.Exp(logIntegral-r)) })
	return math.Pow(floats.Sum(shares), 2) > leastEffective*floats.Dot(shares, shares)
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
