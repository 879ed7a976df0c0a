package piecewise

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/num/expr"
	"dsgo/internal/num/linalg"
)

// A condition is an inequality that is ready to evaluate along a path.
type condition struct {
	strict  bool
	machine *expr.Machine // gives the gap, and then its slope in each watched variable
	curved  *expr.Machine // gives the gap alone; nil where it is linear

	atRest   []float64
	rounding float64 // a smaller gap is zero, as that of a variable which the regime holds at its bound
}

func (c *condition) holds(gap float64) bool {
	return gap < -c.rounding || !c.strict && gap <= c.rounding
}

// A verifier checks a guess of the regimes against the path that it gives.
type verifier struct {
	watched     []int // the variables that the conditions read
	bind, relax []condition
	longest     int // the most periods that a guess may span

	tail            []*linalg.Matrix // for each watched variable, its path under the unconstrained solution by the first states
	power, stepped  *linalg.Matrix
	state, path     *linalg.Matrix // path has a row for each watched variable
	z, moved, level []float64
	gaps            []float64
	guess, revised  []Regime
	tried           []attempt
}

// An attempt is a guess and how bad it was.
type attempt struct {
	rule *Rule
	loss float64
}

func (s *Solver) prepareVerifier() {
	g := s.system.Graph.Clone()
	for _, c := range s.system.Constraints {
		for _, leaf := range slices.Concat(g.Leaves(c.Bind.Gap, expr.Endo), g.Leaves(c.Relax.Gap, expr.Endo)) {
			if !slices.Contains(s.watched, leaf.Index) {
				s.watched = append(s.watched, leaf.Index)
			}
		}
	}
	compile := func(in expr.Inequality) condition {
		nodes := make([]expr.Node, 1+len(s.watched))
		c := condition{strict: in.Strict, atRest: make([]float64, len(nodes))}
		nodes[0] = in.Gap
		for _, p := range g.Gradient(in.Gap, expr.Endo) {
			nodes[1+slices.Index(s.watched, p.Leaf.Index)] = p.Value
		}
		for _, n := range g.Below(in.Gap) {
			t := g.Term(n)
			linear := t.Op == expr.Endo || t.Op == expr.Neg || t.Op == expr.Add || t.Op == expr.Sub ||
				(t.Op == expr.Mul || t.Op == expr.Div) && !g.Holds(t.B, expr.Endo) || t.Op == expr.Mul && !g.Holds(t.A, expr.Endo)
			if c.curved == nil && !linear && g.Holds(n, expr.Endo) {
				c.curved = g.Compile(in.Gap).NewMachine()
			}
		}
		c.machine = g.Compile(nodes...).NewMachine()
		return c
	}
	for _, c := range s.system.Constraints {
		s.bind, s.relax = append(s.bind, compile(c.Bind)), append(s.relax, compile(c.Relax))
	}
	n, watched, ahead := len(s.states), len(s.watched), s.search.CheckAhead
	s.longest = max(2*ahead, 400)
	for range watched {
		s.tail = append(s.tail, linalg.New(n, ahead))
	}
	periods := s.longest + ahead + 4 // a product writes whole quads
	s.power, s.stepped, s.state, s.path = linalg.New(watched, n), linalg.New(watched, n), linalg.New(1, n), linalg.New(watched, periods)
	s.z, s.moved, s.level = make([]float64, s.width), make([]float64, n+watched), make([]float64, s.system.Size())
	s.gaps, s.guess, s.revised = make([]float64, periods), make([]Regime, periods), make([]Regime, periods)
}

func (s *Solver) updateVerifier() error {
	for k := range s.bind {
		for _, c := range [...]*condition{&s.bind[k], &s.relax[k]} {
			c.machine.Run(s.steady, c.atRest)
			size := math.Abs(c.atRest[0])
			for i, v := range s.watched {
				if term := math.Abs(c.atRest[1+i] * s.steady.Current[v]); term < math.Inf(1) {
					size += term
				}
			}
			c.rounding = 1e-12 * max(size, 0.01)
		}
		if s.bind[k].holds(s.bind[k].atRest[0]) {
			return s.fail(bindsAtRest, k)
		}
	}
	n, moving := len(s.states), s.rules[0].moving
	s.power.Copy(moving.View(n, 0, len(s.watched), n))
	for t := range s.search.CheckAhead {
		for i, tail := range s.tail {
			for j, x := range s.power.Row(i) {
				if math.Abs(x) < 1e-100 { // subnormal numbers are slow
					x, s.power.Row(i)[j] = 0, 0
				}
				tail.Set(j, t, x)
			}
		}
		s.stepped.Mul(s.power, moving.View(0, 0, n, n))
		s.power, s.stepped = s.stepped, s.power
	}
	return nil
}

