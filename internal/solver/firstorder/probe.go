package firstorder

import "math"

// A probe checks the policy against the model's own equations along one fixed direction, in
// which any error shows but by a fluke. That costs a matrix-vector product, not a matrix one.
type probe struct {
	*Solver
	direction, after []float64 // in the policy's columns
	path             []float64 // the start, in the policy's columns; then today and tomorrow, in its rows
	places           []int32   // in path, of each entry's variable or shock
}

func newProbe(s *Solver) *probe {
	p := &probe{Solver: s, direction: make([]float64, s.columns), after: make([]float64, s.columns), path: make([]float64, s.columns+2*s.size)}
	for j := range p.direction {
		p.direction[j] = 1 + math.Sin(float64(j*j+1))/2
	}
	for _, e := range s.system.Entries {
		var place int
		switch {
		case e.Shock:
			place = s.ShockColumn(e.Column)
		case e.Lag < 0:
			place = s.column[e.Column]
		default:
			place = s.columns + e.Lag*s.size + s.row[e.Column]
		}
		p.places = append(p.places, int32(place))
	}
	return p
}

// holds checks the policy's first columns.
func (p *probe) holds(columns int) bool {
	start, now, next := p.path[:p.columns], p.path[p.columns:][:p.size], p.path[p.columns+p.size:]
	clear(start[copy(start, p.direction[:columns]):])
	p.policy.MulVec(now, start)
	largest := 0.0
	for _, v := range now {
		if v = math.Abs(v); v > largest {
			largest = v
		}
	}
	copy(p.after, now[p.firstState:][:p.coreStates])
	copy(p.after[p.firstDriver:], now[p.core:][:p.exoStates])
	p.policy.View(0, 0, p.size, p.firstShock).MulVec(next, p.after)
	for _, span := range p.spans {
		residual, size, values := 0.0, 0.0, p.values[span.first:span.end]
		for k, place := range p.places[span.first:span.end] {
			term := values[k] * p.path[place]
			residual, size = residual+term, size+math.Abs(term)
		}
		if !(math.Abs(residual) <= 1e-10*size+1e-14*largest) {
			return false
		}
	}
	return true
}
