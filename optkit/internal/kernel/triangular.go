package kernel

import (
	"math"

	"gonum.org/v1/gonum/blas"
)

// Trsm sets the m×n matrix B to alpha·op(A)⁻¹·B (side Left) or alpha·B·op(A)⁻¹ (Right), for triangular A.
func Trsm(s blas.Side, ul blas.Uplo, t blas.Transpose, d blas.Diag, m, n int, alpha float64, a []float64, lda int, b []float64, ldb int) {
	if !applyTriangle(true, s, ul, t, d, m, n, alpha, a, lda, b, ldb) {
		reference.Dtrsm(s, ul, t, d, m, n, alpha, a, lda, b, ldb)
	}
}

// Trmm sets the m×n matrix B to alpha·op(A)·B (side Left) or alpha·B·op(A) (Right), for triangular A.
func Trmm(s blas.Side, ul blas.Uplo, t blas.Transpose, d blas.Diag, m, n int, alpha float64, a []float64, lda int, b []float64, ldb int) {
	if !applyTriangle(false, s, ul, t, d, m, n, alpha, a, lda, b, ldb) {
		reference.Dtrmm(s, ul, t, d, m, n, alpha, a, lda, b, ldb)
	}
}

// A triangle T, or its inverse, acts on many vectors: the columns of B or, from
// the right, its rows. A task takes some of them.
type triangle struct {
	solve, right, upper, unit bool
	t                         factor // tᵢₚ
	size, vectors, width      int
	alpha                     float64
	b                         []float64
	ldb                       int
}

var (
	triangles jobList[triangle]
	turned    freeList[buffer]
)

// applyTriangle reports false, having done nothing, for calls that are the reference's.
func applyTriangle(solve bool, s blas.Side, ul blas.Uplo, t blas.Transpose, d blas.Diag, m, n int, alpha float64, a []float64, lda int, b []float64, ldb int) bool {
	right := s == blas.Right
	size, vectors := m, n
	if right {
		size, vectors = n, m
	}
	if alpha == 0 || !right && s != blas.Left || !isTriangle(ul) || d != blas.Unit && d != blas.NonUnit ||
		!holdsOp(t, a, size, size, lda) || !holds(b, m, n, ldb) {
		return false
	}
	plain := (t == blas.NoTrans) != right // T is A, not Aᵀ
	tasks := ceilDiv(vectors, 10*maxPanelWidth)
	if tasks > 1 || float64(size)*float64(size)*float64(vectors) > 4*taskTerms {
		tasks = roundUp(tasks, 2)
	}
	width := roundUp(ceilDiv(vectors, tasks), maxPanelWidth)
	j := triangles.start(triangle{
		solve: solve, right: right, upper: (ul == blas.Upper) == plain, unit: d == blas.Unit,
		t: factor{a, lda, plain}, size: size, vectors: vectors, width: width, alpha: alpha, b: b, ldb: ldb,
	}, (*triangle).task)
	For(ceilDiv(vectors, width), j.do)
	triangles.finish(j)
	return true
}

func (t *triangle) task(task int) {
	lo, hi := piece(task, t.width, t.vectors)
	n := hi - lo
	if !t.right {
		t.columns(n, t.b[lo:], t.ldb)
		return
	}
	space, ld := turned.get(), roundUp(n, 8)
	b := space.take(t.size * ld)
	transpose(n, t.size, t.b[lo*t.ldb:], t.ldb, b, ld)
	t.columns(n, b, ld)
	transpose(t.size, n, b, ld, t.b[lo*t.ldb:], t.ldb)
	turned.put(space)
}

// columns acts on the first n columns of b.
func (t *triangle) columns(n int, b []float64, ldb int) {
	for i := range t.size {
		rescale(t.alpha, b[i*ldb:][:n])
	}
	t.halve(0, t.size, n, b, ldb)
}

// halve acts with rows and columns lo to hi of T. Of the two halves of that
// range, one is free of the other, and the other is coupled to it by a full block.
func (t *triangle) halve(lo, hi, n int, b []float64, ldb int) {
	if hi-lo <= maxTileHeight {
		t.substitute(lo, hi, n, b, ldb)
		return
	}
	mid := lo + roundUp((hi-lo)/2, maxTileHeight)
	f0, f1, c0, c1 := lo, mid, mid, hi
	if t.upper {
		f0, f1, c0, c1 = mid, hi, lo, mid
	}
	block, free := t.t, factor{b[f0*ldb:], ldb, false}
	block.data = block.data[t.index(c0, f0):]
	if t.solve {
		t.halve(f0, f1, n, b, ldb)
		multiply(blas.All, c1-c0, n, f1-f0, -1, block, free, 1, b[c0*ldb:], ldb)
		t.halve(c0, c1, n, b, ldb)
	} else {
		t.halve(c0, c1, n, b, ldb)
		multiply(blas.All, c1-c0, n, f1-f0, 1, block, free, 1, b[c0*ldb:], ldb)
		t.halve(f0, f1, n, b, ldb)
	}
}

func (t *triangle) index(i, p int) int {
	if t.t.alongP {
		return i*t.t.ld + p
	}
	return p*t.t.ld + i
}

// substitute is halve one row at a time.
func (t *triangle) substitute(lo, hi, n int, b []float64, ldb int) {
	for step := range hi - lo {
		i := lo + step
		if t.upper == t.solve {
			i = hi - 1 - step
		}
		row, sign := b[i*ldb:][:n], -1.0
		if !t.solve {
			sign = 1
			if !t.unit {
				scale(t.t.data[t.index(i, i)], row)
			}
		}
		from, to := lo, i
		if t.upper {
			from, to = i+1, hi
		}
		for p := from; p < to; p++ {
			axpy(sign*t.t.data[t.index(i, p)], b[p*ldb:][:n], row)
		}
		if t.solve && !t.unit {
			divide(row, t.t.data[t.index(i, i)])
		}
	}
}

// divide sets x = x/d, by way of 1/d unless that would leave the normal range.
func divide(x []float64, d float64) {
	if size := math.Abs(d); 0x1p-1000 < size && size < 0x1p1000 {
		scale(1/d, x)
		return
	}
	for i := range x {
		x[i] /= d
	}
}
