package qz

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// triangularise makes T upper triangular by Householder reflections.
func (w *Workspace) triangularise() {
	n := w.n
	for j := range n - 1 {
		// Bringing the largest entry to the top keeps rows of very different sizes from swamping each other.
		top := j
		for i := j + 1; i < n; i++ {
			if math.Abs(w.T[i*n+j]) > math.Abs(w.T[top*n+j]) {
				top = i
			}
		}
		pivot := w.T[top*n+j]
		if pivot == 0 {
			continue
		}
		w.swapRows(j, top)

		v, tail := w.v[:n-j], 0.0
		for k := 1; k < len(v); k++ {
			v[k] = w.T[(j+k)*n+j] / pivot
			tail += v[k] * v[k]
			w.T[(j+k)*n+j] = 0
		}
		if tail == 0 {
			continue
		}
		length := math.Sqrt(1 + tail)
		v[0] = 1 + length
		weight := 1 / (length * v[0])
		w.T[j*n+j] = -pivot * length
		w.reflect(w.T[j*n:], v, weight, j+1)
		w.reflect(w.S[j*n:], v, weight, 0)
		w.reflect(w.Q[j*n:], v, weight, 0)
	}
}

func (w *Workspace) swapRows(i, j int) {
	if i == j {
		return
	}
	for _, m := range [...][]float64{w.S, w.T, w.Q} {
		x, y := m[i*w.n:(i+1)*w.n], m[j*w.n:(j+1)*w.n]
		for k := range x {
			x[k], y[k] = y[k], x[k]
		}
	}
}

// reflect multiplies the rows of m, from column from on, by I - weight v v'.
func (w *Workspace) reflect(m, v []float64, weight float64, from int) {
	n := w.n
	sum := w.sum[from:]
	clear(sum)
	for i, x := range v {
		if x != 0 {
			floats.AddScaled(sum, x, m[i*n+from:(i+1)*n])
		}
	}
	for i, x := range v {
		if x != 0 {
			floats.AddScaled(m[i*n+from:(i+1)*n], -weight*x, sum)
		}
	}
}

// hessenberg makes S upper Hessenberg and keeps T triangular.
func (w *Workspace) hessenberg() {
	for j := range w.n - 2 {
		for i := w.n - 2; i > j; i-- {
			w.eliminate(i, j, w.n)
		}
	}
}
