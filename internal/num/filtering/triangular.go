package filtering

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"dsgo/internal/num/linalg"
	"dsgo/internal/num/linalg/qz"
)

// mostFeedback bounds the sum of |A[i,j] A[j,i]|, which no choice of units changes. The same sum with signs is that of the
// squared roots, so a large one means that A's powers rest on cancellation, and rounding grows with its square.
const mostFeedback = 1e5

var errRotatedStart = errors.New("the start of an ill-conditioned transition has no derivative")

// illConditioned reports whether the loaded transition needs the basis of triangularise.
func (f *Filter) illConditioned() bool {
	a, sum := f.g.RowRange(f.series, f.series+f.coupled), 0.0
	for i := range a.Rows {
		for j, v := range a.Row(i)[:i] {
			sum += math.Abs(v * a.At(j, i))
		}
	}
	return 2*sum > mostFeedback
}

// triangularise rotates the coupled states to their Schur basis, in which nothing cancels. The system's states are then
// rotation times the filter's. Few systems need this, so it allocates.
func (f *Filter) triangularise() {
	p, n, k := f.series, f.states, f.coupled
	a, identity, schur := make([]float64, k*k), make([]float64, k*k), qz.New(k)
	for i := range k {
		copy(a[i*k:], f.g.Row(p + i)[:k])
		identity[i*k+i] = 1
	}
	if _, err := schur.Decompose(a, identity, math.Inf(1)); err != nil {
		return
	}
	var work linalg.Arena
	f.rotation = work.Identity(n, 1)
	for i := range k {
		copy(f.rotation.Row(i), schur.Z[i*k:][:k])
	}
	f.g.Copy(work.Mul(f.g, f.rotation))
	for _, rows := range [...]*linalg.Matrix{f.g.RowRange(p, p+n), f.l.RowRange(p, p+n)} {
		rows.Copy(work.TMul(f.rotation, rows))
	}
	if f.system.Start != nil {
		system := *f.system
		system.Start, f.system = f.rotateStart(*system.Start), &system
	}
}

func (f *Filter) rotateStart(start Start) *Start {
	first := 0 // of the states
	if start.Predicted {
		first = f.series
	}
	size := first + f.states
	back := mat.NewDense(size, size, nil)
	for i := range size {
		if back.Set(i, i, 1); i >= first {
			for j, v := range f.rotation.Row(i - first) {
				back.Set(first+j, i, v)
			}
		}
	}
	if start.Mean != nil {
		var mean mat.VecDense
		mean.MulVec(back, mat.NewVecDense(size, start.Mean))
		start.Mean = mean.RawVector().Data
	}
	if start.Covariance != nil {
		var cov mat.Dense
		cov.Product(back, start.Covariance, back.T())
		start.Covariance = mat.NewSymDense(size, cov.RawMatrix().Data)
	}
	if start.Diffuse != nil {
		var directions mat.Dense
		directions.Mul(back, start.Diffuse)
		start.Diffuse = &directions
	}
	return &start
}

// restore turns rows over the filter's states into rows over the system's.
func (f *Filter) restore(rows *linalg.Matrix) {
	if f.rotation != nil {
		var work linalg.Arena
		restored := work.Mul(rows, work.Transpose(f.rotation))
		for i := range rows.Rows { // The rows may be part of wider ones.
			copy(rows.Row(i), restored.Row(i))
		}
	}
}

// restoreDerivatives is the adjoint of triangularise. Its basis can count as fixed, since the likelihood is the same in any.
func (a *adjoint) restoreDerivatives() error {
	if a.rotation == nil {
		return nil
	} else if a.system.Start != nil {
		return errRotatedStart
	}
	a.restore(a.gBar)
	a.out.A.Copy(a.Mul(a.rotation, a.out.A))
	a.out.B.Copy(a.Mul(a.rotation, a.out.B))
	return nil
}
