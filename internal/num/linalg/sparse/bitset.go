package sparse

import (
	"iter"
	"math/bits"
)

type bitset []uint64

func words(size int) int { return (size + 63) / 64 }

func newBitsets(count, size int) []bitset {
	width := words(size)
	store, sets := make(bitset, count*width), make([]bitset, count)
	for i := range sets {
		sets[i] = store[i*width : (i+1)*width]
	}
	return sets
}

func (s bitset) add(i int)    { s[i>>6] |= 1 << (i & 63) }
func (s bitset) remove(i int) { s[i>>6] &^= 1 << (i & 63) }

func (s bitset) has(i int) bool { return s[i>>6]>>(i&63)&1 != 0 }

func (s bitset) subsetOf(other bitset) bool {
	for k, word := range s {
		if word&^other[k] != 0 {
			return false
		}
	}
	return true
}

func (s bitset) merge(other bitset) {
	for k, word := range other[:len(s)] {
		s[k] |= word
	}
}

func (s bitset) count() (total int) {
	for _, word := range s {
		total += bits.OnesCount64(word)
	}
	return total
}

func (s bitset) members() iter.Seq[int] {
	return func(yield func(int) bool) {
		for k, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(k<<6 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}
