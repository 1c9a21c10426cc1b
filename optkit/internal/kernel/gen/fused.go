package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// cross sets sums[i][j] = a[i]ᵀb[j] for four vectors a[i] and, as registers
// allow, two or four vectors b[j].
func (s isa) cross() {
	function("cross"+s.name, "func(n int, a *[4]*float64, b **float64, sums *float64)")
	width := s.lanes / 2
	vb := 4 * width
	va := vb + width
	pointers := func(name string, count int) (all []reg.Register) {
		table := argument(name)
		for i := range count {
			p := build.GP64()
			build.MOVQ(at(table, 8*i), p)
			all = append(all, p)
		}
		return all
	}
	a, b := pointers("a", 4), pointers("b", width)
	for i := range vb {
		s.zero(i)
	}
	offset := build.GP64()
	build.XORQ(offset, offset)
	s.sweep(argument("n"), 1, []reg.Register{offset}, func(_ int, partial bool) {
		for j, p := range b {
			s.load(operand.Mem{Base: p, Index: offset, Scale: 1}, vb+j, partial)
		}
		for i, p := range a {
			s.load(operand.Mem{Base: p, Index: offset, Scale: 1}, va, partial)
			for j := range b {
				build.VFMADD231PD(s.v(va), s.v(vb+j), s.v(i*width+j))
			}
		}
	})
	// Sums need a spare among the first sixteen registers, so register 0 is
	// stored first while register 1 waits in va.
	sums := argument("sums")
	build.VMOVAPD(s.v(1), s.v(va))
	s.sum(0, 1)
	build.VMOVSD(xmm(0), at(sums, 0))
	build.VMOVAPD(s.v(va), s.v(1))
	for i := 1; i < vb; i++ {
		s.sum(i, 0)
		build.VMOVSD(xmm(i), at(sums, 8*(i/width*4+i%width)))
	}
	finish()
}

// relay4 adds Σ weights[i]·aᵢ to y, and sets sums[i] = bᵢᵀx, for four rows of each.
func (s isa) relay4() {
	const sum, weight, vx, vy, va = 0, 4, 8, 9, 10 // registers
	function("relay4"+s.name, "func(n int, a, b *float64, lda int, x *float64, sums, weights *[4]float64, y *float64)")
	lda, weights := stride("lda"), argument("weights")
	for i := range 4 {
		s.zero(sum + i)
		build.VBROADCASTSD(at(weights, 8*i), s.v(weight+i))
	}
	a, b, x, y := newRows(argument("a"), lda, 4), newRows(argument("b"), lda, 4), argument("x"), argument("y")
	s.sweep(argument("n"), 1, []reg.Register{a.bases[0], b.bases[0], x, y}, func(_ int, partial bool) {
		s.load(at(x, 0), vx, partial)
		s.load(at(y, 0), vy, partial)
		for i := range 4 {
			build.PREFETCHT1(b.at(i, 1024))
			s.load(b.at(i, 0), va, partial)
			build.VFMADD231PD(s.v(va), s.v(vx), s.v(sum+i))
			s.load(a.at(i, 0), va, partial)
			build.VFMADD231PD(s.v(va), s.v(weight+i), s.v(vy))
		}
		s.store(vy, at(y, 0), partial)
	})
	sums := argument("sums")
	for i := range 4 {
		s.sum(sum+i, va)
		build.VMOVSD(xmm(sum+i), at(sums, 8*i))
	}
	finish()
}

// moments4 adds four rows, less shift, to the columns' sums, sums of squares and products with y.
func (s isa) moments4() {
	const vy, vshift, vsum, vsquares, vdots, d = 0, 4, 5, 6, 7, 8 // registers
	function("moments4"+s.name, "func(n int, a *float64, lda int, y *[4]float64, shift, sums, squares, dots *float64)")
	y := argument("y")
	for i := range 4 {
		build.VBROADCASTSD(at(y, 8*i), s.v(vy+i))
	}
	a := newRows(argument("a"), stride("lda"), 4)
	columns := []reg.Register{argument("shift"), argument("sums"), argument("squares"), argument("dots")}
	s.sweep(argument("n"), 1, append(columns, a.bases...), func(_ int, partial bool) {
		for i, p := range columns {
			s.load(at(p, 0), vshift+i, partial)
		}
		for i := range 4 {
			build.PREFETCHT1(a.at(i, 1024))
			s.load(a.at(i, 0), d, partial)
			build.VSUBPD(s.v(vshift), s.v(d), s.v(d))
			build.VADDPD(s.v(d), s.v(vsum), s.v(vsum))
			build.VFMADD231PD(s.v(d), s.v(d), s.v(vsquares))
			build.VFMADD231PD(s.v(d), s.v(vy+i), s.v(vdots))
		}
		for i, p := range columns[1:] {
			s.store(vsum+i, at(p, 0), partial)
		}
	})
	finish()
}

