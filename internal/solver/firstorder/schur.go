package firstorder

import (
	"errors"
	"math"
	"math/cmplx"

	"dsgo/internal/num/linalg"
	"dsgo/internal/num/linalg/qz"
)

// schur solves the whole model by an ordered QZ of the pencil D x(t+1) = E x(t), where x(t) is
// the states at t-1 and the forward variables at t, once the static variables are eliminated.
type schur struct {
	*Solver
	led                 []int // the variables that have a lead
	state, ahead, still []int // each variable's place among the states, the led and the static variables, or -1
	statics, order      int

	equations *linalg.Matrix // columns: static variables, then x(t+1), then x(t)
	e, d      []float64
	qz        *qz.Workspace
	inside    int
	rule      *linalg.System
	impact    *linalg.System
}

func newSchur(s *Solver) *schur {
	q := &schur{Solver: s, state: make([]int, s.size), ahead: make([]int, s.size), still: make([]int, s.size)}
	for v := range s.size {
		q.state[v], q.ahead[v], q.still[v] = -1, -1, -1
		if s.system.HasLead[v] {
			q.ahead[v], q.led = len(q.led), append(q.led, v)
		} else if !s.system.HasLag[v] {
			q.still[v] = q.statics
			q.statics++
		}
	}
	for i, v := range s.states {
		q.state[v] = i
	}
	q.order = len(s.states) + len(q.led)
	q.equations = linalg.New(s.size, q.statics+2*q.order)
	q.e, q.d, q.qz = make([]float64, q.order*q.order), make([]float64, q.order*q.order), qz.New(q.order)
	q.rule, q.impact = linalg.NewSystem(len(s.states), len(q.led)), linalg.NewSystem(s.size, s.columns)
	return q
}

func (q *schur) solve() error {
	if err := q.decompose(); err != nil {
		return err
	}
	ns := len(q.states)
	switch {
	case q.inside < ns:
		return ErrExplosive
	case q.inside > ns:
		return ErrIndeterminate
	}
	// The stable subspace is spanned by Z's first columns, and must be a graph over the states.
	for j := range ns {
		for i := range q.order {
			if z := q.qz.Z[i*q.order+j]; i < ns {
				q.rule.M.Set(j, i, z)
			} else {
				q.rule.R.Set(j, i-ns, z)
			}
		}
	}
	if !q.rule.Solve() || !(q.rule.R.SumSquares() < 1e24) {
		return ErrRank
	}
	q.impact.Zero()
	for k, e := range q.system.Entries {
		left, right, value := q.impact.M.Row(e.Equation), q.impact.R.Row(e.Equation), q.values[k]
		switch {
		case e.Shock:
			right[q.ShockColumn(e.Column)] = -value
		case e.Lag < 0:
			right[q.column[e.Column]] = -value
		case e.Lag == 0:
			left[q.row[e.Column]] += value
		default:
			for j, v := range q.states {
				left[q.row[v]] += value * q.rule.R.At(j, q.ahead[e.Column])
			}
		}
	}
	if !q.impact.Solve() || !(q.impact.R.SumSquares() < math.MaxFloat64) {
		return ErrSingular
	}
	q.policy.Copy(q.impact.R)
	return nil
}

// negligible is the size, in equations scaled to one, of a pivot or a root's two parts that only rounding explains.
const negligible = 1e-12

// decompose finds the roots, stable ones first.
func (q *schur) decompose() error {
	ns := len(q.states)
	next, now := q.statics, q.statics+q.order
	q.equations.Zero()
	for k, e := range q.system.Entries {
		row, v := q.equations.Row(e.Equation), e.Column
		switch {
		case e.Shock:
		case e.Lag < 0:
			row[now+q.state[v]] = -q.values[k]
		case e.Lag > 0:
			row[next+ns+q.ahead[v]] = q.values[k]
		case q.state[v] >= 0:
			row[next+q.state[v]] = q.values[k]
		case q.ahead[v] >= 0:
			row[now+ns+q.ahead[v]] = -q.values[k]
		default:
			row[q.still[v]] = q.values[k]
		}
	}
	if !q.eliminateStatics() {
		return ErrSingular
	}
	clear(q.d)
	clear(q.e)
	i := 0
	for ; i < q.size-q.statics; i++ {
		row := q.equations.Row(q.statics + i)
		copy(q.d[i*q.order:], row[next:now])
		copy(q.e[i*q.order:], row[now:])
	}
	for _, v := range q.led {
		if q.state[v] >= 0 { // it stands in x twice, a period apart
			q.d[i*q.order+q.state[v]], q.e[i*q.order+ns+q.ahead[v]] = 1, 1
			i++
		}
	}
	var err error
	if q.inside, err = q.qz.Decompose(q.e, q.d, q.Limit); err != nil && !errors.Is(err, qz.ErrReorder) {
		return ErrSingular
	}
	for i, beta := range q.qz.Beta {
		if beta < negligible && cmplx.Abs(q.qz.Alpha[i]) < negligible {
			return ErrSingular
		}
	}
	if err != nil && q.inside == ns {
		return ErrRank
	}
	return nil
}

// eliminateStatics clears the static variables from all but the first equations.
func (q *schur) eliminateStatics() bool {
	m := q.equations
	for k := range q.statics {
		best, largest := k, 0.0
		for i := range m.Rows {
			size := math.Abs(m.At(i, k))
			largest = max(largest, size)
			if i > k && size > math.Abs(m.At(best, k)) {
				best = i
			}
		}
		if !(math.Abs(m.At(best, k)) > 1e-14*largest) {
			return false
		}
		pivot, other := m.Row(k), m.Row(best)
		for j := range pivot {
			pivot[j], other[j] = other[j], pivot[j]
		}
		for i := k + 1; i < m.Rows; i++ {
			if row := m.Row(i); row[k] != 0 {
				factor := row[k] / pivot[k]
				for j := k; j < len(row); j++ {
					row[j] -= factor * pivot[j]
				}
			}
		}
	}
	return true
}
