package stages

import (
	"encoding/binary"
	"errors"
	"math"
	"sync"
)

// A journal records the values that the mode search has computed. The search
// is deterministic, so a resumed one runs through the recorded values in an
// instant and goes on where it stopped, with no checkpoint of its own state.
type journal struct {
	earlier map[uint64]float64 // by fingerprint; only read once the search runs

	mu          sync.Mutex
	entries     []byte
	evaluations int64
	best        float64
}

const (
	journalEntry = 16      // bytes: a fingerprint and a value
	journalLimit = 1 << 24 // bytes; only a fast model gets so far, and has little to lose
)

func newJournal() *journal { return &journal{best: math.Inf(-1)} }

func (j *journal) load(entries []byte) error {
	if len(entries)%journalEntry != 0 {
		return errors.New("it ends in the middle of an entry")
	}
	j.entries, j.earlier = entries, make(map[uint64]float64, len(entries)/journalEntry)
	for ; len(entries) > 0; entries = entries[journalEntry:] {
		j.earlier[binary.LittleEndian.Uint64(entries)] = math.Float64frombits(binary.LittleEndian.Uint64(entries[8:]))
	}
	return nil
}

func (j *journal) value(theta []float64, evaluate func([]float64) float64) float64 {
	key := fingerprint(theta)
	value, known := j.earlier[key]
	if !known {
		value = evaluate(theta)
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	j.evaluations++
	j.best = max(j.best, value)
	if !known && len(j.entries) < journalLimit {
		j.entries = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(j.entries, key), math.Float64bits(value))
	}
	return value
}

// state returns the entries so far, which later ones do not change.
func (j *journal) state() (entries []byte, evaluations int64, best float64) {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.entries, j.evaluations, j.best
}

// fingerprint chains SplitMix64's finaliser. Among the million points that a
// journal can hold, two share a fingerprint with a chance of 3e-8.
func fingerprint(theta []float64) (h uint64) {
	for _, v := range theta {
		h = (h + 0x9e3779b97f4a7c15) ^ math.Float64bits(v)
		h = (h ^ h>>30) * 0xbf58476d1ce4e5b9
		h = (h ^ h>>27) * 0x94d049bb133111eb
		h ^= h >> 31
	}
	return h
}
