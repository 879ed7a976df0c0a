package sparse

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const maxSize = 400_000_000

// ErrTooLarge stops a factorisation before it takes all memory.
var ErrTooLarge = errors.New("its factors would hold more than 400 million numbers")

// An Entry says that equation Row of each period depends on unknown Column, Shift (-1, 0 or 1) periods later.
type Entry struct{ Row, Column, Shift int }

// An Unknown is one column of one period, counted from 0.
type Unknown struct{ Period, Column int }

// Stacked holds the LU factors of a block-tridiagonal matrix whose periods all have the same sparse pattern.
//
// Periods are eliminated in turn, so time and memory are linear in their number. A pivot comes from the
// following period's equations when its own has none, so the diagonal blocks need not be regular.
type Stacked struct {
	// Free lists the unknowns for which the last Factor found no pivot. Solve sets them to zero
	// and ignores as many equations.
	Free []Unknown
	// Work counts the multiplications of the last Factor, and Size the numbers that it stored.
	Work, Size int

	n        int
	entries  []Entry
	order    []int // the columns in the order of their elimination
	position []int // its inverse
	periods  []factors
	front    *front
	pending  []float64 // the right-hand side of each row of the front
	x        []float64
}

// factors is one period's share of L and U.
type factors struct {
	slots       []int32   // where in the front each equation was put
	scales      []float64 // and by what it was multiplied
	pivots      []pivot
	targets     []int32 // L: rows of the front, with their multipliers
	multipliers []float64
	runs        []run // U without its diagonal
	values      []float64
	core        core // the forward unknowns, if pivots does not cover them
}

// A pivot ends its stretch of targets, runs and values at the given counts. Its slot is -1 for a free unknown.
type pivot struct {
	slot, targets, runs, values int32
	inverse                     float64
}

// A run is a stretch of neighbouring columns, counted from the first column of the pivot's period.
type run struct{ start, length int32 }

// NewStacked prepares for systems of n equations in each of the periods.
func NewStacked(n, periods int, entries []Entry) *Stacked {
	order, backward := stackedOrder(n, entries)
	s := &Stacked{
		n: n, entries: entries, order: order, position: make([]int, n),
		periods: make([]factors, periods), front: newFront(n, backward),
		pending: make([]float64, 2*n), x: make([]float64, n*periods),
	}
	for k, j := range s.order {
		s.position[j] = k
	}
	return s
}

// stackedOrder plans the elimination of a period in mid-horizon. There, each equation with a lag has
// come to depend on every unknown that has a lead. Those go last, so that the dense stretches are unbroken.
func stackedOrder(n int, entries []Entry) (order []int, backward int) {
	forward, lagged := make([]bool, n), make([]bool, n)
	plan := newPlanner(2*n, 2*n)
	for _, e := range entries {
		if e.Shift < 0 {
			lagged[e.Row] = true
			plan.add(n+e.Row, e.Column)
		} else {
			forward[e.Column] = forward[e.Column] || e.Shift > 0
			plan.add(e.Row, e.Shift*n+e.Column)
		}
	}
	columns := make([]int, n)
	for j := range n {
		columns[j] = j
		for i := range n {
			if forward[j] && lagged[i] {
				plan.add(i, j)
			}
		}
	}
	plan.eliminate(n, func(j int) bool { return j < n && !forward[j] })
	plan.eliminate(n, func(j int) bool { return j < n })
	order = arrange(columns, plan.columnOrder)
	last := slices.DeleteFunc(slices.Clone(order), func(j int) bool { return !forward[j] })
	order = slices.DeleteFunc(order, func(j int) bool { return forward[j] })
	return append(order, last...), len(order)
}

