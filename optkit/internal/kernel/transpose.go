package kernel

type transposition struct {
	m, n, lda, ldb int
	a, b           []float64
}

var transpositions jobList[transposition]

const transposeBlock = 256

// Transpose writes the transpose of the m×n matrix A to the n×m matrix B. They must not overlap.
func Transpose(m, n int, a []float64, lda int, b []float64, ldb int) {
	if m == 0 || n == 0 {
		return
	}
	if !holds(a, m, n, lda) || !holds(b, n, m, ldb) {
		panic("kernel: bad dimensions in Transpose")
	}
	if m*n < grain {
		transpose(m, n, a, lda, b, ldb)
		return
	}
	j := transpositions.start(transposition{m, n, lda, ldb, a, b}, (*transposition).block)
	For(ceilDiv(m, transposeBlock)*ceilDiv(n, transposeBlock), j.do)
	transpositions.finish(j)
}

func (t *transposition) block(task int) {
	down := ceilDiv(t.m, transposeBlock)
	i0, i1 := piece(task%down, transposeBlock, t.m)
	j0, j1 := piece(task/down, transposeBlock, t.n)
	const width = 32 // rows of B being written at once
	for j := j0; j < j1; j += width {
		transpose(i1-i0, min(width, j1-j), t.a[i0*t.lda+j:], t.lda, t.b[j*t.ldb+i0:], t.ldb)
	}
}

func transpose(m, n int, a []float64, lda int, b []float64, ldb int) {
	for i := 0; i < m; i += 8 {
		transposeStrip(min(8, m-i), n, a[i*lda:], lda, b[i:], ldb)
	}
}
