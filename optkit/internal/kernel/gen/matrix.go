package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// panelVectors is the width of a packed panel. A tile of C is that wide and as
// many rows high as a vector has lanes: 4×12 or 8×24, which fills the registers.
const panelVectors = 3

// tile writes the inner loop of gemm for tiles that are the given number of
// vectors wide, the last holding tail columns: C = alpha·A·B + beta·C. A is read
// through both its strides and B from a packed panel. Every row is computed,
// but only the first m are stored.
//
// Each step of the sum prefetches a line. The addresses start at ahead and are
// pace bytes apart, and each unrolled round starts leap bytes after the last.
func (s isa) tile(vectors int) {
	function(fmt.Sprintf("tile%d%s", vectors, s.name),
		"func(m, tail, k int, alpha float64, a *float64, rowStep, colStep int, b *float64, beta float64, c *float64, ldc int, ahead uintptr, pace, leap int)")
	height, panel := s.lanes, panelVectors*s.bytes()
	sum := func(i, j int) int { return i*vectors + j }
	vb := height * panelVectors
	va := vb + panelVectors

	c, ldc := argument("c"), stride("ldc")
	for i := range height {
		for j := range vectors {
			build.PREFETCHT0(at(c, j*s.bytes()))
			s.zero(sum(i, j))
		}
		build.PREFETCHT0(at(c, vectors*s.bytes()-8))
		build.ADDQ(ldc, c)
	}

	k, b, colStep := argument("k"), argument("b"), stride("colStep")
	a := newRows(argument("a"), stride("rowStep"), height)
	step := func(u int) {
		for j := range vectors {
			s.load(at(b, u*panel+j*s.bytes()), vb+j, false)
			if s.wide() {
				build.PREFETCHT0(at(b, (u+6)*panel+j*s.bytes()))
			}
		}
		for i := range height {
			build.VBROADCASTSD(a.at(i, 0), s.v(va))
			for j := range vectors {
				build.VFMADD231PD(s.v(va), s.v(vb+j), s.v(sum(i, j)))
			}
		}
		for _, p := range a.bases {
			build.ADDQ(colStep, p)
		}
	}
	ahead, pace, leap, line := argument("ahead"), argument("pace"), argument("leap"), build.GP64()
	while("unrolled", k, height, func() {
		build.MOVQ(ahead, line)
		for u := range height {
			build.PREFETCHT1(at(line, 0))
			build.ADDQ(pace, line)
			step(u)
		}
		build.ADDQ(leap, ahead)
		advance(height*panel, b)
	})
	while("single", k, 1, func() {
		step(0)
		advance(panel, b)
	})

	alpha, beta, old := vb, vb+1, vb+2
	s.mask(argument("tail"))
	build.VBROADCASTSD(address("alpha"), s.v(alpha))
	build.VBROADCASTSD(address("beta"), s.v(beta))
	m, c := argument("m"), argument("c")
	write := func(blend bool) {
		for i := range height {
			for j := range vectors {
				to, partial := at(c, j*s.bytes()), j == vectors-1
				build.VMULPD(s.v(alpha), s.v(sum(i, j)), s.v(sum(i, j)))
				if blend {
					s.load(to, old, partial)
					build.VFMADD231PD(s.v(beta), s.v(old), s.v(sum(i, j)))
				}
				s.store(sum(i, j), to, partial)
			}
			build.ADDQ(ldc, c)
			build.DECQ(m)
			build.JZ(operand.LabelRef("done"))
		}
	}
	bits := build.GP64()
	build.MOVQ(address("beta"), bits)
	build.ADDQ(bits, bits) // drops the sign
	build.JZ(operand.LabelRef("overwrite"))
	write(true)
	build.Label("overwrite")
	write(false)
	build.Label("done")
	finish()
}

// pack copies k rows of a whole panel's width, one after another, to dst.
func (s isa) pack() {
	function("pack"+s.name, "func(k int, src *float64, ld int, dst *float64)")
	k, src, ld, dst := argument("k"), argument("src"), stride("ld"), argument("dst")
	while("row", k, 1, func() {
		for j := range panelVectors {
			s.load(at(src, j*s.bytes()), j, false)
			s.store(j, at(dst, j*s.bytes()), false)
		}
		build.ADDQ(ld, src)
		advance(panelVectors*s.bytes(), dst)
	})
	finish()
}

// pick sets entry (i, j) of panels that are step apart to
// (a[i*lda+offset[j]] − shift[j])·factor[j]·weight[i], for m > 0 rows and n > 0
// columns in whole vectors.
func (s isa) pick() {
	const times, places, value, mask = 0, 1, 2, 3 // registers
	function("pick"+s.name, "func(m, n int, dst *float64, step int, a *float64, lda int, offset *int, shift, factor, weight *float64)")
	m, n, dst, step, a, lda := argument("m"), stride("n"), argument("dst"), stride("step"), argument("a"), stride("lda")
	offset, shift, factor, weight := argument("offset"), argument("shift"), argument("factor"), argument("weight")
	j, panel := build.GP64(), build.GP64()
	entry := func(p reg.Register) operand.Mem { return operand.Mem{Base: p, Index: j, Scale: 1} }
	build.Label("row")
	build.VBROADCASTSD(at(weight, 0), s.v(times))
	build.XORQ(j, j)
	build.MOVQ(dst, panel)
	build.Label("panel")
	for u := range panelVectors {
		s.load(entry(offset), places, false)
		s.zero(value)
		from := operand.Mem{Base: a, Index: s.v(places), Scale: 8}
		if s.wide() {
			build.KXNORW(reg.K2, reg.K2, reg.K1)
			build.VGATHERQPD(from, reg.K1, s.v(value))
		} else {
			build.VPCMPEQQ(s.v(mask), s.v(mask), s.v(mask))
			build.VGATHERQPD(s.v(mask), from, s.v(value))
		}
		build.VSUBPD(entry(shift), s.v(value), s.v(value))
		build.VMULPD(entry(factor), s.v(value), s.v(value))
		build.VMULPD(s.v(times), s.v(value), s.v(value))
		s.store(value, at(panel, u*s.bytes()), false)
		advance(s.bytes(), j)
		build.CMPQ(j, n)
		build.JGE(operand.LabelRef("next"))
	}
	build.ADDQ(step, panel)
	build.JMP(operand.LabelRef("panel"))
	build.Label("next")
	advance(panelVectors*s.bytes(), dst)
	advance(8, weight)
	build.ADDQ(lda, a)
	build.DECQ(m)
	build.JNZ(operand.LabelRef("row"))
	finish()
}

// transpose turns a strip of the given height and an even number n of columns.
func transpose(height int) {
	function(fmt.Sprintf("transpose%dAVX2", height), "func(n int, a *float64, lda int, b *float64, ldb int)")
	n, a := argument("n"), newRows(argument("a"), stride("lda"), height)
	b, ldb := argument("b"), stride("ldb")
	while("pair", n, 2, func() {
		for i := 0; i < height; i += 4 {
			for h := range 2 {
				build.VMOVUPD(a.at(i+h, 0), xmm(h))
				build.VINSERTF128(operand.Imm(1), a.at(i+h+2, 0), ymm(h), ymm(h))
			}
			build.VUNPCKLPD(ymm(1), ymm(0), ymm(2+i/4))
			build.VUNPCKHPD(ymm(1), ymm(0), ymm(4+i/4))
		}
		for _, column := range []int{2, 4} {
			for i := range height / 4 {
				build.VMOVUPD(ymm(column+i), at(b, 32*i))
			}
			build.ADDQ(ldb, b)
		}
		advance(16, a.bases...)
	})
	finish()
}
