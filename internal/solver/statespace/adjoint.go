package statespace

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"dsgo/internal/num/filtering"
	"dsgo/internal/num/linalg"
	"dsgo/internal/solver/firstorder"
)

// Differentiate is the adjoint of the last Fill. It takes a number's derivatives by the system, and adds to those by the
// solution's rules and by the steady state. Those by Q stay in d, with the diffuse start's part added.
// It reports whether it could, and needs the arena for its temporaries.
func (s *Space) Differentiate(d *filtering.Derivatives, units Units, rules *firstorder.Adjoint, steady []float64, work *linalg.Arena) bool {
	// byLogScale takes a derivative by the log of a variable's scale, which only loglinear lets move.
	byLogScale := func(variable int, derivative float64) {
		if level := units.SteadyState[variable]; units.Loglinear && level > 0 {
			steady[variable] += derivative / level
		}
	}
	switch p := len(s.Observables); s.start {
	case Wide:
		for j, v := range s.States {
			derivative := d.Covariance.At(p+j, p+j) * s.Start.Covariance.At(p+j, p+j)
			if i := slices.Index(s.Observables, v); i >= 0 {
				derivative += d.Covariance.At(i, p+j) * s.Start.Covariance.At(i, p+j)
			}
			byLogScale(v, 2*derivative)
		}
	case Diffuse:
		byScale, ok := s.diffuse.differentiate(d, units, work)
		if !ok {
			return false
		}
		for j, v := range s.States {
			byLogScale(v, byScale[j])
		}
	}
	for i, v := range s.States {
		s.addToRule(rules.Rule(v), d.A.Row(i), d.B.Row(i), 1)
	}
	for i, v := range s.Observables {
		s.addToRule(rules.Rule(v), d.C.Row(i), d.D.Row(i), 1/units.Scale(v))
		if units.Loglinear {
			byLogScale(v, d.Mean[i]-floats.Dot(d.C.Row(i), s.C.RawRowView(i))-floats.Dot(d.D.Row(i), s.D.RawRowView(i)))
		} else {
			steady[v] += d.Mean[i]
		}
	}
	return true
}

// addToRule is the adjoint of copyRule.
func (s *Space) addToRule(rule, onStates, onShocks []float64, scale float64) {
	for j, column := range s.columns {
		rule[column] += scale * onStates[j]
	}
	floats.AddScaled(rule[s.solver.ShockColumn(0):][:s.shocks], scale, onShocks[:s.shocks])
}

// differentiate adds the start's part to the derivatives by A, B and Q, and returns those by the log of each state's scale.
//
// U spans the unit roots' subspace and R its complement. A change of A tilts U to U + R Y, where Y solves a Sylvester
// equation. What the finite covariance holds along U does not matter, so R can stay.
func (d *diffuseStart) differentiate(by *filtering.Derivatives, units Units, work *linalg.Arena) (byScale []float64, ok bool) {
	n, k := d.basis.Cols, d.basis.Rows
	loaded := func(m mat.Matrix) *linalg.Matrix { return load(work.New(m.Dims()), m) }
	a, b, q := loaded(d.A), loaded(d.B), loaded(d.Q)
	ut, r, rt := d.basis, d.rest, work.Transpose(d.rest)
	u, ar := work.Transpose(ut), work.Mul(a, r)
	stable := work.Mul(rt, ar)
	stableT := work.Transpose(stable)

	// The stationary part, whose Lyapunov equation has the multiplier below.
	multiplier := work.Mul(rt, work.Mul(by.Covariance, r))
	if !d.stein.SolveSym(multiplier, stableT) {
		return nil, false
	}
	byStable := work.Mul(multiplier, work.Mul(stable, work.Mul(rt, work.Mul(loaded(d.start.Covariance), r))))
	byStable.Scale(2)
	by.A.AddMul(by.A, r, work.Mul(byStable, rt))
	impact := work.Mul(rt, b)
	weighted := work.Mul(multiplier, impact)
	by.Q.AddTMul(by.Q, impact, weighted)
	byImpact := work.Mul(weighted, q)
	byImpact.Scale(2)
	by.B.AddMul(by.B, r, byImpact)
	if byScale = work.Zeros(1, n).Row(0); k == 0 {
		return byScale, true
	}
	byTilt := work.SubMul(work.SubMul(nil, byStable, work.TMul(ar, u)), byImpact, work.TMul(b, u))

	// The infinite part, whose directions are scaled so that their image is orthonormal.
	directions := loaded(d.start.Diffuse)
	image := work.Mul(a, directions)
	d.weighRows(image, units)
	byImage := work.SubMul(nil, image, work.Mul(by.Diffuse, directions))
	for i := range n {
		byScale[i] = -floats.Dot(byImage.Row(i), image.Row(i))
	}
	d.weighRows(byImage, units)
	by.A.AddMul(by.A, byImage, work.Transpose(directions))
	byDirections := work.Transpose(by.Diffuse)
	byDirections.AddTMul(byDirections, a, byImage)
	byTilt.AddMul(byTilt, work.Mul(rt, byDirections), work.TMul(directions, u))

	d.unit.Shape(k, k)
	d.unit.M.TMul(work.Mul(a, u), u)
	d.unit.R.Copy(work.Identity(k, 1))
	if !d.unit.Solve() {
		return nil, false
	}
	tilt := work.Mul(byTilt, d.unit.R)
	if k < n && !d.stein.Solve(tilt, stableT, d.unit.R) {
		return nil, false
	}
	by.A.AddMul(by.A, r, work.Mul(tilt, ut))
	return byScale, true
}
