package main

import (
	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These kernels are bound by loads and stores, so AVX-512 machines run their AVX2 form too.

// tailMask loads a mask that selects the first lanes (1 to 4) of a quad.
func tailMask(dst reg.Register) {
	lanes, table := load("lanes"), b.GP64()
	b.NEGQ(lanes)
	b.LEAQ(masks, table)
	b.VMOVUPD(indexed(table, lanes, 8).Offset(4*8), dst)
}

// genDot emits the sum of a[i,j] b[i,j]. Each column has a sum of its own, so those past the last can be masked at the end.
func genDot() {
	b.TEXT("dotAVX2", b.NOSPLIT, "func(a, b *float64, rows, quads, lanes, aRow, bRow int) float64")
	const widest, term, total, mask = 8, 13, 14, 15
	aRow, bRow := load("aRow"), load("bRow")
	tailMask(ymm(mask))
	b.VXORPD(xmm(total), xmm(total), xmm(total))
	strips(argument("quads"), widest, func(quads int) {
		pa, pb, inner := load("a"), load("b"), newLabel("inner")
		for q := range quads {
			b.VXORPD(xmm(q), xmm(q), xmm(q))
		}
		repeat(load("rows"), func() {
			for q := range quads {
				b.VMOVUPD(at(pa).Offset(q*quadBytes), ymm(term))
				b.VFMADD231PD(at(pb).Offset(q*quadBytes), ymm(term), ymm(q))
			}
			b.ADDQ(aRow, pa)
			b.ADDQ(bRow, pb)
		})
		b.CMPQ(argument("quads"), imm(0))
		b.JG(inner.ref())
		b.VANDPD(ymm(mask), ymm(quads-1), ymm(quads-1))
		inner.here()
		for q := range quads {
			b.VADDPD(ymm(q), ymm(total), ymm(total))
		}
		b.ADDQ(imm(quads*quadBytes), argument("a"))
		b.ADDQ(imm(quads*quadBytes), argument("b"))
	})
	b.VEXTRACTF128(operand.U8(1), ymm(total), xmm(term))
	b.VADDPD(xmm(term), xmm(total), xmm(total))
	b.VHADDPD(xmm(total), xmm(total), xmm(total))
	b.VZEROUPPER()
	b.Store(xmm(total), b.ReturnIndex(0))
	b.RET()
}

// genMulVec emits y = a x for groups of four rows. Each row has whole quads and then lanes (1 to 4) more entries.
func genMulVec() {
	b.TEXT("mulVecAVX2", b.NOSPLIT, "func(y, a, x *float64, groups, whole, lanes, aRow int)")
	const vector, term, mask = 4, 5, 6
	y, a, aRow := load("y"), load("a"), load("aRow")
	tailMask(ymm(mask))
	repeat(load("groups"), func() {
		x, first, third := load("x"), copyOf(a), b.GP64()
		b.LEAQ(indexed(first, aRow, 2), third)
		rows := [...]operand.Mem{at(first), indexed(first, aRow, 1), at(third), indexed(third, aRow, 1)}
		for i := range rows {
			b.VXORPD(xmm(i), xmm(i), xmm(i))
		}
		repeat(load("whole"), func() {
			b.VMOVUPD(at(x), ymm(vector))
			for i, row := range rows {
				b.VFMADD231PD(row, ymm(vector), ymm(i))
			}
			for _, pointer := range []reg.Register{x, first, third} {
				b.ADDQ(imm(quadBytes), pointer)
			}
		})
		b.VMASKMOVPD(at(x), ymm(mask), ymm(vector))
		for i, row := range rows {
			b.VANDPD(row, ymm(mask), ymm(term))
			b.VFMADD231PD(ymm(term), ymm(vector), ymm(i))
		}
		b.VHADDPD(ymm(1), ymm(0), ymm(0))
		b.VHADDPD(ymm(3), ymm(2), ymm(2))
		b.VPERM2F128(operand.U8(0x21), ymm(2), ymm(0), ymm(1))
		b.VBLENDPD(operand.U8(0xc), ymm(2), ymm(0), ymm(0))
		b.VADDPD(ymm(1), ymm(0), ymm(0))
		b.VMOVUPD(ymm(0), at(y))
		b.ADDQ(imm(quadBytes), y)
		b.LEAQ(indexed(a, aRow, 4), a)
	})
	finish()
}

// eachQuad runs body on every quad of every row of the named matrices, whose strides are the arguments nameRow.
func eachQuad(names []string, body func(quads []operand.Mem)) {
	var pointers []reg.Register
	for _, name := range names {
		pointers = append(pointers, load(name))
	}
	repeat(load("rows"), func() {
		offset := b.GP64()
		b.XORQ(offset, offset)
		repeat(load("quads"), func() {
			var quads []operand.Mem
			for _, p := range pointers {
				quads = append(quads, indexed(p, offset, 1))
			}
			body(quads)
			b.ADDQ(imm(quadBytes), offset)
		})
		for i, p := range pointers {
			b.ADDQ(argument(names[i]+"Row"), p)
		}
	})
	finish()
}

// genElementwise emits dst += v src, dst = x y and dst = start + x y, entry by entry.
func genElementwise() {
	b.TEXT("addScaledAVX2", b.NOSPLIT, "func(dst, src *float64, v float64, rows, quads, dstRow, srcRow int)")
	b.VBROADCASTSD(argument("v"), ymm(0))
	eachQuad([]string{"dst", "src"}, func(q []operand.Mem) {
		b.VMOVUPD(q[0], ymm(1))
		b.VFMADD231PD(q[1], ymm(0), ymm(1))
		b.VMOVUPD(ymm(1), q[0])
	})
	b.TEXT("mulElemAVX2", b.NOSPLIT, "func(dst, x, y *float64, rows, quads, dstRow, xRow, yRow int)")
	eachQuad([]string{"dst", "x", "y"}, func(q []operand.Mem) {
		b.VMOVUPD(q[1], ymm(0))
		b.VMULPD(q[2], ymm(0), ymm(0))
		b.VMOVUPD(ymm(0), q[0])
	})
	b.TEXT("addMulElemAVX2", b.NOSPLIT, "func(dst, start, x, y *float64, rows, quads, dstRow, startRow, xRow, yRow int)")
	eachQuad([]string{"dst", "start", "x", "y"}, func(q []operand.Mem) {
		b.VMOVUPD(q[1], ymm(0))
		b.VMOVUPD(q[2], ymm(1))
		b.VFMADD231PD(q[3], ymm(1), ymm(0))
		b.VMOVUPD(ymm(0), q[0])
	})
}

// genRowOps emits dst[row] = scale (dst[row] + Σ weight src[row of the term]) for a list of operations.
// The offsets are those of the fields of rowOp and rowTerm in package linalg.
func genRowOps() {
	b.TEXT("rowOpsAVX2", b.NOSPLIT, "func(dst, src *float64, ops, terms *int, count, quads, dstRow, srcRow int)")
	const widest, factor = 14, 15
	const opRow, opFirst, opCount, opScale, opBytes = 0, 8, 16, 24, 32
	const termRow, termWeight, termBytes = 0, 8, 16
	dstRow, srcRow := load("dstRow"), load("srcRow")
	strips(argument("quads"), widest, func(quads int) {
		op, src := load("ops"), load("src")
		field := func(base reg.Register, offset int) reg.Register {
			r := b.GP64()
			b.MOVQ(at(base).Offset(offset), r)
			return r
		}
		repeat(load("count"), func() {
			target, term := field(op, opRow), field(op, opFirst)
			b.IMULQ(dstRow, target)
			b.ADDQ(argument("dst"), target)
			b.IMUL3Q(imm(termBytes), term, term)
			b.ADDQ(argument("terms"), term)
			for q := range quads {
				b.VMOVUPD(at(target).Offset(q*quadBytes), ymm(q))
			}
			repeat(field(op, opCount), func() {
				source := field(term, termRow)
				b.IMULQ(srcRow, source)
				b.ADDQ(src, source)
				b.VBROADCASTSD(at(term).Offset(termWeight), ymm(factor))
				for q := range quads {
					b.VFMADD231PD(at(source).Offset(q*quadBytes), ymm(factor), ymm(q))
				}
				b.ADDQ(imm(termBytes), term)
			})
			b.VBROADCASTSD(at(op).Offset(opScale), ymm(factor))
			for q := range quads {
				b.VMULPD(ymm(factor), ymm(q), ymm(q))
				b.VMOVUPD(ymm(q), at(target).Offset(q*quadBytes))
			}
			b.ADDQ(imm(opBytes), op)
		})
		b.ADDQ(imm(quads*quadBytes), argument("dst"))
		b.ADDQ(imm(quads*quadBytes), argument("src"))
	})
	finish()
}