// find looks for the regimes that z leads everyone to expect, by guessing and verifying.
func (s *Solver) find(z []float64, guess *Rule) (*Rule, error) {
	r, err := s.iterate(z, guess, s.search.Retrench)
	if err == nil {
		return r, nil
	}
	first, cycle := s.failure, r
	if s.failure.reason != undefined && s.failure.reason != tooLarge && (guess.length > 0 || s.failure.reason == cycling) {
		if r, err = s.iterate(z, s.rules[0], true); err == nil {
			return r, nil
		}
	}
	if s.failure = first; cycle != nil && s.search.Periodic {
		s.Cycles++
		return cycle, nil
	}
	return nil, &s.failure
}

// iterate revises a guess until it stands. With the failure of a cycle it returns that cycle's best guess.
func (s *Solver) iterate(z []float64, r *Rule, retrench bool) (*Rule, error) {
	// Guesses that wander, as along an explosive path, are given up after a bounded effort.
	mostRules := s.used + 5*s.longest
	for s.tried = s.tried[:0]; len(s.tried) < s.longest && s.used < mostRules; {
		next, loss, err := s.revise(z, r, retrench)
		if err != nil || next == r {
			return next, err
		}
		s.tried = append(s.tried, attempt{r, loss})
		if at := slices.IndexFunc(s.tried, func(a attempt) bool { return a.rule == next }); at >= 0 {
			return slices.MinFunc(s.tried[at:], func(a, b attempt) int { return cmp.Compare(a.loss, b.loss) }).rule, s.failBetween(r, next)
		}
		r = next
	}
	return nil, s.failBetween(s.tried[len(s.tried)-1].rule, r)
}

// revise switches the regimes where a guess's path breaks its conditions. The loss is the largest gap among those.
func (s *Solver) revise(z []float64, r *Rule, retrench bool) (next *Rule, loss float64, err error) {
	periods := s.project(z, r)
	guess, revised, changed := s.guess[:periods], s.revised[:periods], false
	copy(revised, guess)
	for k := range s.bind {
		bit, bind, relax := Regime(1)<<k, &s.bind[k], &s.relax[k]
		for t, gap := range s.evaluate(bind, periods) {
			if gap > bind.rounding || guess[t]&bit != 0 {
				continue
			} else if math.IsNaN(gap) {
				return nil, 0, s.fail(undefined, k)
			} else if bind.holds(gap) {
				revised[t], loss, changed = revised[t]|bit, max(loss, -gap), true
			}
		}
		for t, gap := range slices.Backward(s.evaluate(relax, r.length)) {
			if guess[t]&bit != 0 && math.IsNaN(gap) {
				return nil, 0, s.fail(undefined, k)
			} else if guess[t]&bit != 0 && relax.holds(gap) {
				if revised[t], loss, changed = revised[t]&^bit, max(loss, -gap), true; retrench {
					break
				}
			}
		}
	}
	if !changed {
		return r, 0, nil
	}
	for len(revised) > 0 && revised[len(revised)-1] == 0 {
		revised = revised[:len(revised)-1]
	}
	if len(revised) > s.longest {
		return nil, 0, s.failIn(endless, revised[len(revised)-1])
	}
	next, err = s.ruleOf(revised)
	return next, loss, err
}

// project fills the path and the guess with what is expected under a rule, and returns their length.
func (s *Solver) project(z []float64, r *Rule) int {
	n, ahead, t := len(s.states), s.search.CheckAhead, 0
	copy(s.z, z)
	for ; t == 0 || r.length > 0; t, r = t+1, r.Next {
		r.moving.MulVec(s.moved, s.z)
		copy(s.z, s.moved[:n])
		clear(s.z[n : n+s.shocks])
		for i, x := range s.moved[n:] {
			s.path.Set(i, t, x)
		}
		s.guess[t] = r.Regime
	}
	copy(s.state.Row(0), s.z)
	for i, tail := range s.tail {
		s.path.View(i, t, 1, ahead).Mul(s.state, tail)
	}
	clear(s.guess[t : t+ahead])
	return t + ahead
}

// evaluate gives a condition's gaps in the first periods of the path.
func (s *Solver) evaluate(c *condition, periods int) []float64 {
	gaps := s.gaps[:periods]
	if c.curved == nil {
		for t := range gaps {
			gaps[t] = c.atRest[0]
		}
		for i, slope := range c.atRest[1:] {
			floats.AddScaled(gaps, slope, s.path.Row(i)[:periods])
		}
		return gaps
	}
	at := *s.steady
	at.Current = s.level
	for t := range gaps {
		for i, v := range s.watched {
			s.level[v] = s.steady.Current[v] + s.path.At(i, t)
		}
		c.curved.Run(&at, gaps[t:t+1])
	}
	return gaps
}
