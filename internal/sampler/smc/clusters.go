package smc

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"dsgo/internal/sampler/flow"
)

// clusters cuts the samples in two, and those parts again, wherever they show a gap.
// Each keeps enough samples for a fit, which are fewer with gradients.
func clusters(samples []flow.Sample) [][]flow.Sample {
	least := 2*len(samples[0].X) + 4
	if samples[0].Gradient != nil {
		least = len(samples[0].X)/2 + 8
	}
	var done [][]flow.Sample
	for open := [][]flow.Sample{samples}; len(open) > 0; open = open[1:] {
		if len(done)+len(open) < mostComponents {
			if low, high := cut(open[0], least); low != nil {
				open = append(open, low, high)
				continue
			}
		}
		done = append(done, open[0])
	}
	return done
}

// cut looks for a gap along each coordinate and along the first principal component. It returns nil if there is none.
func cut(samples []flow.Sample, least int) (low, high []flow.Sample) {
	if len(samples) < 2*least {
		return nil, nil
	}
	points := pointsOf(samples)
	directions := [][]float64{principalScores(points)}
	for j := range points[0] {
		directions = append(directions, column(points, j))
	}
	var along []float64
	best, at := 0.03+8/float64(len(samples)), 0.0 // what chance or a mild skew can give
	for _, values := range directions {
		if threshold, gain := bestThreshold(values, least); gain > best {
			along, best, at = values, gain, threshold
		}
	}
	for i, v := range along {
		if v <= at {
			low = append(low, samples[i])
		} else {
			high = append(high, samples[i])
		}
	}
	return low, high
}

// bestThreshold is where two normal densities, one on each side, fit some values best (Kittler and Illingworth, 1986).
// The gain is in log likelihood for each value, over a single normal density.
func bestThreshold(values []float64, least int) (threshold, gain float64) {
	sorted := slices.Sorted(slices.Values(values))
	mean, variance := stat.PopMeanVariance(sorted, nil)
	n := float64(len(sorted))
	side := func(count, sum, squares float64) float64 {
		within := max(squares/count-sum*sum/(count*count), 1e-12*variance)
		return count / n * (math.Log(count/n) - math.Log(within/variance)/2)
	}
	var sum, squares float64
	for i, v := range sorted[:len(sorted)-least] {
		sum, squares = sum+v-mean, squares+(v-mean)*(v-mean)
		if count := float64(i + 1); i+1 >= least && v < sorted[i+1] {
			if g := side(count, sum, squares) + side(n-count, -sum, n*variance-squares); g > gain {
				threshold, gain = v, g
			}
		}
	}
	return threshold, gain
}

// principalScores projects standardised points on their first principal component, which it finds by power iteration.
func principalScores(points [][]float64) []float64 {
	columns := make([][]float64, len(points[0]))
	scores := make([]float64, len(points))
	for j := range columns {
		columns[j] = column(points, j)
		if mean, sd := stat.MeanStdDev(columns[j], nil); sd > 0 {
			floats.AddConst(-mean, columns[j])
			floats.Scale(1/sd, columns[j])
		} else {
			clear(columns[j])
		}
		floats.AddScaled(scores, 1/float64(j+1), columns[j])
	}
	for range 12 {
		next := make([]float64, len(scores))
		for _, c := range columns {
			floats.AddScaled(next, floats.Dot(c, scores), c)
		}
		floats.ScaleTo(scores, 1/(floats.Norm(next, 2)+1e-300), next)
	}
	return scores
}

// Coordinates that depend on each other join blocks of up to largeBlock, and the others blocks of up to smallBlock.
const smallBlock, largeBlock = 3, 7

// chooseBlocks groups the coordinates by average linkage on their dependence. Where that is no more than chance
// would give, their random order decides.
func chooseBlocks(samples []flow.Sample, order []int) [][]int {
	links, chance := dependence(samples), 2.5/math.Sqrt(float64(len(samples)))
	blocks := slices.Collect(slices.Chunk(slices.Clone(order), 1))
	for {
		a, b, strongest := 0, 0, -1.0
		for i, first := range blocks {
			for j, second := range blocks[:i] {
				size := len(first) + len(second)
				link := meanLink(links, first, second)
				if link < chance {
					link = 0
				}
				if link > strongest && (size <= smallBlock || size <= largeBlock && link > 0) {
					a, b, strongest = j, i, link
				}
			}
		}
		if strongest < 0 {
			return blocks
		}
		blocks[a] = append(blocks[a], blocks[b]...)
		blocks = slices.Delete(blocks, b, b+1)
	}
}

func meanLink(links *mat.Dense, first, second []int) (sum float64) {
	for _, i := range first {
		for _, j := range second {
			sum += links.At(i, j)
		}
	}
	return sum / float64(len(first)*len(second))
}

// dependence is the larger absolute correlation of the points and of their gradients. The first shows what changes
// together between modes, and the second within them.
func dependence(samples []flow.Sample) *mat.Dense {
	size := len(samples[0].X)
	links := mat.NewDense(size, size, nil)
	include := func(rows [][]float64) {
		_, c := flow.Moments(rows)
		links.Apply(func(i, j int, link float64) float64 {
			if r := math.Abs(c.At(i, j)) / math.Sqrt(c.At(i, i)*c.At(j, j)); r > link {
				return r
			}
			return link
		}, links)
	}
	rows := pointsOf(samples)
	if include(rows); samples[0].Gradient != nil {
		for i, s := range samples {
			rows[i] = s.Gradient
		}
		include(rows)
	}
	return links
}
