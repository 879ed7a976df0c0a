package band

import (
	"math"
	"math/bits"
	"slices"
)

// A sorter is a radix sort on the leading bits in which the values differ, finished by insertion. At a thousand
// values it is many times as fast as slices.Sort. A model's responses need some 50,000 such sorts.
type sorter struct {
	keys, spare []uint32
	sorted      []float64
}

func newSorter(n int) *sorter {
	return &sorter{make([]uint32, n), make([]uint32, n), make([]float64, n)}
}

// sort returns the values that are not NaN, in order, until the next call. If all are alike it returns one.
func (s *sorter) sort(values []float32) []float64 {
	const sign = 1 << 31
	keys, least, most, n := s.keys, uint32(math.MaxUint32), uint32(0), 0
	for _, v := range values {
		if v == v {
			// Flipping the sign, and all bits of a negative, orders floats as integers. Adding zero makes one of the two zeros.
			key := math.Float32bits(v + 0)
			key ^= uint32(int32(key)>>31) | sign
			keys[n], least, most, n = key, min(least, key), max(most, key), n+1
		}
	}
	if keys = keys[:n]; least == most {
		keys = keys[:1]
	} else {
		s.radixPasses(keys, least, most)
		insertionSort(keys)
	}
	sorted := s.sorted[:len(keys)]
	for i, key := range keys {
		sorted[i] = float64(math.Float32frombits(key ^ (uint32(int32(^key)>>31) | sign)))
	}
	return sorted
}

// take is sort for a column of a strip that is in order already.
func (s *sorter) take(strip [][lanes]float32, lane int) []float64 {
	if len(strip) > 0 && strip[0][lane] == strip[len(strip)-1][lane] {
		strip = strip[:1]
	}
	sorted := s.sorted[:len(strip)]
	lane &= lanes - 1
	for i := range strip {
		sorted[i] = float64(strip[i][lane]) + 0 // Adding zero turns -0 into 0.
	}
	return sorted
}

// radixPasses sorts by two digits of the distance from least.
func (s *sorter) radixPasses(keys []uint32, least, most uint32) {
	const width, mask = 9, 1<<9 - 1
	shift := uint(max(bits.Len32(most-least)-2*width, 0)) & 31
	var lower, upper [mask + 1]uint32
	for _, key := range keys {
		digits := (key - least) >> shift
		lower[digits&mask]++
		upper[digits>>width&mask]++
	}
	var a, b uint32
	for i := range lower {
		lower[i], a = a, a+lower[i]
		upper[i], b = b, b+upper[i]
	}
	for _, key := range keys {
		at := &lower[(key-least)>>shift&mask]
		s.spare[*at] = key
		*at++
	}
	for _, key := range s.spare[:len(keys)] {
		at := &upper[(key-least)>>shift>>width&mask]
		keys[*at] = key
		*at++
	}
}

// insertionSort sorts keys that are nearly in order. If they are not, as in a tight cluster beside an outlier, it uses
// slices.Sort.
func insertionSort(keys []uint32) {
	moves := 16 * len(keys)
	for i := 1; i < len(keys); i++ {
		key, j := keys[i], i
		if keys[i-1] <= key {
			continue
		}
		for ; j > 0 && keys[j-1] > key; j-- {
			keys[j] = keys[j-1]
		}
		if keys[j], moves = key, moves-(i-j); moves < 0 {
			slices.Sort(keys)
			return
		}
	}
}
