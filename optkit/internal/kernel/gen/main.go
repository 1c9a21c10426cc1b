// Command gen writes the assembly of package kernel; run it with go generate.
// It is a module of its own so that importers of optkit do not depend on avo.
//
// In every routine, lengths and strides count elements, not bytes.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	build.ConstraintExpr("amd64,!purego,!noasm")
	masks := maskTable()
	for _, s := range []isa{{"AVX2", 4, masks}, {"AVX512", 8, masks}} {
		s.dot("dot", false)
		s.dot("weightedSquares", true)
		s.axpyMul()
		s.axpyDot("axpyDot", false)
		s.axpyDot("axpyMulDot", true)
		s.axpy()
		s.scale()
		s.largest()
		s.soft()
		s.fourRows("dot4", true, false)
		s.fourRows("axpy4", false, true)
		s.fourRows("dotAxpy4", true, true)
		s.cross()
		s.relay4()
		s.moments4()
		s.gather()
		if s.wide() {
			s.sparseDots()
		}
		s.pack()
		s.pick()
		for vectors := 1; vectors <= panelVectors; vectors++ {
			s.tile(vectors)
		}
	}
	transpose(4)
	transpose(8)
	processor()
	prefetch()
	build.Generate()
}

// function starts a routine that keeps no pointer to its arguments.
func function(name, signature string) {
	build.TEXT(name, build.NOSPLIT, signature)
	build.Pragma("noescape")
}

func finish() {
	build.VZEROUPPER()
	build.RET()
}

// argument loads an integer or pointer argument.
func argument(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

// stride loads an argument that counts elements, as bytes.
func stride(name string) reg.Register {
	r := argument(name)
	build.SHLQ(operand.Imm(3), r)
	return r
}

// address returns the location of a float64 argument.
func address(name string) operand.Mem {
	b, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return b.Addr
}

func at(base reg.Register, offset int) operand.Mem { return operand.Mem{Base: base, Disp: offset} }

func advance(bytes int, pointers ...reg.Register) {
	for _, p := range pointers {
		build.ADDQ(operand.I32(bytes), p)
	}
}

// while repeats body as long as n ≥ step, taking step from n each time.
func while(label string, n reg.Register, step int, body func()) {
	build.CMPQ(n, operand.Imm(uint64(step)))
	build.JL(operand.LabelRef(label + "_done"))
	build.Label(label)
	body()
	build.SUBQ(operand.Imm(uint64(step)), n)
	build.CMPQ(n, operand.Imm(uint64(step)))
	build.JGE(operand.LabelRef(label))
	build.Label(label + "_done")
}

// rows addresses four or eight matrix rows, with one pointer for every four.
type rows struct {
	bases      []reg.Register
	one, three reg.Register // strides in bytes
}

func newRows(first, stride reg.Register, count int) rows {
	r := rows{[]reg.Register{first}, stride, build.GP64()}
	build.LEAQ(operand.Mem{Base: stride, Index: stride, Scale: 2}, r.three)
	if count > 4 {
		fifth := build.GP64()
		build.LEAQ(operand.Mem{Base: first, Index: stride, Scale: 4}, fifth)
		r.bases = append(r.bases, fifth)
	}
	return r
}

func (r rows) at(i, offset int) operand.Mem {
	m := at(r.bases[i/4], offset)
	switch i % 4 {
	case 1, 2:
		m.Index, m.Scale = r.one, uint8(i%4)
	case 3:
		m.Index, m.Scale = r.three, 1
	}
	return m
}

// processor writes the two instructions that say what the machine supports.
func processor() {
	build.TEXT("cpuid", build.NOSPLIT, "func(leaf uint32) (a, b, c, d uint32)")
	build.Load(build.Param("leaf"), reg.EAX)
	build.XORL(reg.ECX, reg.ECX)
	build.CPUID()
	for i, r := range []reg.Register{reg.EAX, reg.EBX, reg.ECX, reg.EDX} {
		build.Store(r, build.ReturnIndex(i))
	}
	build.RET()

	build.TEXT("xgetbv", build.NOSPLIT, "func() uint32")
	build.XORL(reg.ECX, reg.ECX)
	build.XGETBV()
	build.Store(reg.EAX, build.ReturnIndex(0))
	build.RET()
}
