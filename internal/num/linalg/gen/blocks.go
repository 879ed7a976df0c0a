package main

import (
	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// blockRows addresses the four rows of a 4 x 4 block.
func blockRows(base, stride reg.Register) [4]operand.Mem {
	third := b.GP64()
	b.LEAQ(indexed(base, stride, 2), third)
	return [4]operand.Mem{at(base), indexed(base, stride, 1), at(third), indexed(third, stride, 1)}
}

// loadTransposed leaves a block's columns in Y0 to Y3.
func loadTransposed(rows [4]operand.Mem) {
	for half := range 2 {
		for i := range 2 {
			b.VMOVUPD(rows[i].Offset(16*half), xmm(4+i))
			b.VINSERTF128(operand.U8(1), rows[i+2].Offset(16*half), ymm(4+i), ymm(4+i))
		}
		b.VUNPCKLPD(ymm(5), ymm(4), ymm(2*half))
		b.VUNPCKHPD(ymm(5), ymm(4), ymm(2*half+1))
	}
}

// transposeBlocks moves count blocks from a row of blocks to a column, and leaves both pointers past them.
func transposeBlocks(dst, dstRow, src, srcRow, count reg.Register) {
	repeat(count, func() {
		loadTransposed(blockRows(src, srcRow))
		for i, row := range blockRows(dst, dstRow) {
			b.VMOVUPD(ymm(i), row)
		}
		b.ADDQ(imm(quadBytes), src)
		b.LEAQ(indexed(dst, dstRow, 4), dst)
	})
}

func genTranspose() {
	b.TEXT("transposeAVX2", b.NOSPLIT, "func(dst, src *float64, rowQuads, quads, dstRow, srcRow int)")
	dst, src, dstRow, srcRow := load("dst"), load("src"), load("dstRow"), load("srcRow")
	repeat(load("rowQuads"), func() {
		transposeBlocks(copyOf(dst), dstRow, copyOf(src), srcRow, load("quads"))
		b.ADDQ(imm(quadBytes), dst)
		b.LEAQ(indexed(src, srcRow, 4), src)
	})
	finish()
}

// genMirror emits the copy of the lower triangle onto the upper.
func genMirror() {
	b.TEXT("mirrorAVX2", b.NOSPLIT, "func(a *float64, quads, aRow int)")
	column, row, stride, before := load("a"), load("a"), load("aRow"), b.GP64()
	b.XORQ(before, before)
	repeat(load("quads"), func() {
		diagonal := copyOf(row)
		transposeBlocks(copyOf(column), stride, diagonal, stride, copyOf(before))
		rows := blockRows(diagonal, stride)
		loadTransposed(rows)
		for i, r := range rows[:3] {
			b.VBLENDPD(operand.U8(1<<(i+1)-1), r, ymm(i), ymm(i))
			b.VMOVUPD(ymm(i), r)
		}
		b.ADDQ(imm(quadBytes), column)
		b.LEAQ(indexed(row, stride, 4), row)
		b.INCQ(before)
	})
	finish()
}

// genDot emits the sum of a[i,j] b[i,j]. Each row has whole quads and then lanes (1 to 4) more entries.
func genDot() {
	b.TEXT("dotAVX2", b.NOSPLIT, "func(a, b *float64, rows, whole, lanes, aRow, bRow int) float64")
	const total, rowSum, term, mask = 0, 1, 2, 3
	lanes, table, pa, pb := load("lanes"), b.GP64(), load("a"), load("b")
	b.NEGQ(lanes)
	b.LEAQ(masks, table)
	b.VMOVUPD(indexed(table, lanes, 8).Offset(4*8), ymm(mask))
	b.VXORPD(xmm(total), xmm(total), xmm(total))
	repeat(load("rows"), func() {
		offset := b.GP64()
		b.XORQ(offset, offset)
		b.VXORPD(xmm(rowSum), xmm(rowSum), xmm(rowSum))
		repeat(load("whole"), func() {
			b.VMOVUPD(indexed(pa, offset, 1), ymm(term))
			b.VFMADD231PD(indexed(pb, offset, 1), ymm(term), ymm(rowSum))
			b.ADDQ(imm(quadBytes), offset)
		})
		b.VMOVUPD(indexed(pa, offset, 1), ymm(term))
		b.VMULPD(indexed(pb, offset, 1), ymm(term), ymm(term))
		b.VANDPD(ymm(mask), ymm(term), ymm(term))
		b.VADDPD(ymm(term), ymm(rowSum), ymm(rowSum))
		b.VADDPD(ymm(rowSum), ymm(total), ymm(total))
		b.ADDQ(argument("aRow"), pa)
		b.ADDQ(argument("bRow"), pb)
	})
	b.VEXTRACTF128(operand.U8(1), ymm(total), xmm(term))
	b.VADDPD(xmm(term), xmm(total), xmm(total))
	b.VHADDPD(xmm(total), xmm(total), xmm(total))
	b.VZEROUPPER()
	b.Store(xmm(total), b.ReturnIndex(0))
	b.RET()
}

// genAddScaled emits dst += v src.
func genAddScaled() {
	b.TEXT("addScaledAVX2", b.NOSPLIT, "func(dst, src *float64, v float64, rows, quads, dstRow, srcRow int)")
	const factor, sum = 0, 1
	dst, src := load("dst"), load("src")
	b.VBROADCASTSD(argument("v"), ymm(factor))
	repeat(load("rows"), func() {
		offset := b.GP64()
		b.XORQ(offset, offset)
		repeat(load("quads"), func() {
			b.VMOVUPD(indexed(dst, offset, 1), ymm(sum))
			b.VFMADD231PD(indexed(src, offset, 1), ymm(factor), ymm(sum))
			b.VMOVUPD(ymm(sum), indexed(dst, offset, 1))
			b.ADDQ(imm(quadBytes), offset)
		})
		b.ADDQ(argument("dstRow"), dst)
		b.ADDQ(argument("srcRow"), src)
	})
	finish()
}
