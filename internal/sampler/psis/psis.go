// Package psis is Pareto-smoothed importance sampling (Vehtari, Simpson, Gelman, Yao and Gabry, 2024).
package psis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Smooth turns log importance ratios into weights that sum to one, and replaces the largest by the quantiles of a
// generalised Pareto distribution that is fitted to them. It also returns that distribution's shape k: the weights have
// a variance if k < 1/2. The shape is -Inf if the largest weights are all equal, and +Inf if it cannot be estimated.
func Smooth(logRatios []float64) (weights []float64, k float64) {
	n, top := len(logRatios), floats.Max(logRatios)
	weights = make([]float64, n)
	for i, log := range logRatios {
		weights[i] = math.Exp(log - top)
	}
	tail := int(math.Ceil(min(float64(n)/5, 3*math.Sqrt(float64(n)))))
	if k = math.Inf(1); tail >= 5 && !floats.HasNaN(weights) {
		sorted, order := slices.Clone(weights), make([]int, n)
		floats.ArgsortStable(sorted, order)
		cut, excesses := sorted[n-tail-1], sorted[n-tail:]
		floats.AddConst(-cut, excesses)
		if excesses[tail-1] < 1e-9 {
			k = math.Inf(-1)
		} else if shape, scale := fitPareto(excesses); scale > 0 {
			k = shape
			for j, i := range order[n-tail:] {
				weights[i] = min(cut+scale*math.Expm1(-k*math.Log1p(-(float64(j)+0.5)/float64(tail)))/k, 1)
			}
		}
	}
	floats.Scale(1/floats.Sum(weights), weights)
	return weights, k
}

// EffectiveShare is the effective sample size of weights that sum to one, as a share of their number.
func EffectiveShare(weights []float64) float64 {
	return 1 / floats.Dot(weights, weights) / float64(len(weights))
}

// fitPareto is the estimator of Zhang and Stephens (2009) for sorted values, with the shape shrunk a little towards 1/2.
func fitPareto(x []float64) (k, scale float64) {
	n := float64(len(x))
	shapeAt := func(b float64) (k float64) {
		for _, v := range x {
			k += math.Log1p(-b*v) / n
		}
		return k
	}
	points := 30 + int(math.Sqrt(n))
	grid, logs := make([]float64, points), make([]float64, points)
	for j := range grid {
		grid[j] = 1/x[len(x)-1] + (1-math.Sqrt(float64(points)/(float64(j)+0.5)))/(3*x[int(n/4+0.5)-1])
		k := shapeAt(grid[j])
		logs[j] = n * (math.Log(-grid[j]/k) - k - 1)
	}
	var b float64
	for j, total := 0, floats.LogSumExp(logs); j < points; j++ {
		b += grid[j] * math.Exp(logs[j]-total)
	}
	k = shapeAt(b)
	return (n*k + 5) / (n + 10), -k / b
}
