package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// dot sums x·y, or x²·y if squared.
func (s isa) dot(name string, squared bool) {
	function(name+s.name, "func(n int, x, y *float64) float64")
	n, x, y := argument("n"), argument("x"), argument("y")
	for u := range 4 {
		s.zero(u)
	}
	s.sweep(n, 4, []reg.Register{x, y}, func(u int, partial bool) {
		s.load(at(x, u*s.bytes()), 4, partial)
		s.load(at(y, u*s.bytes()), 5, partial)
		if squared {
			build.VMULPD(s.v(4), s.v(5), s.v(5))
		}
		build.VFMADD231PD(s.v(4), s.v(5), s.v(u))
	})
	s.returnFold(build.VADDPD)
}

// returnFold ends a routine by combining all the lanes of registers 0 to 3.
func (s isa) returnFold(combine func(...operand.Op)) {
	combine(s.v(1), s.v(0), s.v(0))
	combine(s.v(3), s.v(2), s.v(2))
	combine(s.v(2), s.v(0), s.v(0))
	s.fold(combine, 0, 1)
	build.VZEROUPPER()
	build.Store(xmm(0), build.ReturnIndex(0))
	build.RET()
}

func (s isa) axpy() {
	function("axpy"+s.name, "func(n int, alpha float64, x, y *float64)")
	n, x, y := argument("n"), argument("x"), argument("y")
	build.VBROADCASTSD(address("alpha"), s.v(0))
	s.sweep(n, 4, []reg.Register{x, y}, func(u int, partial bool) {
		s.load(at(x, u*s.bytes()), 1, partial)
		s.load(at(y, u*s.bytes()), 2, partial)
		build.VFMADD231PD(s.v(0), s.v(1), s.v(2))
		s.store(2, at(y, u*s.bytes()), partial)
	})
	finish()
}

func (s isa) scale() {
	function("scale"+s.name, "func(n int, alpha float64, x *float64)")
	n, x := argument("n"), argument("x")
	build.VBROADCASTSD(address("alpha"), s.v(0))
	s.sweep(n, 4, []reg.Register{x}, func(u int, partial bool) {
		s.load(at(x, u*s.bytes()), 1, partial)
		build.VMULPD(s.v(0), s.v(1), s.v(1))
		s.store(1, at(x, u*s.bytes()), partial)
	})
	finish()
}

// largest finds max |xᵢ|. VMAXPD gives its first operand when either is NaN, so NaN is passed over.
func (s isa) largest() {
	function("largest"+s.name, "func(n int, x *float64) float64")
	n, x := argument("n"), argument("x")
	const zero, value, negated = 4, 5, 6 // registers, after the four maxima
	for u := range 5 {
		s.zero(u)
	}
	s.sweep(n, 2, []reg.Register{x}, func(u int, partial bool) {
		s.load(at(x, u*s.bytes()), value, partial)
		build.VSUBPD(s.v(value), s.v(zero), s.v(negated))
		build.VMAXPD(s.v(u), s.v(value), s.v(u))
		build.VMAXPD(s.v(2+u), s.v(negated), s.v(2+u))
	})
	s.returnFold(build.VMAXPD)
}

// soft takes from each xᵢ the nearest number in [−cut, cut].
func (s isa) soft() {
	function("soft"+s.name, "func(n int, cut float64, x *float64)")
	n, x := argument("n"), argument("x")
	const high, low, value, clipped = 0, 1, 2, 3 // registers
	build.VBROADCASTSD(address("cut"), s.v(high))
	s.zero(low)
	build.VSUBPD(s.v(high), s.v(low), s.v(low))
	s.sweep(n, 2, []reg.Register{x}, func(u int, partial bool) {
		s.load(at(x, u*s.bytes()), value, partial)
		build.VMINPD(s.v(high), s.v(value), s.v(clipped))
		build.VMAXPD(s.v(low), s.v(clipped), s.v(clipped))
		build.VSUBPD(s.v(clipped), s.v(value), s.v(value))
		s.store(value, at(x, u*s.bytes()), partial)
	})
	finish()
}

