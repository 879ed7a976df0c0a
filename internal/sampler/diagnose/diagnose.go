// Package diagnose computes the convergence diagnostics of Vehtari, Gelman,
// Simpson, Carpenter and Bürkner (2021), with the conventions of the R package posterior.
package diagnose

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
)

// Workspace diagnoses one parameter after another, for chains of one length.
type Workspace struct {
	chains, length, half int

	sorted []float64 // all the draws
	ranked []entry   // the draws of the half chains: an odd chain's middle one is left out
	folded []entry
	scores []float64 // normal score of each doubled rank, filled on demand
	series []float64 // the half chains, end to end
	correlations
}

type entry struct {
	value float64
	place int
}

// New returns a workspace for the given number of chains of the given length.
func New(chains, length int) *Workspace {
	half := length / 2
	size := 2 * chains * half
	return &Workspace{
		chains: chains, length: length, half: half,
		sorted: make([]float64, 0, chains*length),
		ranked: make([]entry, size), folded: make([]entry, size),
		scores: make([]float64, 2*size), series: make([]float64, size),
		correlations: correlations{pieces: 2 * chains, length: half},
	}
}

// Diagnose takes the chains end to end. What cannot be computed, because the
// draws are too few, constant or not finite, is NaN.
func (w *Workspace) Diagnose(draws []float64) (rHat, bulk, tail float64) {
	if w.half < 2 || slices.ContainsFunc(draws, func(v float64) bool { return v-v != 0 }) {
		return math.NaN(), math.NaN(), math.NaN()
	}
	w.rank(draws)
	w.normalise(w.ranked)
	rHat = w.center(w.series)
	bulk = w.effectiveSize(w.series)

	w.fold(quantile(w.sorted, 0.5))
	w.normalise(w.folded)
	rHat = max(rHat, w.center(w.series))

	tail = math.Inf(1)
	for _, p := range [2]float64{0.05, 0.95} {
		limit := quantile(w.sorted, p)
		clear(w.series)
		for _, e := range w.ranked {
			if e.value > limit {
				break
			}
			w.series[e.place] = 1
		}
		w.center(w.series)
		tail = min(tail, w.effectiveSize(w.series))
	}
	return rHat, bulk, tail
}

// rank fills ranked and sorted.
func (w *Workspace) rank(draws []float64) {
	for c := range w.chains {
		chain := draws[c*w.length : (c+1)*w.length]
		for i := range w.half {
			first, second := 2*c*w.half+i, (2*c+1)*w.half+i
			w.ranked[first] = entry{chain[i], first}
			w.ranked[second] = entry{chain[w.length-w.half+i], second}
		}
	}
	slices.SortFunc(w.ranked, func(a, b entry) int {
		switch {
		case a.value < b.value:
			return -1
		case a.value > b.value:
			return 1
		}
		return 0
	})
	w.sorted = w.sorted[:0]
	for _, e := range w.ranked {
		w.sorted = append(w.sorted, e.value)
	}
	for c := 0; c < w.chains && w.length%2 == 1; c++ {
		middle := draws[c*w.length+w.half]
		i, _ := slices.BinarySearch(w.sorted, middle)
		w.sorted = slices.Insert(w.sorted, i, middle)
	}
}

// fold orders the draws by distance from the median, merging outwards from it.
func (w *Workspace) fold(median float64) {
	up := 0
	for up < len(w.ranked) && w.ranked[up].value < median {
		up++
	}
	down := up - 1
	for i := range w.folded {
		from := up
		if up == len(w.ranked) || down >= 0 && median-w.ranked[down].value < w.ranked[up].value-median {
			from = down
			down--
		} else {
			up++
		}
		w.folded[i] = entry{math.Abs(w.ranked[from].value - median), w.ranked[from].place}
	}
}

// normalise fills series with the normal scores of ordered entries. Ties share their mean rank.
func (w *Workspace) normalise(ordered []entry) {
	for first := 0; first < len(ordered); {
		last := first
		for last+1 < len(ordered) && ordered[last+1].value == ordered[first].value {
			last++
		}
		score := &w.scores[first+last]
		if *score == 0 {
			rank := float64(first+last)/2 + 1
			*score = mathext.NormalQuantile((rank - 0.375) / (float64(len(ordered)) + 0.25))
		}
		for _, e := range ordered[first : last+1] {
			w.series[e.place] = *score
		}
		first = last + 1
	}
}

// quantile interpolates as R does by default.
func quantile(sorted []float64, p float64) float64 {
	index := 1 + float64(float64(len(sorted)-1)*p)
	low, high := sorted[int(index)-1], sorted[int(math.Ceil(index))-1]
	if low == high {
		return low
	}
	h := index - math.Floor(index)
	return float64((1-h)*low) + float64(h*high)
}
