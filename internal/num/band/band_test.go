package band

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"dsgo/mcmc"
)

// value is skewed, of either sign, and of sizes from tiny to huge; some are the same in every draw.
func value(draw, at int) float32 {
	random := rand.New(rand.NewPCG(uint64(draw), uint64(at)))
	return float32((random.ExpFloat64() - 0.7) * math.Pow(10, float64(at%9-4)) * float64(at%5-2))
}

func TestBandsEqualThoseOfAPlainSort(t *testing.T) {
	const draws, groups, size, failing = 301, 7, 19, 13
	defer func(values int, vectors bool) { maxValues, hasVectors = values, vectors }(maxValues, hasVectors)
	vectors := hasVectors
	for threads, room := range []int{maxValues, 3 * size * draws, 1} {
		maxValues, hasVectors = room, vectors && threads != 1
		got, err := Compute(t.Context(), Problem{Draws: draws, Sizes: slices.Repeat([]int{size}, groups), Mass: 0.9,
			NewSource: func(int) Source {
				return func(dst []float32, draw, first, _ int) {
					for i := range dst {
						if dst[i] = value(draw, first*size+i); draw == failing {
							dst[i] = float32(math.NaN())
						}
					}
				}
			}}, threads+1)
		if err != nil {
			t.Fatal(err)
		}
		for at := range groups * size {
			var column []float64
			for draw := range draws {
				if draw != failing {
					column = append(column, float64(value(draw, at)))
				}
			}
			slices.Sort(column)
			low, high := Interval(column, 0.9, false)
			if got.Median[at] != (column[149]+column[150])/2 || got.Low[at] != low || got.High[at] != high {
				t.Fatalf("room %d, value %d: got %g in [%g, %g], want [%g, %g]", room, at, got.Median[at], got.Low[at], got.High[at], low, high)
			}
		}
	}
}

func TestSortOfClustersAndOddValues(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, outlier := range []float64{1, -1e30, math.Inf(1), 0} {
		values, want := []float32{float32(math.NaN()), float32(outlier)}, []float64{float64(float32(outlier))}
		for range 1000 {
			x := float32(1 + 1e-4*random.NormFloat64())
			values, want = append(values, x), append(want, float64(x))
		}
		if slices.Sort(want); !slices.Equal(newSorter(len(values)).sort(values), want) {
			t.Errorf("a cluster beside %g is not sorted", outlier)
		}
	}
	if got := newSorter(1).sort([]float32{float32(math.NaN())}); len(got) != 0 {
		t.Errorf("got %v from NaN", got)
	}
}

func TestShortestIntervalsAgainstTheTrueOnes(t *testing.T) {
	const draws, samples, mass = 1200, 100, 0.68
	random, z := rand.New(rand.NewPCG(3, 4)), distuv.UnitNormal.Quantile((1+mass)/2)
	for name, c := range map[string]struct {
		draw           func() float64
		low, high, lag float64 // lag is the error allowed, against that of the sample's shortest
	}{"normal": {random.NormFloat64, -z, z, 0.7}, "exponential": {random.ExpFloat64, 0, -math.Log(1 - mass), 1.5}} {
		var ours, plain float64
		for range samples {
			values := make([]float64, draws)
			for i := range values {
				values[i] = c.draw()
			}
			slices.Sort(values)
			low, high := Interval(values, mass, false)
			if inside := slices.Index(values, high) - slices.Index(values, low) + 1; inside != mass*draws {
				t.Fatalf("%s: the interval holds %d draws", name, inside)
			}
			ours += (low-c.low)*(low-c.low) + (high-c.high)*(high-c.high)
			low, high = mcmc.ShortestInterval(values, mass)
			plain += (low-c.low)*(low-c.low) + (high-c.high)*(high-c.high)
		}
		if ours > c.lag*plain {
			t.Errorf("%s: the squared error is %g against %g", name, ours, plain)
		}
	}
}

func BenchmarkSort(b *testing.B) {
	const draws, columns = 1200, 200 // enough columns that branch prediction cannot learn them
	values := make([]float32, draws*columns)
	for i := range values {
		values[i] = value(i, 3)
	}
	s := newSorter(draws)
	for name, sort := range map[string]func([]float32){
		"radix":  func(column []float32) { s.sort(column) },
		"slices": func(column []float32) { slices.Sort(slices.Clone(column)) },
	} {
		b.Run(name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				sort(values[i%columns*draws:][:draws])
			}
		})
	}
}