// fourRows makes one pass over four rows aᵢ. With dots it sets sums[i] = aᵢᵀx;
// with axpys it adds Σ weights[i]·aᵢ to y.
func (s isa) fourRows(name string, dots, axpys bool) {
	const sum, weight, vx, vy, va = 0, 8, 12, 13, 14 // registers
	signature := "func(n int, a *float64, lda int"
	if dots {
		signature += ", x *float64, sums *[4]float64"
	}
	if axpys {
		signature += ", weights *[4]float64, y *float64"
	}
	function(name+s.name, signature+")")
	n, a := argument("n"), newRows(argument("a"), stride("lda"), 4)
	pointers := a.bases
	var x, y reg.Register
	if dots {
		x = argument("x")
		pointers = append(pointers, x)
		for i := range 8 {
			s.zero(sum + i)
		}
	}
	if axpys {
		y = argument("y")
		pointers = append(pointers, y)
		weights := argument("weights")
		for i := range 4 {
			build.VBROADCASTSD(at(weights, 8*i), s.v(weight+i))
		}
	}
	s.sweep(n, 2, pointers, func(u int, partial bool) {
		offset := u * s.bytes()
		if dots {
			s.load(at(x, offset), vx, partial)
		}
		if axpys {
			s.load(at(y, offset), vy, partial)
		}
		for i := range 4 {
			s.load(a.at(i, offset), va, partial)
			if dots {
				build.VFMADD231PD(s.v(va), s.v(vx), s.v(sum+4*u+i))
			}
			if axpys {
				build.VFMADD231PD(s.v(va), s.v(weight+i), s.v(vy))
			}
		}
		if axpys {
			s.store(vy, at(y, offset), partial)
		}
	})
	if dots {
		sums := argument("sums")
		for i := range 4 {
			build.VADDPD(s.v(sum+4+i), s.v(sum+i), s.v(sum+i))
			s.sum(sum+i, va)
			build.VMOVSD(xmm(sum+i), at(sums, 8*i))
		}
	}
	finish()
}

// axpyDot adds alpha·x, or alpha·h·x if weighted, to y and returns nextᵀy.
func (s isa) axpyDot(name string, weighted bool) {
	const sum, alpha, vx, vy, vh = 0, 4, 5, 6, 7 // registers
	function(name+s.name, "func(n int, alpha float64, x, h, y, next *float64) float64")
	n, x, h, y, next := argument("n"), argument("x"), argument("h"), argument("y"), argument("next")
	build.VBROADCASTSD(address("alpha"), s.v(alpha))
	for u := range 4 {
		s.zero(sum + u)
	}
	s.sweep(n, 4, []reg.Register{x, h, y, next}, func(u int, partial bool) {
		offset := u * s.bytes()
		s.load(at(x, offset), vx, partial)
		s.load(at(y, offset), vy, partial)
		if weighted {
			s.load(at(h, offset), vh, partial)
			build.VMULPD(s.v(vh), s.v(vx), s.v(vx))
		}
		build.VFMADD231PD(s.v(alpha), s.v(vx), s.v(vy))
		s.store(vy, at(y, offset), partial)
		if offset%64 == 0 {
			build.PREFETCHT1(at(next, offset+2048))
		}
		s.load(at(next, offset), vx, partial)
		build.VFMADD231PD(s.v(vx), s.v(vy), s.v(sum+u))
	})
	s.returnFold(build.VADDPD)
}

func (s isa) axpyMul() {
	function("axpyMul"+s.name, "func(n int, alpha float64, x, h, y *float64)")
	n, x, h, y := argument("n"), argument("x"), argument("h"), argument("y")
	build.VBROADCASTSD(address("alpha"), s.v(0))
	s.sweep(n, 2, []reg.Register{x, h, y}, func(u int, partial bool) {
		for i, p := range []reg.Register{x, h, y} {
			s.load(at(p, u*s.bytes()), 1+i, partial)
		}
		build.VMULPD(s.v(0), s.v(2), s.v(2))
		build.VFMADD231PD(s.v(1), s.v(2), s.v(3))
		s.store(3, at(y, u*s.bytes()), partial)
	})
	finish()
}
