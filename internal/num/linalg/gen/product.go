package main

import (
	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const tileRows = 4

// product holds the registers of c = start ± a*b.
type product struct {
	isa
	fma                       func(...operand.Op)
	a, c, start               reg.Register // at the current tile
	aRow, aRow3, aStep, bStep reg.Register
}

func (s isa) genProduct(name string, fma func(...operand.Op)) {
	b.TEXT(name+s.name, b.NOSPLIT,
		"func(c, start, a, b *float64, rows, quads, depth, cRow, startRow, aRow, aStep, bStep, lower int)")
	p := product{isa: s, fma: fma, aRow: load("aRow"), aRow3: b.GP64(), aStep: load("aStep"), bStep: load("bStep")}
	b.LEAQ(indexed(p.aRow, p.aRow, 2), p.aRow3)
	strips(argument("quads"), s.product, p.strip)
	finish()
}

// strip computes every row of a strip of columns, and moves the arguments on to the next.
func (p product) strip(quads int) {
	p.a, p.c, p.start = load("a"), load("c"), load("start")
	rows := load("rows")
	top, rest, done, next := newLabel("tile"), newLabel("rest"), newLabel("rows"), newLabel("next")
	top.here()
	b.CMPQ(rows, imm(tileRows))
	b.JL(rest.ref())
	p.tile(tileRows, quads)
	b.LEAQ(indexed(p.a, p.aRow, tileRows), p.a)
	b.SUBQ(imm(tileRows), rows)
	b.JMP(top.ref())
	rest.here()
	b.TESTQ(rows, rows)
	b.JLE(done.ref())
	cases(rows, 1, tileRows-1, func(n int) { p.tile(n, quads) })
	done.here()
	for _, name := range []string{"b", "c", "start"} {
		b.ADDQ(imm(quads*quadBytes), argument(name))
	}
	// For the lower triangle, the next strip starts at its own diagonal.
	b.CMPQ(argument("lower"), imm(0))
	b.JE(next.ref())
	for _, name := range []string{"a", "c", "start"} {
		skip := load(name + "Row")
		b.IMUL3Q(imm(4*quads), skip, skip)
		b.ADDQ(skip, argument(name))
	}
	b.SUBQ(imm(4*quads), argument("rows"))
	next.here()
}

// tile keeps a block of the result in registers over the whole depth.
func (p product) tile(rows, quads int) {
	cols := p.columns(quads)
	sum := func(i, j int) reg.Register { return cols[j].register(i*len(cols) + j) }
	right := func(j int) reg.Register { return cols[j].register(tileRows*len(cols) + j) }
	left := (tileRows + 1) * len(cols)

	fromZero, ready := newLabel("zero"), newLabel("ready")
	b.CMPQ(argument("startRow"), imm(0))
	b.JE(fromZero.ref())
	for i := range rows {
		for j, c := range cols {
			b.VMOVUPD(c.at(p.start), sum(i, j))
		}
		b.ADDQ(argument("startRow"), p.start)
	}
	b.JMP(ready.ref())
	fromZero.here()
	for i := range rows * len(cols) {
		b.VXORPD(xmm(i), xmm(i), xmm(i))
	}
	ready.here()

	pa, pb := copyOf(p.a), load("b")
	aAt := []operand.Mem{at(pa), indexed(pa, p.aRow, 1), indexed(pa, p.aRow, 2), indexed(pa, p.aRow3, 1)}
	repeat(load("depth"), func() {
		for j, c := range cols {
			b.VMOVUPD(c.at(pb), right(j))
		}
		for i := range rows {
			b.VBROADCASTSD(aAt[i], cols[0].register(left))
			for j, c := range cols {
				p.fma(right(j), c.register(left), sum(i, j))
			}
		}
		b.ADDQ(p.aStep, pa)
		b.ADDQ(p.bStep, pb)
	})
	for i := range rows {
		for j, c := range cols {
			b.VMOVUPD(sum(i, j), c.at(p.c))
		}
		b.ADDQ(argument("cRow"), p.c)
	}
}
