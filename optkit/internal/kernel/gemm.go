package kernel

import "gonum.org/v1/gonum/blas"

// Gemm sets C = alpha·op(A)·op(B) + beta·C, where C is m×n and op(A) is m×k.
// An A that is not transposed is read in place, so with one large and one thin
// factor it is fastest to pass the large one as A.
func Gemm(tA, tB blas.Transpose, m, n, k int, alpha float64, a []float64, lda int, b []float64, ldb int, beta float64, c []float64, ldc int) {
	if alpha == 0 || !holdsOp(tA, a, m, k, lda) || !holdsOp(tB, b, k, n, ldb) || !holds(c, m, n, ldc) {
		reference.Dgemm(tA, tB, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc)
		return
	}
	multiply(blas.All, m, n, k, alpha, factor{a, lda, tA == blas.NoTrans}, factor{b, ldb, tB != blas.NoTrans}, beta, c, ldc)
}

// Syrk sets the ul triangle of C = alpha·op(A)·op(A)ᵀ + beta·C, where op(A) is n×k.
func Syrk(ul blas.Uplo, t blas.Transpose, n, k int, alpha float64, a []float64, lda int, beta float64, c []float64, ldc int) {
	if alpha == 0 || !isTriangle(ul) || !holdsOp(t, a, n, k, lda) || !holds(c, n, n, ldc) {
		if k == 0 {
			alpha = 0 // spares gonum from slicing an empty A
		}
		reference.Dsyrk(ul, t, n, k, alpha, a, lda, beta, c, ldc)
		return
	}
	f := factor{a, lda, t == blas.NoTrans}
	multiply(ul, n, n, k, alpha, f, f, beta, c, ldc)
}

// Syr2k sets the ul triangle of C = alpha·(op(A)·op(B)ᵀ + op(B)·op(A)ᵀ) + beta·C.
func Syr2k(ul blas.Uplo, t blas.Transpose, n, k int, alpha float64, a []float64, lda int, b []float64, ldb int, beta float64, c []float64, ldc int) {
	if alpha == 0 || !isTriangle(ul) || !holdsOp(t, a, n, k, lda) || !holdsOp(t, b, n, k, ldb) || !holds(c, n, n, ldc) {
		if k == 0 {
			alpha = 0
		}
		reference.Dsyr2k(ul, t, n, k, alpha, a, lda, b, ldb, beta, c, ldc)
		return
	}
	f, g := factor{a, lda, t == blas.NoTrans}, factor{b, ldb, t == blas.NoTrans}
	multiply(ul, n, n, k, alpha, f, g, beta, c, ldc)
	multiply(ul, n, n, k, alpha, g, f, 1, c, ldc)
}

// A product is cᵢⱼ = alpha·Σₚ aᵢₚ·bⱼₚ + beta·cᵢⱼ over one triangle of C, or all of it.
//
// A task takes a block of C and a part of the range of p. The blocks suit the
// number of cores, which cannot change a result, since an element's sum does
// not depend on its block. The parts depend on the shape alone.
type product struct {
	region      blas.Uplo
	m, n, k     int
	alpha, beta float64
	a, b        factor
	c           []float64
	ldc         int

	height, width int       // of a block
	parts         int       // of the range of p
	partial       []float64 // the sums of all parts but the first, each m×n
}

var products jobList[product]

const (
	depth     = 256     // terms summed between two visits to a tile of C
	taskTerms = 1 << 18 // the least multiplications worth a task
)

func multiply(region blas.Uplo, m, n, k int, alpha float64, a, b factor, beta float64, c []float64, ldc int) {
	j := products.start(product{region: region, m: m, n: n, k: k, alpha: alpha, beta: beta, a: a, b: b, c: c, ldc: ldc}, (*product).task)
	p := &j.args
	p.divide()
	p.partial = j.scratch.take((p.parts - 1) * m * n)
	For(p.tasks(), j.do)
	for part := 1; part < p.parts; part++ {
		for i := range m {
			lo, hi := p.columns(i, i+1, 0, n)
			axpy(1, p.partial[((part-1)*m+i)*n:][lo:hi], c[i*ldc+lo:])
		}
	}
	products.finish(j)
}

func (p *product) tasks() int { return ceilDiv(p.m, p.height) * ceilDiv(p.n, p.width) * p.parts }

// divide chooses the parts and the blocks.
func (p *product) divide() {
	worthwhile := int(min(float64(p.m)*float64(p.n)*float64(p.k)/taskTerms, 1<<20))

	// A small C with long sums, as in a Gram matrix, is best divided along the
	// sums: then no task packs what another has packed.
	p.parts = 1
	if size := p.m * p.n; size <= 1<<19 && p.k >= 4*max(p.m, p.n) {
		p.parts = pieces(min(p.k/depth, worthwhile, max(1<<20/size, 2), 8))
	}

	// A block's packed share of B fills half the cache.
	down, across := 1, ceilDiv(p.n, cacheBytes/2/8/depth)
	cores, want := 1, 1
	if worthwhile > 1 {
		cores = freeCores()
	}
	if cores > 1 {
		want = 2 * cores
		if p.region != blas.All && p.parts == 1 {
			want *= 4 // blocks of a triangle are unequal, and some are empty
		}
	}
	for {
		p.height = roundUp(ceilDiv(p.m, down), maxPanelWidth)
		p.width = roundUp(ceilDiv(p.n, across), maxPanelWidth)
		tasks := p.tasks()
		even := tasks%cores == 0 || tasks >= 8*cores
		if tasks >= want && even || tasks >= worthwhile || max(p.height, p.width) <= 2*maxPanelWidth {
			return
		}
		if p.height >= p.width {
			down++
		} else {
			across++
		}
	}
}

// columns narrows columns lo to hi to those in which rows i0 to i1 meet the region.
func (p *product) columns(i0, i1, lo, hi int) (int, int) {
	switch p.region {
	case blas.Upper:
		return max(lo, i0), hi
	case blas.Lower:
		return lo, min(hi, i1)
	}
	return lo, hi
}
