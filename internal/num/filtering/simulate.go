package filtering

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"dsgo/internal/num/linalg"
)

// simulate draws a start, shocks and errors around zero, and leaves in drawnData the data less the series
// that they make. Diffuse directions need no draw: the smoother undoes any.
func (sm *smoother) simulate(x *path, random *rand.Rand) {
	s := sm.system
	sm.drawRows(x.shocks, s.Q, random)
	for _, r := range s.Regimes {
		if r.First < sm.periods {
			sm.drawRows(x.shocks.RowRange(r.First, min(r.End, sm.periods)), r.Q, random)
		}
	}
	if s.H != nil {
		sm.drawRows(x.errors, s.H, random)
	}
	if z := len(x.first); sm.diffuse.predicted {
		// The first shocks explain their part of the first period; the rest is drawn apart.
		sm.enter(0)
		rest := sm.arena.New(z, z)
		sm.copySym(rest, s.Start.Covariance)
		rest.SubMul(rest, sm.l, sm.lq)
		rest.LowerRoot()
		sm.l.MulVec(x.first, x.shocks.Row(0))
		addDraw(x.first, rest, random)
	} else {
		root := sm.arena.Clone(sm.start)
		root.LowerRoot()
		addDraw(x.initial, root, random)
	}
	sm.run(x)
	for i, series := range sm.data {
		for t, y := range series {
			sm.drawnData[i][t] = y - x.z.At(t, i) - x.errors.At(t, i)
		}
	}
}

// drawRows fills each row with a normal draw.
func (sm *smoother) drawRows(dst *linalg.Matrix, cov *mat.SymDense, random *rand.Rand) {
	root, standard := sm.arena.New(dst.Cols, dst.Cols), sm.arena.Zeros(dst.Rows, dst.Cols)
	sm.copySym(root, cov)
	root.LowerRoot()
	var varying []int
	for j := range dst.Cols {
		if root.At(j, j) != 0 {
			varying = append(varying, j)
		}
	}
	for t := range dst.Rows {
		row := standard.Row(t)
		for _, j := range varying {
			row[j] = random.NormFloat64()
		}
	}
	dst.Mul(standard, sm.arena.Transpose(root))
}

// addDraw adds a normal draw whose covariance has the given lower root.
func addDraw(dst []float64, root *linalg.Matrix, random *rand.Rand) {
	for j := range dst {
		if root.At(j, j) == 0 {
			continue
		}
		x := random.NormFloat64()
		for i := j; i < len(dst); i++ {
			dst[i] += root.At(i, j) * x
		}
	}
}
