package higherorder

import (
	"dsgo/internal/num/linalg"
	"dsgo/solve"
)

// A Solution is a model's decision rule to order 2 or 3. It never changes, so goroutines may share it.
type Solution struct {
	// First is the first-order part. Its model has further auxiliary variables where a nonlinear term has a lead beyond one.
	First *solve.Solution
	Order int

	*layout
	rule
	stableRadius float64 // the largest root of h_x that is not a unit root
	hasUnitRoot  bool
}

// Solution copies the result of the last Solve, which must have succeeded.
func (s *Solver) Solution() *Solution {
	clone := func(m *linalg.Matrix) *linalg.Matrix {
		if m == nil {
			return nil
		}
		c := linalg.New(m.Rows, m.Cols)
		c.Copy(m)
		return c
	}
	sol := &Solution{First: s.first.Solution(), Order: s.order, layout: s.layout,
		rule: rule{clone(s.gz), clone(s.gzz), clone(s.gss), clone(s.gzzz), clone(s.gzss), clone(s.covariance)}}
	sol.stableRadius, sol.hasUnitRoot = s.sylvester.h.largestRootBelow(unitRoot)
	return sol
}

// unitRoot is the modulus from which Dynare counts a root as one.
const unitRoot = 0.999999

// States lists the variables whose lags are the first places of z. The shocks follow.
func (s *Solution) States() []int { return s.states }

// Derivative is that of a variable's rule, perhaps an auxiliary one's, with respect to one, two or three places of z.
func (s *Solution) Derivative(variable int, z ...int) float64 {
	switch len(z) {
	case 1:
		return s.gz.At(z[0], variable)
	case 2:
		return s.gzz.At(pair(s.nz, z[0], z[1]), variable)
	}
	return s.gzzz.At(triple(s.nz, z[0], z[1], z[2]), variable)
}

// RiskDerivative is that of a variable's rule twice with respect to σ and, at order 3, perhaps to one place of z.
func (s *Solution) RiskDerivative(variable int, z ...int) float64 {
	if len(z) == 0 {
		return s.gss.At(0, variable)
	}
	return s.gzss.At(z[0], variable)
}

// Coefficient multiplies a product of up to Order places of z in a variable's deviation from its steady state. Equal places must
// stand side by side. It includes the correction for risk.
func (s *Solution) Coefficient(variable int, z ...int) float64 {
	switch {
	case len(z) == 0:
		return s.RiskDerivative(variable) / 2
	case len(z) == 1 && s.Order == 3:
		return s.Derivative(variable, z...) + s.RiskDerivative(variable, z...)/2
	}
	return s.Derivative(variable, z...) / repeats(z...)
}

// Monomials lists each product of so many of the places once, in lexical order.
func Monomials(places []int, degree int) (all [][]int) {
	if degree == 0 {
		return [][]int{nil}
	}
	for i, first := range places {
		for _, rest := range Monomials(places[i:], degree-1) {
			all = append(all, append([]int{first}, rest...))
		}
	}
	return all
}

// repeats is the product of the factorials of how often each place occurs in a list.
func repeats(z ...int) float64 {
	product, run := 1.0, 1.0
	for i := 1; i < len(z); i++ {
		if run++; z[i] != z[i-1] {
			run = 1
		}
		product *= run
	}
	return product
}
