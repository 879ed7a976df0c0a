package linalg

import "slices"

// RowOps is a list of row operations, which is how sparse matrices multiply and solve here. Each sets
// dst[row] = scale (dst[row] + Σ weight src[row of the term]), in the order of the list.
type RowOps struct {
	ops              []rowOp
	terms            []rowTerm
	dstRows, srcRows int // the least that the matrices must have
	first            int // of the terms that no operation holds yet
}

// The assembly knows the layout of these two.
type (
	rowOp struct {
		row, first, count int
		scale             float64
	}
	rowTerm struct {
		row    int
		weight float64
	}
)

// NewRowOps makes room for so many operations and terms in all.
func NewRowOps(ops, terms int) *RowOps {
	return &RowOps{ops: make([]rowOp, 0, ops), terms: make([]rowTerm, 0, terms+1)}
}

// Reset empties the list.
func (r *RowOps) Reset() { *r = RowOps{ops: r.ops[:0], terms: r.terms[:0]} }

// Term adds a term to the operation that the next End closes.
func (r *RowOps) Term(row int, weight float64) {
	r.terms, r.srcRows = append(r.terms, rowTerm{row, weight}), max(r.srcRows, row+1)
}

// End closes an operation on the given row. One that would change nothing is left out.
func (r *RowOps) End(row int, scale float64) {
	if count := len(r.terms) - r.first; count > 0 || scale != 1 {
		r.ops, r.dstRows = append(r.ops, rowOp{row, r.first, count, scale}), max(r.dstRows, row+1)
	}
	r.first = len(r.terms)
}

// Reverse turns the order of the operations around.
func (r *RowOps) Reverse() { slices.Reverse(r.ops) }

// SetProduct makes the list add a times src to dst, at a cost that follows a's entries other than zero.
func (r *RowOps) SetProduct(a *Matrix) {
	r.Reset()
	for i := range a.Rows {
		for j, v := range a.Row(i) {
			if v != 0 {
				r.Term(j, v)
			}
		}
		r.End(i, 1)
	}
}

// Apply runs the operations. dst and src may be the same matrix.
func (r *RowOps) Apply(dst, src *Matrix) {
	if dst.Cols != src.Cols || dst.Rows < r.dstRows || src.Rows < r.srcRows {
		panic(errShape)
	}
	if len(r.ops) > 0 && dst.Cols > 0 {
		applyRowOps(r, dst, src)
	}
}
