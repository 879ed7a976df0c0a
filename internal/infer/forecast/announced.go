package forecast

import (
	"errors"

	"gonum.org/v1/gonum/mat"

	"dsgo/internal/num/expr"
	"dsgo/internal/solver/firstorder"
)

// Announced gives the first-order effect, as [variable][period] in levels, of shocks whose whole path is
// known in period 0. The shocks are deviations, as [period][shock], and may outlast the forecast.
// The solver must hold the solution at the steady state at.
func Announced(system *expr.System, solver *firstorder.Solver, at *expr.Inputs, shocks [][]float64, periods int) ([][]float64, error) {
	n := system.Size()
	derivatives := make([]float64, len(system.Entries))
	system.Jacobian.NewMachine().Run(at, derivatives)
	policy, leads, now := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
	for v := range n {
		for _, state := range solver.States() {
			policy.Set(v, state, solver.Rule(v)[solver.StateColumn(state)])
		}
	}
	direct := mat.NewDense(n, len(shocks[0]), nil)
	for k, e := range system.Entries {
		switch {
		case e.Shock:
			direct.Set(e.Equation, e.Column, derivatives[k])
		case e.Lag == 0:
			now.Set(e.Equation, e.Column, derivatives[k])
		case e.Lag > 0:
			leads.Set(e.Equation, e.Column, derivatives[k])
		}
	}
	// With y(t) = policy y(t-1) + news(t), the model says (now + leads policy) news(t) = -(leads news(t+1) + direct e(t)).
	var present mat.Dense
	var lu mat.LU
	present.Mul(leads, policy)
	present.Add(&present, now)
	lu.Factorize(&present)
	news, last := make([]*mat.VecDense, periods), mat.NewVecDense(n, nil)
	for t := len(shocks) - 1; t >= 0; t-- {
		var side, own mat.VecDense
		side.MulVec(leads, last)
		own.MulVec(direct, mat.NewVecDense(len(shocks[t]), shocks[t]))
		side.AddVec(&side, &own)
		side.ScaleVec(-1, &side)
		last = mat.NewVecDense(n, nil)
		if err := lu.SolveVecTo(last, false, &side); err != nil {
			return nil, errors.New("the model is too near singular to give the effect of announced shocks")
		}
		if t < periods {
			news[t] = last
		}
	}
	paths, y := table(system.Declared, periods), mat.NewVecDense(n, nil)
	for t := range periods {
		if y.MulVec(policy, mat.VecDenseCopyOf(y)); news[t] != nil {
			y.AddVec(y, news[t])
		}
		for v := range paths {
			paths[v][t] = y.AtVec(v)
		}
	}
	return paths, nil
}
