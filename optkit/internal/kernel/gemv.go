package kernel

import "gonum.org/v1/gonum/blas"

// grain is the least number of matrix elements worth a task of their own.
const grain = 1 << 14

// matvec holds the arguments of a matrix-vector product.
type matvec struct {
	m, n, lda   int
	alpha, beta float64
	a, x, y     []float64
	upper       bool

	height, width int       // of a task's block
	parts         int       // of the rows, each summed on its own
	partial       []float64 // the sums of all parts but the first
	reversal      int       // see symmetricTask
}

var rowProducts, columnProducts jobList[matvec]

// Gemv sets y = alpha·op(A)·x + beta·y, where A is m×n. As in BLAS, it does
// nothing at all if A is empty.
func Gemv(t blas.Transpose, m, n int, alpha float64, a []float64, lda int, x []float64, beta float64, y []float64) {
	rows, cols := opShape(t, m, n)
	if alpha == 0 || !holdsOp(t, a, rows, cols, lda) || len(x) < cols || len(y) < rows {
		reference.Dgemv(t, m, n, alpha, a, lda, x, 1, beta, y, 1)
		return
	}
	p := matvec{m: m, n: n, lda: lda, alpha: alpha, beta: beta, a: a, x: x[:cols], y: y[:rows], height: m, width: n, parts: 1}
	tasks := pieces(min(m*n/grain, 64))
	switch {
	case t == blas.NoTrans && tasks == 1:
		p.dotRows(0)
	case t == blas.NoTrans:
		p.height = roundUp(ceilDiv(m, tasks), 4)
		j := rowProducts.start(p, (*matvec).dotRows)
		For(ceilDiv(m, p.height), j.do)
		rowProducts.finish(j)
	case tasks == 1 && n <= maxSweep:
		p.addRows(0)
	default:
		// Long sweeps read memory fastest, so columns are split only as far as
		// keeps y in cache, and rows supply the remaining tasks.
		across := ceilDiv(n, maxSweep)
		p.width = roundUp(ceilDiv(n, across), 8)
		p.parts = pieces(min(ceilDiv(tasks, across), m/32, 16))
		p.height = roundUp(ceilDiv(m, p.parts), 4)
		j := columnProducts.start(p, (*matvec).addRows)
		j.args.partial = j.scratch.take((p.parts - 1) * roundUp(n, 8))
		For(p.parts*ceilDiv(n, p.width), j.do)
		for part := 1; part < p.parts; part++ {
			axpy(1, j.args.sum(part), y)
		}
		columnProducts.finish(j)
	}
}

const maxSweep = 1 << 14

// sum returns the vector that a part accumulates in.
func (p *matvec) sum(part int) []float64 {
	if part == 0 {
		return p.y
	}
	return p.partial[(part-1)*roundUp(p.n, 8):][:p.n]
}

// begin returns elements lo to hi of a part's sum, ready to be added to.
func (p *matvec) begin(part, lo, hi int) []float64 {
	y := p.sum(part)[lo:hi]
	if part == 0 {
		rescale(p.beta, y)
	} else {
		clear(y)
	}
	return y
}

// dotRows computes one block of A·x.
func (p *matvec) dotRows(task int) {
	i, end := piece(task, p.height, p.m)
	var sums [4]float64
	for ; i+4 <= end; i += 4 {
		dot4(p.a[i*p.lda:], p.lda, p.x, &sums)
		for r, s := range sums {
			p.y[i+r] = blend(p.alpha*s, p.beta, p.y[i+r])
		}
	}
	for ; i < end; i++ {
		p.y[i] = blend(p.alpha*dot(p.x, p.a[i*p.lda:]), p.beta, p.y[i])
	}
}

// addRows computes one block's share of Aᵀ·x.
func (p *matvec) addRows(task int) {
	across := ceilDiv(p.n, p.width)
	part := task / across
	i, end := piece(part, p.height, p.m)
	lo, hi := piece(task%across, p.width, p.n)
	y := p.begin(part, lo, hi)
	for ; i+4 <= end; i += 4 {
		weights := p.weights(i)
		axpy4(p.a[i*p.lda+lo:], p.lda, &weights, y)
	}
	for ; i < end; i++ {
		axpy(p.alpha*p.x[i], p.a[i*p.lda+lo:i*p.lda+hi], y)
	}
}

func (p *matvec) weights(i int) [4]float64 {
	x := p.x[i : i+4]
	return [4]float64{p.alpha * x[0], p.alpha * x[1], p.alpha * x[2], p.alpha * x[3]}
}
