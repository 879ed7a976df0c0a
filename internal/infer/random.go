package infer

import (
	"encoding/binary"
	"math/rand/v2"
)

// A Purpose keeps apart the random numbers of the stages.
type Purpose uint64

// The purposes. Their numbers decide the draws, so new ones go at the end.
const (
	ForStarts Purpose = iota + 1
	ForDataCheck
	ForMarginalDensity
	ForSmoothing
	ForPriorBands
	ForChecks
	ForForecasts
	ForOrigins
)

// Random returns a generator that depends on its arguments alone.
func Random(seed uint64, use Purpose, index int) *rand.Rand {
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], seed)
	binary.LittleEndian.PutUint64(key[8:], uint64(index))
	binary.LittleEndian.PutUint64(key[16:], uint64(use))
	return rand.New(rand.NewChaCha8(key))
}
