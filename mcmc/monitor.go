package mcmc

import (
	"cmp"
	"context"
	"math"
	"slices"

	"dsgo/internal/num/parallel"
	"dsgo/internal/sampler/diagnose"
)

// watched is the number of lagging parameters that a check looks at first.
const watched = 4

// monitor applies the stopping rule. What it remembers saves time and never
// changes a verdict, so it is no part of a checkpoint.
type monitor struct {
	size, threads int
	natural       func(dst, x []float64)
	draws         []naturalDraws
	diagnostics   []Diagnostic
	order         []int // parameters, the furthest from convergence first
	completeAt    int   // the step count at which all were last diagnosed
	checkedAt     int
}

type naturalDraws struct {
	thin   int
	values []float64
}

// nextCheck is the first step count from steps on at which the rule is applied.
func nextCheck(steps int) int {
	at := 500
	for at < steps {
		at += max(100, at/1000*100)
	}
	return at
}

// check reports whether every parameter has converged. Unless all is set, it
// stops at the first few that have not.
func (m *monitor) check(chains []*chain, all bool) bool {
	steps := chains[0].steps
	if m.order == nil {
		m.draws, m.diagnostics = make([]naturalDraws, len(chains)), make([]Diagnostic, m.size)
		for i := range m.size {
			m.order = append(m.order, i)
		}
	}
	lagging := func(i int) bool { return !m.diagnostics[i].Converged() }
	if m.completeAt == steps {
		return !slices.ContainsFunc(m.order, lagging)
	}
	for i, c := range chains {
		m.draws[i].update(&c.trace, m.size, m.natural)
	}
	m.checkedAt = steps
	first := m.order[:min(watched, m.size)]
	m.diagnose(first)
	if !all && steps < 3*m.completeAt && slices.ContainsFunc(first, lagging) {
		return false
	}
	m.diagnose(m.order[len(first):])
	m.completeAt = steps
	slices.SortStableFunc(m.order, func(a, b int) int {
		return cmp.Compare(m.diagnostics[a].readiness(), m.diagnostics[b].readiness())
	})
	return !slices.ContainsFunc(m.order, lagging)
}

// readiness estimates the share of the steps that the parameter needs which have been made.
func (d Diagnostic) readiness() float64 {
	share := min(d.BulkESS/MinESS, d.TailESS/MinESS, (MaxRHat-1)/max(d.RHat-1, 1e-9))
	if math.IsNaN(share) {
		return 0
	}
	return share
}

func (m *monitor) diagnose(parameters []int) {
	length := len(m.draws[0].values) / m.size
	// A check is short and must be whole, so it is never cancelled.
	_ = parallel.Each(context.Background(), len(parameters), m.threads, func() func(int) {
		work := diagnose.New(len(m.draws), length)
		column := make([]float64, len(m.draws)*length)
		return func(k int) {
			for c, draws := range m.draws {
				for i := range length {
					column[c*length+i] = draws.values[i*m.size+parameters[k]]
				}
			}
			d := &m.diagnostics[parameters[k]]
			d.RHat, d.BulkESS, d.TailESS = work.Diagnose(column)
		}
	})
}

// worst sums up the last check.
func (m *monitor) worst() (rHat, ess, readiness float64) {
	if m.order == nil {
		return math.NaN(), math.NaN(), 0
	}
	seen := m.order
	if m.completeAt != m.checkedAt {
		seen = seen[:min(watched, m.size)]
	}
	ess, readiness = math.Inf(1), math.Inf(1)
	for _, i := range seen {
		d := m.diagnostics[i]
		rHat, ess, readiness = max(rHat, d.RHat), min(ess, d.BulkESS, d.TailESS), min(readiness, d.readiness())
	}
	return rHat, ess, readiness
}

// update maps the draws that are new since the last call.
func (d *naturalDraws) update(t *trace, size int, natural func(dst, x []float64)) {
	if d.thin != t.thin {
		d.thin, d.values = t.thin, d.values[:0]
	}
	from := len(d.values)
	d.values = append(d.values, t.points[from:]...)
	for i := from; i < len(d.values) && natural != nil; i += size {
		natural(d.values[i:i+size], t.points[i:i+size])
	}
}
