//go:build !amd64 || purego

package band

// hasVectors tells whether a network is faster than the radix sort.
var hasVectors = false

func (n network) sort(strip [][lanes]float32) [lanes]int32 { return n.sortPortable(strip) }
