package higherorder

import (
	"gonum.org/v1/gonum/floats"

	"dsgo/internal/num/linalg"
)

// A rule holds the derivatives of g. Each has a row for each packed place, and a column for each variable.
type rule struct {
	gz, gzz, gss *linalg.Matrix
	gzzz, gzss   *linalg.Matrix // nil at order 2
	covariance   *linalg.Matrix // of the shocks
}

// A stage holds what one step of Solve leaves to the next.
type stage struct {
	derivatives *derivatives

	vz, hz, forwardX    *linalg.Matrix // v_z, h_z, and the forward variables' g_x
	leadShock, leadLead *linalg.Matrix // the covariance of the surprise in the leads with the shocks, and with itself

	// effects is -A⁻¹ [I f_y+], transposed: how the variables answer a term in each nonlinear equation, and in each lead.
	effects               *linalg.Matrix
	schurHz, schurEffects *linalg.Matrix // h_z and the leads' effects, from the Schur bases

	leadZZ *linalg.Matrix // g_xx(h_z, h_z) of the forward variables, in their Schur basis
	leadSS []float64      // the forward variables' g_uu times the shocks' covariance
}

// newTerms returns room for the known terms of one derivative: a row for each nonlinear equation, and then for each lead.
func (s *Solver) newTerms(order int) (terms, leads *linalg.Matrix) {
	terms = s.arena.Zeros(s.effects.Rows, packedSize(s.nz, order))
	return terms, terms.RowRange(terms.Rows-s.nf, terms.Rows)
}

// solveFor finds the derivative g of some order in z from A g + f_y+ g_x...x(h_z, ..., h_z) + terms = 0. It also returns the
// forward variables' g_x...x(h_z, ..., h_z), in their Schur basis.
func (s *Solver) solveFor(terms *linalg.Matrix, order int) (g, lead *linalg.Matrix) {
	a, sylvester := &s.arena, s.sylvester
	g = a.TMul(terms, s.effects.RowRange(0, terms.Rows))
	if s.nf == 0 || s.nx == 0 && order > 0 {
		return g, a.Zeros(g.Rows, s.nf)
	}
	k := a.Mul(substitute(a, pickColumns(a, g, s.forward), s.stateBlocks[order], sylvester.h.u, order), sylvester.p.left)
	sylvester.solve(k, order)
	lead = substitute(a, k, sylvester.places[order], s.schurHz, order)
	g.AddMul(g, lead, s.schurEffects)
	return g, lead
}

func (s *Solver) secondOrder() {
	d := s.derivatives
	terms := s.arena.New(len(d.equations), packedSize(s.nz, 2))
	for i, eq := range d.equations {
		eq.second.quadratic(terms.Row(i), &s.arena, d.values, s.vz)
	}
	s.gzz, s.leadZZ = s.solveFor(terms, 2)

	terms, leads := s.newTerms(0)
	for i, eq := range d.equations {
		terms.Set(i, 0, eq.second.expected(s.layout, d.values, s.leadLead))
	}
	s.leadSS = s.arena.Zeros(1, s.nf).Row(0)
	s.addOverShocks(s.leadSS, s.gzz, func(u, w int) int { return pair(s.nz, u, w) })
	for i, v := range s.leadSS {
		leads.Set(i, 0, v)
	}
	s.gss, _ = s.solveFor(terms, 0)
}

// addOverShocks adds to each forward variable's place in sum its derivatives in two shocks, weighted by their covariance.
func (s *Solver) addOverShocks(sum []float64, g *linalg.Matrix, place func(u, w int) int) {
	for u := range s.covariance.Rows {
		for w, weight := range s.covariance.Row(u) {
			if weight == 0 {
				continue
			}
			row := g.Row(place(s.nx+u, s.nx+w))
			for i, v := range s.forward {
				sum[i] += weight * row[v]
			}
		}
	}
}

