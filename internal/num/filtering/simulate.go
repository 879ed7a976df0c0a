package filtering

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"dsgo/internal/num/linalg"
)

// simulate draws a start, shocks and errors around zero into out and first, and returns the data
// less the series that they make. Diffuse directions need no draw: the smoother undoes any.
func (sm *smoother) simulate(out *Smoothed, first []float64, random *rand.Rand) [][]float64 {
	s := sm.system
	drawRows(out.Shocks, s.Q, random)
	if s.H != nil {
		drawRows(out.Errors, s.H, random)
	}
	if z := len(first); sm.diffuse.predicted {
		// The first shocks explain their part of the first period; the rest is drawn apart.
		rest := linalg.New(z, z)
		copySym(rest, s.Start.Covariance)
		rest.SubMul(rest, sm.l, sm.lq)
		rest.LowerRoot()
		sm.l.MulVec(first, out.Shocks.RawRowView(0))
		addDraw(first, rest, random)
	} else {
		root := linalg.New(sm.states, sm.states)
		root.Copy(sm.start)
		root.LowerRoot()
		addDraw(out.Initial, root, random)
	}
	sm.run(out, first)
	data := make([][]float64, sm.series)
	for i := range data {
		data[i] = make([]float64, sm.periods)
		for t, y := range sm.data[i] {
			data[i][t] = y - out.Signals.At(t, i) - out.Errors.At(t, i)
		}
	}
	return data
}

func drawRows(dst *mat.Dense, cov *mat.SymDense, random *rand.Rand) {
	periods, n := dst.Dims()
	root := linalg.New(n, n)
	copySym(root, cov)
	root.LowerRoot()
	for t := range periods {
		addDraw(dst.RawRowView(t), root, random)
	}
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
