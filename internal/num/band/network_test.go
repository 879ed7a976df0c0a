package band

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestANetworkSortsEveryColumn(t *testing.T) {
	random, odd := rand.New(rand.NewPCG(1, 1)), []float64{math.NaN(), math.Inf(1), math.Inf(-1), 0}
	for _, rows := range []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 31, 32, 33, 200, 1024, 1200} {
		strip, n := make([][lanes]float32, rows), newNetwork(rows)
		var want [lanes][]float32
		for i := range strip {
			for j := range lanes {
				x := float32(random.NormFloat64())
				if random.IntN(lanes*2) < j {
					x = float32(odd[random.IntN(len(odd))])
				}
				if strip[i][j] = x; x == x {
					want[j] = append(want[j], x)
				}
			}
		}
		for name, sort := range map[string]func([][lanes]float32) [lanes]int32{"fastest": n.sort, "portable": n.sortPortable} {
			sorted := slices.Clone(strip)
			for j, missing := range sort(sorted) {
				slices.Sort(want[j])
				if !slices.EqualFunc(sorted[:rows-int(missing)], want[j], func(row [lanes]float32, x float32) bool { return row[j] == x }) {
					t.Fatalf("%s: column %d of %d rows is not sorted", name, j, rows)
				}
			}
		}
	}
}
