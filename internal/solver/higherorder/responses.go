package higherorder

import (
	"context"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/num/linalg"
)

// DefaultDrop is the number of periods of random shocks that Dynare puts before an impulse.
const DefaultDrop = 100

// An Experiment asks for generalised responses: the mean change in a path when an impulse is added to its random shocks.
type Experiment struct {
	Variables []int
	Impulses  [][]float64 // each has a value for every shock
	Drop      int         // the periods between the start, at the steady state, and the impulse
	Periods   int
}

// Impulse is a shock's column of the lower Cholesky factor of the covariance, as at first order.
func (s *Solution) Impulse(shock int) []float64 {
	root := s.First.System().Impulses
	impulse := make([]float64, root.Rows)
	for i := range impulse {
		impulse[i] = root.At(i, shock)
	}
	return impulse
}

// SimulatedResponses gives the responses without pruning, as [impulse][variable][period]. Each replication's shocks are also run
// with the opposite sign, which cancels most of the sampling error. The error is an *ExplosionError, or the context's.
func (s *Solution) SimulatedResponses(ctx context.Context, e Experiment, replications int, random *rand.Rand) ([][][]float64, error) {
	p, system, weight := s.polynomial(e.Variables), s.First.System(), 0.5/float64(replications)
	responses := make([][][]float64, len(e.Impulses))
	for k := range responses {
		responses[k] = newPaths(len(e.Variables), e.Periods)
	}
	start, at := p.newPoint(false), p.newPoint(false)
	var shocks [][]float64
	for r := 0; r < 2*replications && e.Periods > 0 && ctx.Err() == nil; r++ {
		if r%2 == 0 {
			shocks = system.DrawShocks(random, e.Drop+e.Periods)
		}
		for _, u := range shocks {
			floats.Scale(-1, u)
		}
		start.Zero()
		baseline := newPaths(len(e.Variables), e.Periods)
		if err := p.run(start, shocks[:e.Drop], 1, 0, nil); err != nil {
			return nil, err
		}
		at.Copy(start)
		if err := p.run(at, shocks[e.Drop:], e.Drop+1, weight, baseline); err != nil {
			return nil, err
		}
		for k, impulse := range e.Impulses {
			moved := slices.Clone(shocks[e.Drop:])
			moved[0] = floats.AddTo(make([]float64, len(impulse)), moved[0], impulse)
			at.Copy(start)
			paths := newPaths(len(e.Variables), e.Periods)
			if err := p.run(at, moved, e.Drop+1, weight, paths); err != nil {
				return nil, err
			}
			for i, path := range paths {
				floats.Sub(path, baseline[i])
				floats.Add(responses[k][i], path)
			}
		}
	}
	return responses, ctx.Err()
}

// Responses gives the pruned system's responses, as [impulse][variable][period]. They are exact, with no simulation.
func (s *Solution) Responses(e Experiment) [][][]float64 {
	p := s.polynomial(e.Variables)
	b := &background{polynomial: p, covariance: linalg.New(s.nz, s.nz), mean: linalg.New(1, len(p.columns)),
		hzT: p.linear.View(0, 0, s.nz, s.nx)}
	for u := range s.nz - s.nx {
		copy(b.covariance.Row(s.nx + u)[s.nx:], s.covariance.Row(u))
	}
	for t := 0; t < e.Drop && s.Order == 3; t++ {
		b.advance()
	}
	responses, changes, crosses := make([][][]float64, len(e.Impulses)), []point{}, []*linalg.Matrix{}
	for k := range responses {
		responses[k] = newPaths(len(e.Variables), e.Periods)
		changes, crosses = append(changes, p.newPoint(true)), append(crosses, linalg.New(s.nx, s.nz))
	}
	next, none := p.newPoint(true), make([]float64, s.nz-s.nx)
	for t := range e.Periods {
		for k, impulse := range e.Impulses {
			if t > 0 {
				impulse = none
			}
			p.step(next, changes[k], impulse)
			next.RowRange(1, 2).AddScaled(-1, p.constant) // The path without the impulse has it too.
			if s.Order == 3 {
				b.addInteractions(next.RowRange(2, 3), crosses[k])
			}
			changes[k].Copy(next)
			for i, path := range responses[k] {
				for part := range next.Rows {
					path[t] += next.At(part, s.nx+i)
				}
			}
		}
		if s.Order == 3 {
			b.advance()
		}
	}
	return responses
}

// A background follows the moments of the pruned path without an impulse, on which a third-order response depends.
type background struct {
	*polynomial
	covariance *linalg.Matrix // of the first-order z
	mean       *linalg.Matrix // of the second-order part, in the period before
	hzT        *linalg.Matrix
	arena      linalg.Arena
}

func (b *background) advance() {
	a, pairs := &b.arena, b.pairs.Row(0)
	for i := range b.nz {
		copy(pairs[pair(b.nz, i, i):], b.covariance.Row(i)[i:])
	}
	mean := a.AddMul(b.constant, b.pairs, b.square)
	mean.AddMul(mean, b.mean.View(0, 0, 1, b.nx), b.linear.RowRange(0, b.nx))
	b.mean.Copy(mean)
	states := a.TMul(b.hzT, a.Mul(b.covariance, b.hzT))
	for i := range b.nx {
		copy(b.covariance.Row(i), states.Row(i))
	}
	a.Release(linalg.Mark{})
}

// addInteractions adds the mean of the third-order terms that join the impulse's first-order change, which is in z, with the
// background. cross is the covariance of the change in the second-order states with the background's z; it moves on one period.
func (b *background) addInteractions(third, cross *linalg.Matrix) {
	a, z, v, nz := &b.arena, b.z.Row(0), b.covariance, b.nz
	b.setCrossPairs(b.mean.Row(0)[:b.nx])
	pairs, triples := b.pairs.Row(0), b.triples.Row(0)
	hzz := a.Zeros(nz, b.nx) // h_zz(z, ·), transposed
	for i := range nz {
		for j := range nz {
			place := pair(nz, i, j)
			if i < b.nx && j < b.nx {
				if pairs[place] += cross.At(i, j); i == j {
					pairs[place] += cross.At(i, j)
				}
			}
			for x, state := range b.states {
				hzz.Row(i)[x] += b.gzz.At(place, state) * z[j]
			}
			for k := j; j >= i && k < nz; k++ {
				triples[triple(nz, i, j, k)] = z[i]*v.At(j, k) + z[j]*v.At(i, k) + z[k]*v.At(i, j)
			}
		}
	}
	third.AddMul(third, b.pairs, b.square)
	third.AddMul(third, b.triples, b.cube)
	moved := a.TMul(hzz, v)
	moved.AddTMul(moved, b.hzT.RowRange(0, b.nx), cross)
	moved = a.Mul(moved, b.hzT)
	for i := range b.nx {
		copy(cross.Row(i), moved.Row(i))
	}
	a.Release(linalg.Mark{})
}
