package band

import (
	"math"
	"math/bits"
)

// lanes is the number of columns that a network sorts at once: one vector register.
const lanes = 8

// A network sorts the columns of a strip by a fixed list of exchanges, Batcher's odd-even merge sort. It makes more
// comparisons than other sorts do, but has no branches, so a vector instruction serves every column.
type network []exchange

// An exchange puts the smaller value of each column in row low, and the larger in row high.
type exchange struct{ low, high uint16 }

// mostRows is where the growth of a network's length, as n log² n, has used up its advantage.
const mostRows = 1 << 13

func newNetwork(rows int) (all network) {
	// Rows up to the next power of two count as infinite, so no exchange with them is needed.
	var sort func(first, size int)
	sort = func(first, size int) {
		if size < 2 || first >= rows {
			return
		}
		half, end := size/2, min(first+size, rows)
		sort(first, half)
		sort(first+half, half)
		for gap := half; gap > 0 && first+half < rows; gap /= 2 {
			for block := first + gap%half; block+gap < end; block += 2 * gap {
				for i := block; i < min(block+gap, end-gap); i++ {
					all = append(all, exchange{uint16(i), uint16(i + gap)})
				}
			}
		}
	}
	sort(0, 1<<bits.Len(uint(rows)))
	return all
}

// sortPortable orders each column, with +Inf in place of NaN, and counts the NaNs.
func (n network) sortPortable(strip [][lanes]float32) (missing [lanes]int32) {
	for i := range strip {
		for j, x := range strip[i] {
			if x != x {
				strip[i][j] = float32(math.Inf(1))
				missing[j]++
			}
		}
	}
	for _, e := range n {
		low, high := &strip[e.low], &strip[e.high]
		for j := range lanes {
			low[j], high[j] = min(low[j], high[j]), max(low[j], high[j])
		}
	}
	return missing
}
