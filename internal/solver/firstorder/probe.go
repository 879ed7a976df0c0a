package firstorder

import "math"

// A probe checks the policy against the model's own equations along one fixed direction, in
// which any error shows but by a fluke. That costs a matrix-vector product, not a matrix one.
type probe struct {
	*Solver
	direction, start, after []float64 // in the policy's columns
	now, next               []float64 // in its rows
}

func newProbe(s *Solver) *probe {
	p := &probe{
		Solver: s, direction: make([]float64, s.columns), start: make([]float64, s.columns), after: make([]float64, s.columns),
		now: make([]float64, s.size), next: make([]float64, s.size),
	}
	for j := range p.direction {
		p.direction[j] = 1 + math.Sin(float64(j*j+1))/2
	}
	return p
}

// holds checks the policy's first columns.
func (p *probe) holds(columns int) bool {
	clear(p.start[copy(p.start, p.direction[:columns]):])
	largest := p.apply(p.now, p.start)
	for _, v := range p.states {
		p.after[p.column[v]] = p.now[p.row[v]]
	}
	p.apply(p.next, p.after[:p.firstShock])
	for _, span := range p.spans {
		residual, size := 0.0, 0.0
		for k := span.first; k < span.end; k++ {
			term := p.values[k]
			switch e := &p.system.Entries[k]; {
			case e.Shock:
				term *= p.start[p.firstShock+e.Column]
			case e.Lag == 0:
				term *= p.now[p.row[e.Column]]
			case e.Lag < 0:
				term *= p.start[p.column[e.Column]]
			default:
				term *= p.next[p.row[e.Column]]
			}
			residual, size = residual+term, size+math.Abs(term)
		}
		if !(math.Abs(residual) <= 1e-10*size+1e-14*largest) {
			return false
		}
	}
	return true
}

// apply sets y to the policy times x, and returns its largest size.
func (p *probe) apply(y, x []float64) (largest float64) {
	p.policy.View(0, 0, p.size, len(x)).MulVec(y, x)
	for _, v := range y {
		if v = math.Abs(v); v > largest {
			largest = v
		}
	}
	return largest
}
