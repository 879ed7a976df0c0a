package band

import "math"

// A sorter is a radix sort, which at a thousand values is several times as
// fast as slices.Sort. A model's responses need some 50,000 such sorts.
type sorter struct {
	keys, spare []uint32
	sorted      []float64
}

func newSorter(n int) *sorter {
	return &sorter{make([]uint32, n), make([]uint32, n), make([]float64, n)}
}

// sort returns the values that are not NaN, in order, until the next call.
func (s *sorter) sort(values []float32) []float64 {
	const sign = 1 << 31
	var starts [4][256]uint32
	keys := s.keys[:0]
	for _, v := range values {
		if v != v {
			continue
		}
		// Flipping the sign, and all bits of a negative, orders floats as integers.
		key := math.Float32bits(v)
		key ^= uint32(int32(key)>>31) | sign
		keys = append(keys, key)
		starts[0][uint8(key)]++
		starts[1][uint8(key>>8)]++
		starts[2][uint8(key>>16)]++
		starts[3][key>>24]++
	}
	spare := s.spare[:len(keys)]
	for digit := range starts {
		start, shift := &starts[digit], uint(8*digit)&31
		if len(keys) == 0 || int(start[uint8(keys[0]>>shift)]) == len(keys) {
			continue
		}
		var sum uint32
		for i, count := range start {
			start[i], sum = sum, sum+count
		}
		for _, key := range keys {
			at := &start[uint8(key>>shift)]
			spare[*at] = key
			*at++
		}
		keys, spare = spare, keys
	}
	sorted := s.sorted[:len(keys)]
	for i, key := range keys {
		sorted[i] = float64(math.Float32frombits(key ^ (uint32(int32(^key)>>31) | sign)))
	}
	return sorted
}
