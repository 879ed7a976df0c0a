package statespace

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"dsgo/internal/num/linalg"
	"dsgo/internal/num/linalg/qz"
	"dsgo/kalman"
)

// A diffuseStart splits the states into the subspace of the unit roots, which gets infinite
// variance, and its complement, which gets its stationary distribution.
type diffuseStart struct {
	*Space
	start       kalman.Start
	directions  mat.Dense
	qz          *qz.Workspace
	identity, a []float64
	stein       *linalg.Stein
	unit        *linalg.System // for the adjoint

	basis, rest, restT    *linalg.Matrix
	transition, impact, q *linalg.Matrix
	work, loaded, cov     *linalg.Matrix
	image, gram           *linalg.Matrix
}

func newDiffuseStart(s *Space) *diffuseStart {
	n, q := s.Size()
	size := max(n, q)
	square := func() *linalg.Matrix { return linalg.New(size, size) }
	d := &diffuseStart{
		Space: s, qz: qz.New(n), identity: make([]float64, n*n), stein: linalg.NewStein(n), unit: linalg.NewSystem(n, n),
		basis: square(), rest: square(), restT: square(), transition: square(), impact: square(), q: square(),
		work: square(), loaded: square(), cov: square(),
		image: linalg.New(n, n), gram: linalg.New(n, linalg.Pad(n)+n),
	}
	for i := range n {
		d.identity[i*n+i] = 1
	}
	d.a, d.start.Covariance = s.A.RawMatrix().Data, mat.NewSymDense(n, nil)
	s.Start = &d.start
	return d
}

// unitRoot is the modulus from which Dynare counts a root as one.
const unitRoot = 0.999999

// Trending reports whether observable i loads on a unit root, after Fill under a Diffuse start.
func (s *Space) Trending(i int) bool { return s.diffuse.moves(s.C.RawRowView(i)) }

// moves reports whether a unit root moves this combination of the states.
func (d *diffuseStart) moves(row []float64) bool {
	basis := d.basis
	loadings := make([]float64, basis.Rows)
	basis.MulVec(loadings, row)
	return floats.Norm(loadings, 2) > 1e-7*floats.Norm(row, 2)
}

func (d *diffuseStart) fill(units Units) error {
	n, _ := d.Size()
	k, ok := d.splitByPowers()
	if !ok {
		// The roots of I - λA are the inverses of A's, so the unit roots come first.
		var err error
		if k, err = d.qz.Decompose(d.identity, d.a, 1/unitRoot); err != nil {
			return kalman.ErrNonstationary
		}
	}
	d.basis.Shape(k, n)
	d.rest.Shape(n, n-k)
	for i := range n {
		z := d.qz.Z[i*n:][:n]
		for j, v := range z[:k] {
			d.basis.Set(j, i, v)
		}
		copy(d.rest.Row(i), z[k:])
	}
	if !d.fillStationary() || !d.fillInfinite(units) {
		return kalman.ErrNonstationary
	}
	return nil
}

// splitByPowers does the QZ's work where the unit roots are simple, at a fraction of its cost: A's powers then tend to a
// projection on their subspace. It returns their number, and sets Z to an orthonormal basis that starts with that subspace.
func (d *diffuseStart) splitByPowers() (k int, ok bool) {
	const largest = 1e6 // The powers of a larger transition may rest on cancellation, which the QZ's basis avoids.
	var limit *linalg.Matrix
	if a := load(d.loaded, d.A); a.SumSquares() < largest {
		limit = d.stein.Limit(a)
	}
	if limit == nil {
		return 0, false
	}
	n, z := limit.Rows, d.qz.Z
	k = int(math.Round(limit.Trace()))
	columns := d.work.Shape(n, n)
	columns.Transpose(limit)
	copy(z, d.identity)
	for j := range min(k, n) { // Householder's reflections, each by the longest column that is left
		best, length := 0, 0.0
		for i := range n {
			if size := floats.Norm(columns.Row(i)[j:], 2); size > length {
				best, length = i, size
			}
		}
		normal := d.loaded.Row(0)[j:]
		copy(normal, columns.Row(best)[j:])
		normal[0] += math.Copysign(length, normal[0])
		weight := -2 / floats.Dot(normal, normal)
		for i := range n {
			for _, row := range [...][]float64{columns.Row(i)[j:], z[i*n+j : (i+1)*n]} {
				floats.AddScaled(row, weight*floats.Dot(row, normal), normal)
			}
		}
	}
	return k, k >= 0 && k <= n && columns.View(0, k, n, n-k).SumSquares() < 1e-20
}

func load(dst *linalg.Matrix, src mat.Matrix) *linalg.Matrix {
	dst.Shape(src.Dims())
	for i := range dst.Rows {
		for j := range dst.Cols {
			dst.Set(i, j, src.At(i, j))
		}
	}
	return dst
}

func (d *diffuseStart) fillStationary() bool {
	n, q := d.Size()
	m := d.rest.Cols
	d.work.Shape(n, m).Mul(load(d.loaded, d.A), d.rest)
	d.transition.Shape(m, m).TMul(d.rest, d.work)
	d.impact.Shape(q, m).TMul(load(d.loaded, d.B), d.rest)
	d.work.Shape(q, m).Mul(load(d.q, d.Q), d.impact)
	d.cov.Shape(m, m).AddTMulSym(nil, d.impact, d.work)
	if !d.stein.SolveSym(d.cov, d.transition) {
		return false
	}
	d.restT.Shape(m, n).Transpose(d.rest)
	d.work.Shape(m, n).Mul(d.cov, d.restT)
	d.cov.Shape(n, n).Mul(d.rest, d.work)
	for i := range n {
		copy(d.start.Covariance.RawSymmetric().Data[i*n:], d.cov.Row(i))
	}
	return true
}

// fillInfinite scales the directions as Dynare does, which fixes the likelihood's constant: a
// period later they are orthonormal over the states that move some state or observable.
func (d *diffuseStart) fillInfinite(units Units) bool {
	k, n := d.basis.Rows, d.basis.Cols
	if d.start.Diffuse = nil; k == 0 {
		return true
	}
	d.image.Shape(n, k).Zero()
	for i := range d.States {
		d.basis.MulVec(d.image.Row(i), d.A.RawRowView(i))
	}
	d.weighRows(d.image, units)
	d.gram.Shape(k, linalg.Pad(k)+n)
	d.gram.View(0, 0, k, k).TMul(d.image, d.image)
	scaled := d.gram.View(0, linalg.Pad(k), k, n)
	scaled.Copy(d.basis)
	if _, failed := d.gram.Whiten(0); failed >= 0 {
		return false
	}
	columns := d.loaded.Shape(n, k)
	columns.Transpose(scaled)
	d.directions.SetRawMatrix(blas64.General{Rows: n, Cols: k, Stride: columns.Stride, Data: columns.Data})
	d.start.Diffuse = &d.directions
	return true
}

// weighRows puts each state's row in its units, and clears it if the state moves no state and no observable.
func (d *diffuseStart) weighRows(m *linalg.Matrix, units Units) {
	for i, v := range d.States {
		if columnSize(d.A, i)+columnSize(d.C, i) >= 1e-10 {
			floats.Scale(1/units.Scale(v), m.Row(i))
		} else {
			clear(m.Row(i))
		}
	}
}

func columnSize(m *mat.Dense, j int) (sum float64) {
	for i := range m.RawMatrix().Rows {
		sum += math.Abs(m.At(i, j))
	}
	return sum
}
