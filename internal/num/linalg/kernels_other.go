//go:build !amd64 || purego

package linalg

// Kernels names the kernels in use.
func Kernels() string { return "portable" }

func product(m, start, a, b *Matrix, how form)  { productPortable(m, start, a, b, how) }
func mulVec(m *Matrix, y, x []float64)          { mulVecPortable(m, y, x) }
func mulElem(m, start, a, b *Matrix)            { mulElemPortable(m, start, a, b) }
func applyRowOps(r *RowOps, dst, src *Matrix)   { applyRowOpsPortable(r, dst, src) }
func substitute(s *substitution)                { substitutePortable(s) }
func factor(m *Matrix, inverse []float64)       { factorPortable(m, inverse) }
func transpose(m, src *Matrix)                  { transposePortable(m, src) }
func mirror(m *Matrix)                          { mirrorPortable(m) }
func dot(a, b *Matrix) float64                  { return dotPortable(a, b) }
func addScaled(m *Matrix, v float64, x *Matrix) { addScaledPortable(m, v, x) }
