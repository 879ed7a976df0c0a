package canvas

import (
	"cmp"
	"encoding/binary"
	"math/bits"
	"slices"
)

// A run is a pixel and the number of its copies that follow: none, or from shortestCopy to longestCopy.
type run struct {
	shade  shade
	copies uint16
}

// The limits and the alphabet of DEFLATE (RFC 1951).
const (
	shortestCopy = 3
	longestCopy  = 258
	longestCode  = 15
	endOfBlock   = 256
	symbols      = 286
)

// deflateRuns appends a zlib stream of the runs' bytes. Index gives each shade's byte, and counts how often each symbol occurs.
// It does what zlib's strategy Z_RLE does, which Go's libraries lack. They must read every pixel, and this reads every run,
// which on a plot is several times as fast.
func deflateRuns(out []byte, runs []run, index *[1 << 16]uint8, counts [symbols]int) []byte {
	counts[endOfBlock]++
	counts[0]++ // a code needs two symbols
	codes := huffmanCodes(counts)
	var copies [longestCopy + 1]code
	for n := shortestCopy; n <= longestCopy; n++ {
		copies[n] = codes[copyCodes[n].symbol].then(copyCodes[n].extra).then(code{0, 1}) // at a distance of 1
	}

	const header, mostPerRun = 200, 5 // bytes
	out = slices.Grow(append(out, 0x78, 0x01), header+mostPerRun*len(runs))
	room, w := out[:cap(out)], bitWriter{at: len(out)}
	w = w.put(room, code{0b101, 3})         // the last block, with codes of its own
	w = w.put(room, code{symbols - 257, 5}) // all the symbols
	w = w.put(room, code{1, 5})             // two distances
	w = w.put(room, code{15, 4})            // all the lengths of codes: none for the three repeats, and four bits for 0 to 15
	for i := range 19 {
		w = w.put(room, code{uint64(4 * min(i/3, 1)), 3})
	}
	for _, c := range append(codes[:], code{length: 1}, code{length: 1}) {
		w = w.put(room, reversed(c.length, 4))
	}
	const modulus = 65521
	sum, sumOfSums := uint64(1), uint64(0) // Adler-32
	for batch := range slices.Chunk(runs, 1<<14) {
		for _, r := range batch {
			value := index[r.shade]
			w = w.put(room, codes[value].then(copies[r.copies]))
			n := uint64(r.copies) + 1
			added := n * uint64(value)
			sum, sumOfSums = sum+added, sumOfSums+n*sum+added*(n+1)/2
		}
		sum, sumOfSums = sum%modulus, sumOfSums%modulus
	}
	w = w.put(room, codes[endOfBlock])
	return binary.BigEndian.AppendUint32(room[:w.at+int(w.count+7)/8], uint32(sumOfSums<<16|sum))
}

// A code is some bits, the first of them lowest.
type code struct{ bits, length uint64 }

func (c code) then(next code) code {
	return code{c.bits | next.bits<<(c.length&63), c.length + next.length}
}

func reversed(value, length uint64) code { return code{bits.Reverse64(value) >> (64 - length), length} }

type copyCode struct {
	symbol int
	extra  code
}

// copyCodes has the symbol and the extra bits for each length of a copy.
var copyCodes = func() (all [longestCopy + 1]copyCode) {
	for n := range uint64(longestCopy - shortestCopy) {
		extra := uint64(max(bits.Len64(n)-3, 0))
		all[n+shortestCopy] = copyCode{int(257 + 4*extra + n>>extra), code{n % (1 << extra), extra}}
	}
	all[longestCopy].symbol = symbols - 1
	return all
}()

// huffmanCodes returns the canonical codes for the symbols that occur.
func huffmanCodes(counts [symbols]int) (codes [symbols]code) {
	lengths := codeLengths(counts)
	for floor := 2; slices.Max(lengths[:]) > longestCode; floor *= 2 { // rare symbols count for more until they fit
		for i, count := range counts {
			if count > 0 {
				counts[i] = max(count, floor)
			}
		}
		lengths = codeLengths(counts)
	}
	next := uint64(0)
	for length := uint64(1); length <= longestCode; length++ {
		for symbol := range codes {
			if lengths[symbol] == length {
				codes[symbol] = reversed(next, length)
				next++
			}
		}
		next *= 2
	}
	return codes
}

// codeLengths is Huffman's algorithm with two queues: the leaves in rising order, and the nodes made from them.
func codeLengths(counts [symbols]int) (lengths [symbols]uint64) {
	type node struct{ symbol, count, parent int }
	nodes := make([]node, 0, 2*symbols)
	for symbol, count := range counts {
		if count > 0 {
			nodes = append(nodes, node{symbol: symbol, count: count})
		}
	}
	slices.SortStableFunc(nodes, func(a, b node) int { return cmp.Compare(a.count, b.count) })
	leaves := len(nodes)
	for leaf, made := 0, leaves; len(nodes) < 2*leaves-1; {
		count := 0
		for range 2 {
			least := &made
			if leaf < leaves && (made == len(nodes) || nodes[leaf].count <= nodes[made].count) {
				least = &leaf
			}
			nodes[*least].parent, count = len(nodes), count+nodes[*least].count
			*least++
		}
		nodes = append(nodes, node{count: count})
	}
	for _, leaf := range nodes[:leaves] {
		for at := leaf; at.parent != 0; at = nodes[at.parent] {
			lengths[leaf.symbol]++
		}
	}
	return lengths
}

// A bitWriter is a place in a stream of bits. It is passed by value, so that it stays in registers.
type bitWriter struct {
	at             int
	pending, count uint64 // the bits of the byte at that place
}

func (w bitWriter) put(room []byte, c code) bitWriter {
	pending, count := w.pending|c.bits<<(w.count&7), w.count+c.length
	binary.LittleEndian.PutUint64(room[w.at:], pending)
	return bitWriter{w.at + int(count/8), pending >> (count & 56), count % 8}
}
