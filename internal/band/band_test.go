package band

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"dsgo/mcmc"
)

// value is skewed, of either sign, and of sizes from tiny to huge; some are the same in every draw.
func value(draw, at int) float32 {
	random := rand.New(rand.NewPCG(uint64(draw), uint64(at)))
	return float32((random.ExpFloat64() - 0.7) * math.Pow(10, float64(at%9-4)) * float64(at%5-2))
}

func TestBandsEqualThoseOfAPlainSort(t *testing.T) {
	const draws, groups, size, failing = 301, 7, 19, 13
	defer func(was int) { held = was }(held)
	for threads, room := range []int{held, 3 * size * draws, 1} {
		held = room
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
			low, high := mcmc.ShortestInterval(column, 0.9)
			if got.Median[at] != (column[149]+column[150])/2 || got.Low[at] != low || got.High[at] != high {
				t.Fatalf("room %d, value %d: got %g in [%g, %g], want [%g, %g]", room, at, got.Median[at], got.Low[at], got.High[at], low, high)
			}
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
