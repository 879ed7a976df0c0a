package mcmc

import "slices"

// maxKept is the most draws that a chain keeps.
const maxKept = 5000

// trace keeps every thin-th step of a chain. When it is full it drops every
// other draw and doubles thin, so what it holds depends on the step count alone.
type trace struct {
	thin   int
	points []float64
	logs   []float64
}

// reserve makes room for the given number of steps, so that record does not allocate.
func (t *trace) reserve(steps, size int) {
	if need := min(steps, maxKept); cap(t.logs) < need || cap(t.points) < need*size {
		room := min(2*need, maxKept)
		t.points = append(make([]float64, 0, room*size), t.points...)
		t.logs = append(make([]float64, 0, room), t.logs...)
	}
}

// record is told of every step, counted from 1.
func (t *trace) record(step int, x []float64, log float64) {
	if step%t.thin != 0 {
		return
	}
	if n := len(x); len(t.logs) == maxKept {
		for i := range maxKept / 2 {
			copy(t.points[i*n:(i+1)*n], t.points[(2*i+1)*n:])
			t.logs[i] = t.logs[2*i+1]
		}
		t.points, t.logs = t.points[:maxKept/2*n], t.logs[:maxKept/2]
		t.thin *= 2
		return // this step is an odd multiple of the old spacing
	}
	t.points = append(t.points, x...)
	t.logs = append(t.logs, log)
}

func (t *trace) reset() {
	t.thin, t.points, t.logs = 1, t.points[:0], t.logs[:0]
}

// spacing is the thinning of a trace after the given number of steps.
func spacing(steps int) int {
	thin := 1
	for steps/thin > maxKept {
		thin *= 2
	}
	return thin
}

// fits reports whether the trace is one of a chain with the given number of steps. One that began with earlier draws may be thinner.
func (t *trace) fits(steps int) bool { return t.thin >= spacing(steps) && len(t.logs) == steps/t.thin }

// rows returns the points kept, which share the trace's numbers.
func (t *trace) rows(size int) [][]float64 { return slices.Collect(slices.Chunk(t.points, size)) }
