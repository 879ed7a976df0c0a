//go:build !amd64 || purego

package linalg

// Kernels names the kernels in use.
func Kernels() string { return "portable" }

func multiply(m, start, a, b *Matrix, depth, aRow, aStep int, form productForm) {
	multiplyPortable(m, start, a, b, depth, aRow, aStep, form)
}

func substitute(s *substitution)                { substitutePortable(s) }
func factor(m *Matrix, inverse []float64)       { factorPortable(m, inverse) }
func transpose(m, src *Matrix)                  { transposePortable(m, src) }
func mirror(m *Matrix)                          { mirrorPortable(m) }
func dot(a, b *Matrix) float64                  { return dotPortable(a, b) }
func addScaled(m *Matrix, v float64, x *Matrix) { addScaledPortable(m, v, x) }
