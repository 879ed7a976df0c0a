//go:build !purego

package band

import "golang.org/x/sys/cpu"

// hasVectors tells whether a network is faster than the radix sort.
var hasVectors = cpu.X86.HasAVX2

// sort is sortPortable. The strip must have the rows that the network was made for.
func (n network) sort(strip [][lanes]float32) (missing [lanes]int32) {
	if !hasVectors {
		return n.sortPortable(strip)
	}
	sortAVX2(strip, n, &missing)
	return missing
}

//go:noescape
func sortAVX2(strip [][lanes]float32, exchanges []exchange, missing *[lanes]int32)