// gather takes count > 0 rows of f, each of w elements, a positive multiple of
// 8. For each it adds c·row to out, where c = y[e] − xᵀrow, and it returns Σc².
func (s isa) gather() {
	const c, squares, v, spare = 0, 1, 2, 3 // registers
	const lead = 8                          // entries between a row's prefetch and its use
	function("gather"+s.name, "func(count, w int, out, x, f *float64, index *int32, y *float64) float64")
	count, w := argument("count"), stride("w")
	out, x, f, index, y := argument("out"), argument("x"), argument("f"), argument("index"), argument("y")
	row, next, offset := build.GP64(), build.GP64(), build.GP64()
	in := func(p reg.Register, u int) operand.Mem {
		return operand.Mem{Base: p, Index: offset, Scale: 1, Disp: u * s.bytes()}
	}
	eachLine := func(label string, body func(u int)) {
		build.XORQ(offset, offset)
		build.Label(label)
		for u := range 8 / s.lanes {
			body(u)
		}
		advance(64, offset)
		build.CMPQ(offset, w)
		build.JL(operand.LabelRef(label))
	}
	s.zero(squares)
	build.Label("entry")
	build.MOVLQSX(at(index, 0), row)
	build.MOVQ(row, next)
	build.CMPQ(count, operand.Imm(lead))
	build.JLE(operand.LabelRef("locate"))
	build.MOVLQSX(at(index, 4*lead), next)
	build.Label("locate")
	for _, r := range []reg.Register{row, next} {
		build.IMULQ(w, r)
		build.ADDQ(f, r)
	}
	s.zero(c)
	eachLine("dot", func(u int) {
		if u == 0 {
			build.PREFETCHT0(in(next, 0))
		}
		s.load(in(row, u), v, false)
		build.VFMADD231PD(in(x, u), s.v(v), s.v(c))
	})
	s.sum(c, spare)
	build.VMOVSD(at(y, 0), xmm(v))
	build.VSUBSD(xmm(c), xmm(v), xmm(c))
	build.VFMADD231SD(xmm(c), xmm(c), xmm(squares))
	build.VBROADCASTSD(xmm(c), s.v(c))
	eachLine("axpy", func(u int) {
		s.load(in(row, u), v, false)
		build.VFMADD213PD(in(out, u), s.v(c), s.v(v))
		s.store(v, in(out, u), false)
	})
	advance(4, index)
	advance(8, y)
	build.DECQ(count)
	build.JNZ(operand.LabelRef("entry"))
	build.VZEROUPPER()
	build.Store(xmm(squares), build.ReturnIndex(0))
	build.RET()
}

// sparseDots sets dst[j] to the product of x with each of n > 0 compressed
// columns. It exists for AVX-512 alone: AVX2's gathers are seldom faster than
// plain loads. Three masked gathers a round keep the loop's branch predictable
// when columns are short.
func (s isa) sparseDots() {
	const gathers, sum, places, values, picked = 3, 0, 1, 2, 3
	function("sparseDots"+s.name, "func(n int, dst *float64, start *int, index *int32, value, x *float64)")
	n, dst, start := argument("n"), argument("dst"), argument("start")
	index, value, x := argument("index"), argument("value"), argument("x")
	k, left, count, bits := build.GP64(), build.GP64(), build.GP64(), build.GP64()
	build.Label("column")
	build.MOVQ(at(start, 0), k)
	build.MOVQ(at(start, 8), left)
	build.SUBQ(k, left)
	s.zero(sum)
	build.Label("round")
	build.MOVQ(operand.U32(8*gathers), count)
	build.CMPQ(left, count)
	build.CMOVQLT(left, count)
	build.XORL(bits.As32(), bits.As32())
	build.BTSQ(count, bits)
	build.DECQ(bits)
	for u := range gathers {
		build.MOVBLZX(bits.As8(), count.As32())
		build.KMOVW(count.As32(), reg.K1)
		build.SHRQ(operand.Imm(8), bits)
		build.VMOVDQU32_Z(operand.Mem{Base: index, Index: k, Scale: 4, Disp: 32 * u}, reg.K1, s.v(places))
		s.load(operand.Mem{Base: value, Index: k, Scale: 8, Disp: 64 * u}, values, true)
		build.PREFETCHT0(operand.Mem{Base: value, Index: k, Scale: 8, Disp: 64*u + 2048})
		s.zero(picked)
		build.VGATHERDPD(operand.Mem{Base: x, Index: ymm(places), Scale: 8}, reg.K1, s.v(picked))
		build.VFMADD231PD(s.v(values), s.v(picked), s.v(sum))
	}
	advance(8*gathers, k)
	build.SUBQ(operand.Imm(8*gathers), left)
	build.JG(operand.LabelRef("round"))
	s.sum(sum, values)
	build.VMOVSD(xmm(sum), at(dst, 0))
	advance(8, dst, start)
	build.DECQ(n)
	build.JNZ(operand.LabelRef("column"))
	finish()
}

// prefetch asks for the cache lines of n elements, and does not wait for them.
func prefetch() {
	function("prefetchLines", "func(n int, x *float64)")
	n, x := argument("n"), argument("x")
	while("line", n, 8, func() {
		build.PREFETCHT0(at(x, 0))
		advance(64, x)
	})
	build.RET()
}
