package kernel

import (
	"math"
	"sync/atomic"

	"gonum.org/v1/gonum/blas"
)

var (
	symmetricProducts jobList[matvec]
	symmetricCalls    atomic.Uint32
)

// Symv sets y = alpha·A·x + beta·y, reading the ul triangle of the n×n matrix A once.
func Symv(ul blas.Uplo, n int, alpha float64, a []float64, lda int, x []float64, beta float64, y []float64) {
	if alpha == 0 || !isTriangle(ul) || !holds(a, n, n, lda) || len(x) < n || len(y) < n {
		reference.Dsymv(ul, n, alpha, a, lda, x, 1, beta, y, 1)
		return
	}
	p := matvec{n: n, lda: lda, alpha: alpha, beta: beta, a: a, x: x[:n], y: y[:n], upper: ul == blas.Upper}
	p.parts = pieces(min(n*n/(2*grain), max(n/120, 2), 16))
	if p.parts == 1 {
		p.symmetricRows(0)
		return
	}
	if symmetricCalls.Add(1)%2 == 0 {
		p.reversal = p.parts/2 - 1
	}
	j := symmetricProducts.start(p, (*matvec).symmetricTask)
	j.args.partial = j.scratch.take((p.parts - 1) * roundUp(n, 8))
	For(p.parts, j.do)
	for part := 1; part < p.parts; part++ {
		axpy(1, j.args.sum(part), y)
	}
	symmetricProducts.finish(j)
}

// symmetricTask has every other call take each half's parts in reverse, so that
// a core starts on the rows still in its cache. Each part has its own sum, so
// the order cannot change the result.
func (p *matvec) symmetricTask(task int) { p.symmetricRows(task ^ p.reversal) }

// cut returns the first row of a part. Parts cover equal areas of the triangle.
func (p *matvec) cut(part int) int {
	if part == p.parts {
		return p.n
	}
	share := float64(part) / float64(p.parts)
	if p.upper {
		return int(float64(p.n)*(1-math.Sqrt(1-share))) &^ 3
	}
	return int(float64(p.n)*math.Sqrt(share)) &^ 3
}

// symmetricRows applies one part's stored rows, each both as a row and as a column.
func (p *matvec) symmetricRows(part int) {
	y := p.begin(part, 0, p.n)
	i, end := p.cut(part), p.cut(part+1)
	for ; i+4 <= end; i += 4 {
		a, w := p.a[i*p.lda:], p.weights(i)
		lo, hi := p.beside(i, 4)
		var sums [4]float64
		dotAxpy4(a[lo:], p.lda, p.x[lo:hi], &sums, &w, y[lo:hi])

		// The 4×4 block on the diagonal; entry (r, c), r ≤ c, is d[r*down+c*right].
		d, down, right := a[i:], p.lda, 1
		if !p.upper {
			down, right = 1, p.lda
		}
		d01, d02, d03 := d[right], d[2*right], d[3*right]
		d12, d13, d23 := d[down+2*right], d[down+3*right], d[2*down+3*right]
		step, out := p.lda+1, y[i:i+4]
		out[0] += p.alpha*sums[0] + (d[0]*w[0] + d01*w[1] + d02*w[2] + d03*w[3])
		out[1] += p.alpha*sums[1] + (d01*w[0] + d[step]*w[1] + d12*w[2] + d13*w[3])
		out[2] += p.alpha*sums[2] + (d02*w[0] + d12*w[1] + d[2*step]*w[2] + d23*w[3])
		out[3] += p.alpha*sums[3] + (d03*w[0] + d13*w[1] + d23*w[2] + d[3*step]*w[3])
	}
	for ; i < end; i++ {
		a := p.a[i*p.lda:]
		lo, hi := p.beside(i, 1)
		y[i] += p.alpha * (dot(a[lo:hi], p.x[lo:]) + a[i]*p.x[i])
		axpy(p.alpha*p.x[i], a[lo:hi], y[lo:])
	}
}

// beside returns the stored columns beside the diagonal block of the given size at row i.
func (p *matvec) beside(i, size int) (lo, hi int) {
	if p.upper {
		return i + size, p.n
	}
	return 0, i
}
