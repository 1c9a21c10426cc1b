package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// An isa hides the differences between AVX2 and AVX-512F. Vector registers are
// assigned by hand, since AVX2 has only the first sixteen.
type isa struct {
	name  string
	lanes int
	masks operand.Mem
}

func (s isa) wide() bool { return s.lanes == 8 }
func (s isa) bytes() int { return 8 * s.lanes }

func xmm(i int) reg.Register { return reg.Vector.Lookup(reg.Index(i), reg.S128) }
func ymm(i int) reg.Register { return reg.Vector.Lookup(reg.Index(i), reg.S256) }

// v returns vector register i at full width.
func (s isa) v(i int) reg.Register {
	if s.wide() {
		return reg.Vector.Lookup(reg.Index(i), reg.S512)
	}
	return ymm(i)
}

func (s isa) zero(i int) {
	if s.wide() {
		build.VPXORQ(s.v(i), s.v(i), s.v(i))
	} else {
		build.VXORPD(s.v(i), s.v(i), s.v(i))
	}
}

// maskTable holds four set lanes and four clear ones; AVX2 masks are windows on it.
func maskTable() operand.Mem {
	table := build.GLOBL("masks", build.RODATA|build.NOPTR)
	for i := range 8 {
		build.DATA(8*i, operand.I64(i/4-1))
	}
	return table
}

// mask selects the first n ≤ lanes lanes for partial loads and stores. It
// takes K1 or Y15.
func (s isa) mask(n reg.Register) {
	if s.wide() {
		bits := build.GP64()
		build.XORL(bits.As32(), bits.As32())
		build.BTSQ(n, bits)
		build.DECQ(bits)
		build.KMOVW(bits.As32(), reg.K1)
		return
	}
	table, back := build.GP64(), build.GP64()
	build.LEAQ(s.masks, table)
	build.MOVQ(n, back)
	build.NEGQ(back)
	build.VMOVUPD(operand.Mem{Base: table, Index: back, Scale: 8, Disp: 32}, reg.Y15)
}

// load fills register i; a partial load zeroes the lanes outside the mask.
func (s isa) load(from operand.Mem, i int, partial bool) {
	switch {
	case !partial:
		build.VMOVUPD(from, s.v(i))
	case s.wide():
		build.VMOVUPD_Z(from, reg.K1, s.v(i))
	default:
		build.VMASKMOVPD(from, reg.Y15, s.v(i))
	}
}

func (s isa) store(i int, to operand.Mem, partial bool) {
	switch {
	case !partial:
		build.VMOVUPD(s.v(i), to)
	case s.wide():
		build.VMOVUPD(s.v(i), reg.K1, to)
	default:
		build.VMASKMOVPD(s.v(i), reg.Y15, to)
	}
}

// sum leaves the sum of register i's lanes in its first, using register spare.
func (s isa) sum(i, spare int) { s.fold(build.VADDPD, i, spare) }

// fold is sum for any way to combine two lanes.
func (s isa) fold(combine func(...operand.Op), i, spare int) {
	if s.wide() {
		build.VEXTRACTF64X4(operand.Imm(1), s.v(i), ymm(spare))
		combine(ymm(spare), ymm(i), ymm(i))
	}
	build.VEXTRACTF128(operand.Imm(1), ymm(i), xmm(spare))
	combine(xmm(spare), xmm(i), xmm(i))
	build.VUNPCKHPD(xmm(i), xmm(i), xmm(spare))
	combine(xmm(spare), xmm(i), xmm(i))
}

// sweep walks the pointers over n elements: unroll vectors at a time, then
// one at a time, then a partial one. body handles the u-th vector ahead.
func (s isa) sweep(n reg.Register, unroll int, pointers []reg.Register, body func(u int, partial bool)) {
	if unroll > 1 {
		while("unrolled", n, unroll*s.lanes, func() {
			for u := range unroll {
				body(u, false)
			}
			advance(unroll*s.bytes(), pointers...)
		})
	}
	while("single", n, s.lanes, func() {
		body(0, false)
		advance(s.bytes(), pointers...)
	})
	build.TESTQ(n, n)
	build.JZ(operand.LabelRef("swept"))
	s.mask(n)
	body(0, true)
	build.Label("swept")
}