// Factor factors the matrix whose entries in period t are values(t), which must be finite. Lags in the first period
// and leads in the last are ignored. It fails only when ctx ends, or with ErrTooLarge.
func (s *Stacked) Factor(ctx context.Context, values func(t int) []float64) error {
	s.Free, s.Work, s.Size = s.Free[:0], 0, 0
	f := s.front
	f.reset()
	s.load(0, values(0))
	for t := range s.periods {
		if err := ctx.Err(); err != nil {
			return err
		}
		f.begin(t)
		if t+1 < len(s.periods) {
			s.load(t+1, values(t+1))
		}
		out, made := &s.periods[t], &f.made
		for k, column := range s.order {
			if k == f.backward && f.eliminateCore(&out.core) {
				s.Size += len(out.core.lu) + len(out.core.g) + len(out.core.n)
				break
			}
			if !f.eliminate(k) {
				s.Free = append(s.Free, Unknown{t, column})
			}
		}
		f.dropSurplus()

		out.pivots, out.runs = refill(out.pivots, made.pivots), refill(out.runs, made.runs)
		out.targets, out.multipliers = refill(out.targets, made.targets), refill(out.multipliers, made.multipliers)
		out.values = refill(out.values, made.values)
		s.Size += len(out.multipliers) + len(out.values) + s.n
		if s.Size > maxSize {
			return ErrTooLarge
		}
	}
	s.Work = f.work
	return nil
}

func refill[T pivot | run | int32 | float64](dst, src []T) []T { return append(dst[:0], src...) }

// load puts the equations of period t into the front, each scaled so that its largest entry is 1.
func (s *Stacked) load(t int, values []float64) {
	out := &s.periods[t]
	if out.slots == nil {
		out.slots, out.scales = make([]int32, s.n), make([]float64, s.n)
	}
	inside := func(e Entry) bool { return t+e.Shift >= 0 && t+e.Shift < len(s.periods) }
	clear(out.scales)
	for k, e := range s.entries {
		if inside(e) {
			out.scales[e.Row] = max(out.scales[e.Row], values[k], -values[k])
		}
	}
	for i, largest := range out.scales {
		out.slots[i], out.scales[i] = s.front.take(t), 1
		if largest > 1e-300 {
			out.scales[i] = 1 / largest
		}
	}
	for k, e := range s.entries {
		if inside(e) && values[k] != 0 {
			s.front.add(int(out.slots[e.Row]), t+e.Shift, s.position[e.Column], values[k]*out.scales[e.Row])
		}
	}
}

// Solve replaces b, which holds one period after another, by the solution of the factored system.
func (s *Stacked) Solve(b []float64) {
	n := s.n
	admit := func(t int) {
		for i, slot := range s.periods[t].slots {
			s.pending[slot] = b[t*n+i] * s.periods[t].scales[i]
		}
	}
	admit(0)
	for t := range s.periods {
		if t+1 < len(s.periods) {
			admit(t + 1)
		}
		f, from := &s.periods[t], int32(0)
		for k, p := range f.pivots {
			y := 0.0
			if p.slot >= 0 {
				y = flush(s.pending[p.slot])
			}
			s.x[t*n+k] = y
			if y != 0 {
				multipliers := f.multipliers[from:p.targets]
				for q, target := range f.targets[from:p.targets] {
					s.pending[target] -= multipliers[q] * y
				}
			}
			from = p.targets
		}
		if len(f.pivots) < n {
			f.core.forward(s.x[t*n+len(f.pivots):(t+1)*n], s.pending)
		}
	}
	for t := range slices.Backward(s.periods) {
		f, x := &s.periods[t], s.x[t*n:]
		if k := len(f.pivots); k < n && t+1 < len(s.periods) {
			f.core.back(x[k:n], x[n+k:2*n])
		}
		for k, p := range slices.Backward(f.pivots) {
			var before pivot
			if k > 0 {
				before = f.pivots[k-1]
			}
			sum, values := x[k], f.values[before.values:p.values]
			for _, r := range f.runs[before.runs:p.runs] {
				if r.length == 1 {
					sum -= values[0] * x[r.start]
				} else {
					sum -= floats.Dot(values[:r.length], x[r.start:r.start+r.length])
				}
				values = values[r.length:]
			}
			x[k] = flush(sum * p.inverse)
		}
		for k, j := range s.order {
			b[t*n+j] = x[k]
		}
	}
}

// flush rounds to zero what has decayed over many periods, before it becomes subnormal and slow.
func flush(x float64) float64 {
	if x < 1e-140 && x > -1e-140 {
		return 0
	}
	return x
}
