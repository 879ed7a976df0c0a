package mcmc

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"dsgo/internal/sampler/flow"
	"dsgo/internal/sampler/transition"
)

// Earlier is a finished run on a similar density, such as the posterior before the latest data. If its modes differ from the
// present ones by little more than a shift and a change of scale, its proposals and its draws are moved likewise, and the
// chains start without a warm-up. Otherwise it has no effect.
type Earlier struct {
	State []byte // its last checkpoint
	Modes []Mode // of its Problem
}

// mostMisfit is the Kullback-Leibler divergence, beyond shift and scale, up to which a proposal costs less than a new one.
const mostMisfit = 1

// A move takes one normal approximation to another, coordinate by coordinate.
type move struct{ from, to approximation }

func (m move) factor(i int) float64 {
	return math.Sqrt(m.to.Covariance.At(i, i) / m.from.Covariance.At(i, i))
}

func (m move) apply(x []float64) []float64 {
	moved := make([]float64, len(x))
	for i := range x {
		moved[i] = m.to.At[i] + m.factor(i)*(x[i]-m.from.At[i])
	}
	return moved
}

// misfit is the divergence between the new approximation and the moved old one.
func (m move) misfit() float64 {
	n := len(m.to.At)
	moved := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i + 1 {
			moved.SetSym(j, i, m.factor(i)*m.factor(j)*m.from.Covariance.At(i, j))
		}
	}
	var factor mat.Cholesky
	var ratio mat.Dense
	if !factor.Factorize(moved) {
		return math.Inf(1)
	}
	_ = factor.SolveTo(&ratio, m.to.Covariance) // a poor condition number comes from the units
	return (ratio.Trace() - float64(n) + factor.LogDet() - 2*m.to.root.LogDet(n)) / 2
}

// nearest returns the approximation under which a point is the least unusual.
func nearest(all []approximation, x []float64) int {
	distances := make([]float64, len(all))
	for k, a := range all {
		z := floats.SubTo(make([]float64, len(x)), x, a.At)
		for i := range z {
			row := a.root.Row(i)
			z[i] = (z[i] - floats.Dot(row[:i], z[:i])) / row[i]
		}
		distances[k] = floats.Dot(z, z)
	}
	return floats.MinIdx(distances)
}

// inherit starts the chains from an earlier run, and reports whether it could.
func (r *run) inherit(ctx context.Context, p Problem, s Settings) (bool, error) {
	e := p.Earlier
	if e == nil || r.method != Mixed {
		return false, nil
	}
	old, err := decode(e.State)
	if err != nil || old.size != r.size || old.method != Mixed || old.warming || len(old.chains[0].trace.logs) == 0 ||
		old.kernel.Shares[transition.Hamiltonian] > 0 && !r.hasGradient() {
		return false, nil
	}
	moves := match(old.kernel.Fitted, e.Modes, p.Modes, r.size)
	if moves == nil {
		return false, nil
	}
	r.kernel = old.kernel
	r.kernel.Fitted.Components = nil
	for k, m := range moves {
		c := old.kernel.Fitted.Components[k].Clone()
		c.Center, c.Scale = m.apply(c.Center), slices.Clone(c.Scale)
		for i := range c.Scale {
			c.Scale[i] *= m.factor(i)
		}
		c.SetLogWeight(c.LogWeight() + m.to.logMass - m.from.logMass)
		c.Prepare()
		r.kernel.Fitted.Components = append(r.kernel.Fitted.Components, c)
	}
	passes := old.kernel.Fitted.NewPasses()
	for i := range r.wanted {
		c, rows := r.addChain(transition.Free), old.chains[i%len(old.chains)].trace.rows(r.size)
		// A draw may be moved to where there is no density.
		for c.Log = math.Inf(-1); math.IsInf(c.Log, -1); rows = rows[:len(rows)*9/10] {
			if len(rows) == 0 {
				r.retire(r.chains)
				r.chains, r.kernel = nil, transition.Kernel{}
				return false, nil
			}
			x := rows[len(rows)-1-i/len(old.chains)*7%len(rows)]
			old.kernel.Fitted.LogDensity(passes, x)
			copy(c.X, moves[flow.Owner(passes)].apply(x))
			c.Log = c.Evaluate(c.X)
		}
	}
	if s.Draws == 0 && r.wanted == len(old.chains) {
		err = r.reuse(ctx, old, slices.MaxFunc(moves, func(a, b move) int { return cmp.Compare(a.to.logMass, b.to.logMass) }), s)
	}
	r.adopt()
	return true, err
}

// match returns the move of each component, or nil if the mixture would not serve the new modes.
func match(fitted flow.Mixture, oldModes, newModes []Mode, size int) (moves []move) {
	if len(oldModes) == 0 {
		return nil
	}
	before, err := approximationsOf(oldModes, size)
	if err != nil {
		return nil
	}
	now, err := approximationsOf(newModes, size)
	if err != nil {
		return nil
	}
	covered := make([]bool, len(now))
	for _, c := range fitted.Components {
		from := before[nearest(before, c.Center)]
		k := nearest(now, from.At)
		m := move{from, now[k]}
		covered[k], moves = covered[k] || m.misfit() <= mostMisfit, append(moves, m)
	}
	for k, a := range now {
		if !covered[k] && a.logMass > now[0].logMass-minor {
			return nil
		}
	}
	return moves
}
