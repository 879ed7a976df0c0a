//go:build !purego

package linalg

import "golang.org/x/sys/cpu"

type kernelSet uint8

const (
	portable kernelSet = iota
	avx2
	avx512
)

// kernels is the set in use. GODEBUG=cpu.avx512f=off or cpu.avx2=off steps down.
var kernels = bestKernels()

func bestKernels() kernelSet {
	switch x := cpu.X86; {
	case !x.HasAVX2 || !x.HasFMA:
		return portable
	case x.HasAVX512F && x.HasAVX512VL && x.HasAVX512DQ:
		return avx512
	}
	return avx2
}

func (k kernelSet) String() string { return [...]string{"portable", "AVX2", "AVX-512"}[k] }

// Kernels names the kernels in use.
func Kernels() string { return kernels.String() }

const word = 8 // the assembly takes strides in bytes

func quads(n int) int { return (n + 3) >> 2 }

// first returns the address of m, once it is sure that so many rows of whole quads lie within it.
func (m *Matrix) first(rows int) *float64 {
	_ = m.Data[max(0, (rows-1)*m.Stride+Pad(m.Cols)-1)]
	return &m.Data[0]
}

func multiply(m, start, a, b *Matrix, depth, aRow, aStep int, form productForm) {
	if kernels == portable {
		multiplyPortable(m, start, a, b, depth, aRow, aStep, form)
		return
	}
	pc, pa, pb := m.first(m.Rows), a.first(a.Rows), b.first(b.Rows)
	ps, startRow, lower := pc, 0, 0
	if start != nil {
		ps, startRow = start.first(m.Rows), word*start.Stride
	}
	if form.lower {
		lower = 1
	}
	rows, q, cRow, aRow, aStep, bStep := m.Rows, quads(m.Cols), word*m.Stride, word*aRow, word*aStep, word*b.Stride
	switch {
	case kernels == avx2 && !form.subtract:
		addProductAVX2(pc, ps, pa, pb, rows, q, depth, cRow, startRow, aRow, aStep, bStep, lower)
	case kernels == avx2:
		subProductAVX2(pc, ps, pa, pb, rows, q, depth, cRow, startRow, aRow, aStep, bStep, lower)
	case !form.subtract:
		addProductAVX512(pc, ps, pa, pb, rows, q, depth, cRow, startRow, aRow, aStep, bStep, lower)
	default:
		subProductAVX512(pc, ps, pa, pb, rows, q, depth, cRow, startRow, aRow, aStep, bStep, lower)
	}
}

func substitute(s *substitution) {
	_ = s.x[s.xFirst+max(0, (s.last-1)*s.xRow)+Pad(s.cols)-1]
	x, a, scale := &s.x[s.xFirst], &s.a[s.aFirst], &s.scale[s.scaleFirst]
	switch kernels {
	case avx2:
		substituteAVX2(x, a, scale, s.first, s.last, quads(s.cols), word*s.xRow, word*s.aRow, word*s.aStep, word*s.scaleStep)
	case avx512:
		substituteAVX512(x, a, scale, s.first, s.last, quads(s.cols), word*s.xRow, word*s.aRow, word*s.aStep, word*s.scaleStep)
	default:
		substitutePortable(s)
	}
}

func factor(m *Matrix, inverse []float64) {
	if kernels == portable {
		factorPortable(m, inverse)
		return
	}
	factorAVX2(m.first(m.Rows), &inverse[:m.Rows][0], m.Rows, quads(m.Rows), quads(m.Cols), word*m.Stride)
}

func transpose(m, src *Matrix) {
	if kernels == portable {
		transposePortable(m, src)
		return
	}
	transposeAVX2(m.first(Pad(m.Rows)), src.first(Pad(src.Rows)), quads(src.Rows), quads(src.Cols), word*m.Stride, word*src.Stride)
}

func mirror(m *Matrix) {
	if kernels == portable {
		mirrorPortable(m)
		return
	}
	mirrorAVX2(m.first(Pad(m.Rows)), quads(m.Rows), word*m.Stride)
}

func addScaled(m *Matrix, v float64, x *Matrix) {
	if kernels == portable {
		addScaledPortable(m, v, x)
		return
	}
	addScaledAVX2(m.first(m.Rows), x.first(x.Rows), v, m.Rows, quads(m.Cols), word*m.Stride, word*x.Stride)
}

func dot(a, b *Matrix) float64 {
	if kernels == portable {
		return dotPortable(a, b)
	}
	whole := (a.Cols - 1) >> 2
	return dotAVX2(a.first(a.Rows), b.first(b.Rows), a.Rows, whole, a.Cols-4*whole, word*a.Stride, word*b.Stride)
}

//go:noescape
func addProductAVX2(c, start, a, b *float64, rows, quads, depth, cRow, startRow, aRow, aStep, bStep, lower int)

//go:noescape
func subProductAVX2(c, start, a, b *float64, rows, quads, depth, cRow, startRow, aRow, aStep, bStep, lower int)

//go:noescape
func addProductAVX512(c, start, a, b *float64, rows, quads, depth, cRow, startRow, aRow, aStep, bStep, lower int)

//go:noescape
func subProductAVX512(c, start, a, b *float64, rows, quads, depth, cRow, startRow, aRow, aStep, bStep, lower int)

//go:noescape
func substituteAVX2(x, a, scale *float64, first, last, quads, xRow, aRow, aStep, scaleStep int)

//go:noescape
func substituteAVX512(x, a, scale *float64, first, last, quads, xRow, aRow, aStep, scaleStep int)

//go:noescape
func factorAVX2(a, inverse *float64, n, own, quads, aRow int)

//go:noescape
func transposeAVX2(dst, src *float64, rowQuads, quads, dstRow, srcRow int)

//go:noescape
func mirrorAVX2(a *float64, quads, aRow int)

//go:noescape
func dotAVX2(a, b *float64, rows, whole, lanes, aRow, bRow int) float64

//go:noescape
func addScaledAVX2(dst, src *float64, v float64, rows, quads, dstRow, srcRow int)
