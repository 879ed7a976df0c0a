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