func (s *Solver) thirdOrder() {
	a, d := &s.arena, s.derivatives
	vzz := a.Zeros(s.arguments(), s.gzz.Rows)
	gzz := a.Transpose(s.gzz)
	vzz.RowRange(s.current(0), s.firstLead()).Copy(gzz)
	hzz, leadsZZ := pickRows(a, gzz, s.states), vzz.RowRange(s.firstLead(), s.arguments())
	leadsZZ.AddMul(a.Mul(s.sylvester.p.u, a.Transpose(s.leadZZ)), s.forwardX, hzz)

	// The terms f_vvv(v_z, v_z, v_z), and f_vv(v_z, v_zz) in its three orders.
	terms, leads := s.newTerms(3)
	for i, eq := range d.equations {
		mark := a.Mark()
		rows, product := eq.second.times(a, d.values, s.vz)
		third := a.Zeros(rows.Rows, vzz.Cols)
		for k := range eq.third {
			if eq.third[k].entries != nil {
				eq.third[k].quadratic(third.Row(k), a, d.values, s.vz)
			}
		}
		rows.Scale(1.0 / 3)
		sum := a.TMul(rows, third)
		sum.AddTMul(sum, product, pickRows(a, vzz, eq.second.arguments))
		symmetrise(terms.Row(i), sum)
		a.Release(mark)
	}
	// The leads' terms g_xx(h_z, h_zz).
	for i, v := range s.forward {
		mark := a.Mark()
		gxx := a.New(s.nx, s.nx)
		for k, place := range s.stateBlocks[2] {
			gxx.Set(k/s.nx, k%s.nx, gzz.At(v, place))
		}
		symmetrise(leads.Row(i), a.TMul(a.Mul(gxx, s.hz), hzz))
		a.Release(mark)
	}
	s.gzzz, _ = s.solveFor(terms, 3)
	s.gzss, _ = s.solveFor(s.riskTerms(gzz), 1)
}

// riskTerms gives the known terms of g_zσσ. Its argument is g_zz with a row for each variable.
func (s *Solver) riskTerms(gzz *linalg.Matrix) *linalg.Matrix {
	a, d, gss := &s.arena, s.derivatives, s.gss.Row(0)
	// vss is the mean of v_σσ.
	vss, hss := a.Zeros(1, s.arguments()).Row(0), pickColumns(a, s.gss, s.states).Row(0)
	copy(vss[s.current(0):], gss)
	for i, v := range s.forward {
		vss[s.firstLead()+i] = s.leadSS[i] + gss[v] + floats.Dot(s.forwardX.Row(i), hss)
	}
	terms, leads := s.newTerms(1)
	// byState holds the terms that reach z through the next period's states.
	byState := a.Zeros(terms.Rows, s.nx)
	for i, eq := range d.equations {
		mark := a.Mark()
		rows, product := eq.second.times(a, d.values, s.vz)
		for k, argument := range eq.second.arguments {
			floats.AddScaled(terms.Row(i), vss[argument], product.Row(k))
			floats.AddScaled(terms.Row(i), eq.third[k].expected(s.layout, d.values, s.leadLead), rows.Row(k))
		}
		sum := byState.Row(i)
		eq.second.eachLeadPair(s.layout, d.values, func(j, k int, value float64) {
			for x := 0; x < s.nx && s.nz > s.nx; x++ {
				gxu := gzz.Row(s.forward[j])[pair(s.nz, x, s.nx):][:s.nz-s.nx]
				sum[x] += 2 * value * floats.Dot(gxu, s.leadShock.Row(k))
			}
		})
		a.Release(mark)
	}
	sum := a.New(1, s.nf).Row(0)
	for x := range s.nx {
		clear(sum)
		s.addOverShocks(sum, s.gzzz, func(u, w int) int { return triple(s.nz, x, u, w) })
		for i, v := range s.forward {
			for other, risk := range hss {
				sum[i] += gzz.At(v, pair(s.nz, x, other)) * risk
			}
			byState.Set(terms.Rows-leads.Rows+i, x, sum[i])
		}
	}
	terms.AddMul(terms, byState, s.hz)
	return terms
}
