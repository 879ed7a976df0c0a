package higherorder

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/num/linalg"
	"dsgo/internal/solver/moments"
)

// An ExplosionError says that a path without pruning has left all bounds.
type ExplosionError struct {
	Period   int // from 1
	Variable string
}

func (e *ExplosionError) Error() string {
	return fmt.Sprintf("the simulation without pruning explodes in period %d, first in %s", e.Period, e.Variable)
}

// A polynomial is the rule of the states and then of some variables, as coefficients of monomials.
type polynomial struct {
	*Solution
	columns                                    []int
	linear, constant, square, cube, riskLinear *linalg.Matrix
	z, pairs, triples                          *linalg.Matrix // one row each: the monomials' values
}

func (s *Solution) polynomial(variables []int) *polynomial {
	p := &polynomial{Solution: s, columns: slices.Concat(s.states, variables), z: linalg.New(1, s.nz), pairs: linalg.New(1, s.gzz.Rows)}
	pick := func(m *linalg.Matrix, scale float64) *linalg.Matrix {
		picked := linalg.New(m.Rows, len(p.columns))
		for i := range m.Rows {
			for j, column := range p.columns {
				picked.Set(i, j, scale*m.At(i, column))
			}
		}
		return picked
	}
	p.linear, p.constant, p.square = pick(s.gz, 1), pick(s.gss, 0.5), pick(s.gzz, 1)
	if s.Order == 3 {
		p.cube, p.riskLinear, p.triples = pick(s.gzzz, 1), pick(s.gzss, 0.5), linalg.New(1, s.gzzz.Rows)
	}
	for a := range s.nz {
		floats.Scale(0.5, p.square.Row(pair(s.nz, a, a)))
		for b := a; b < s.nz && s.Order == 3; b++ {
			if a == b {
				floats.Scale(1.0/6, p.cube.Row(triple(s.nz, a, a, a)))
			} else {
				floats.Scale(0.5, p.cube.Row(triple(s.nz, a, a, b)))
				floats.Scale(0.5, p.cube.Row(triple(s.nz, a, b, b)))
			}
		}
	}
	return p
}

// setMonomials computes the products of two and three entries of z.
func (p *polynomial) setMonomials() {
	z, pairs := p.z.Row(0), p.pairs.Row(0)
	for a, v := range z {
		floats.ScaleTo(pairs[pair(p.nz, a, a):][:p.nz-a], v, z[a:])
	}
	if p.Order == 3 {
		triples := p.triples.Row(0)
		for a, v := range z {
			rest := pairs[pair(p.nz, a, a):]
			floats.ScaleTo(triples[:len(rest)], v, rest)
			triples = triples[len(rest):]
		}
	}
}

// setCrossPairs makes the pairs those of z with the states x, in both orders.
func (p *polynomial) setCrossPairs(x []float64) {
	z, pairs := p.z.Row(0), p.pairs.Row(0)
	clear(pairs)
	for a, v := range x {
		row := pairs[pair(p.nz, a, a):][:p.nz-a]
		floats.ScaleTo(row, v, z[a:])
		floats.AddScaled(row[:p.nx-a], z[a], x[a:])
	}
}

// A point has a row for each order's part of a pruned path, or one row for a path without pruning. Its columns are a polynomial's.
type point = *linalg.Matrix

func (p *polynomial) newPoint(pruned bool) point {
	if pruned {
		return linalg.New(p.Order, len(p.columns))
	}
	return linalg.New(1, len(p.columns))
}

// step sets next to the point that follows now under the given shocks. Pruning is that of Kim, Kim, Schaumburg and Sims (2008),
// and at order 3 that of Andreasen, Fernández-Villaverde and Rubio-Ramírez (2018).
func (p *polynomial) step(next, now point, shocks []float64) {
	copy(p.z.Row(0), now.Row(0)[:p.nx])
	copy(p.z.Row(0)[p.nx:], shocks)
	p.setMonomials()
	part := func(order int) *linalg.Matrix { return next.View(min(order, next.Rows)-1, 0, 1, next.Cols) }
	next.Mul(now.View(0, 0, now.Rows, p.nx), p.linear.RowRange(0, p.nx))
	part(1).AddMul(part(1), p.z.View(0, p.nx, 1, p.nz-p.nx), p.linear.RowRange(p.nx, p.nz))
	part(2).AddScaled(1, p.constant)
	part(2).AddMul(part(2), p.pairs, p.square)
	if p.Order == 3 {
		part(3).AddMul(part(3), p.z, p.riskLinear)
		part(3).AddMul(part(3), p.triples, p.cube)
	}
	if next.Rows == 3 {
		p.setCrossPairs(now.Row(1)[:p.nx])
		part(3).AddMul(part(3), p.pairs, p.square)
	}
}

// run moves a point through the shocks, and adds weight times each variable's deviation to its path, if there are paths.
// An explosion's period counts from first.
func (p *polynomial) run(at point, shocks [][]float64, first int, weight float64, paths [][]float64) error {
	// A path that has come this far grows as a power of itself, and overflows within a few periods.
	bound := 1e10 * max(1, floats.Norm(p.First.SteadyState, math.Inf(1)))
	next := linalg.New(at.Rows, at.Cols)
	for t, u := range shocks {
		p.step(next, at, u)
		at.Copy(next)
		for j, v := range at.Row(0) {
			if at.Rows == 1 && !(math.Abs(v) < bound) {
				return &ExplosionError{first + t, p.First.Model.DescribeVariable(p.columns[j])}
			}
		}
		for i, path := range paths {
			for part := range at.Rows {
				path[t] += weight * at.At(part, p.nx+i)
			}
		}
	}
	return nil
}

func newPaths(variables, periods int) [][]float64 {
	paths := make([][]float64, variables)
	for i := range paths {
		paths[i] = make([]float64, periods)
	}
	return paths
}

// Dynamics returns the rule as a law of motion. Without pruning, a simulation can fail with an *ExplosionError.
func (s *Solution) Dynamics(pruned bool) moments.Dynamics { return dynamics{s, pruned} }

type dynamics struct {
	*Solution
	pruned bool
}

func (d dynamics) Simulate(variables []int, start []float64, shocks [][]float64) ([][]float64, error) {
	p, paths := d.polynomial(variables), newPaths(len(variables), len(shocks))
	at := p.newPoint(d.pruned)
	copy(at.Row(0)[:d.nx], start)
	if err := p.run(at, shocks, 1, 1, paths); err != nil {
		return nil, err
	}
	return paths, nil
}
