package kernel

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/blas/gonum"
)

func init() { install() }

// install replaces gonum's default BLAS, and no other. A program's own call of
// blas64.Use thus wins whether it comes before this or after.
func install() {
	if _, isDefault := blas64.Implementation().(gonum.Implementation); isDefault && level != portable {
		blas64.Use(accelerated{})
	}
}

// accelerated is gonum's BLAS with the routines that mat and LAPACK spend
// their time in replaced.
//
// Dsymv stays gonum's. Ours rounds equal rows alike, so in reducing a matrix of
// ones the rounding noise decays below 1e-122; there gonum v0.17.0's Dsteqr
// rescales one block, fails to reset, and returns eigenvalues near 1e126.
type accelerated struct{ gonum.Implementation }

func (accelerated) Ddot(n int, x []float64, incX int, y []float64, incY int) float64 {
	if incX != 1 || incY != 1 || n <= 0 || len(x) < n || len(y) < n {
		return reference.Ddot(n, x, incX, y, incY)
	}
	return dot(x[:n], y)
}

func (accelerated) Daxpy(n int, alpha float64, x []float64, incX int, y []float64, incY int) {
	if incX != 1 || incY != 1 || n <= 0 || len(x) < n || len(y) < n {
		reference.Daxpy(n, alpha, x, incX, y, incY)
		return
	}
	Axpy(alpha, x[:n], y)
}

func (accelerated) Dgemv(t blas.Transpose, m, n int, alpha float64, a []float64, lda int, x []float64, incX int, beta float64, y []float64, incY int) {
	rows, cols := opShape(t, m, n)
	if alpha == 0 || !holdsOp(t, a, rows, cols, lda) || !holdsVector(x, cols, incX) || !holdsVector(y, rows, incY) {
		reference.Dgemv(t, m, n, alpha, a, lda, x, incX, beta, y, incY)
		return
	}
	u, v := gather(x, cols, incX), gather(y, rows, incY)
	Gemv(t, m, n, alpha, a, lda, u.data, beta, v.data)
	v.scatter(y, incY)
	u.release()
}

func (accelerated) Dger(m, n int, alpha float64, x []float64, incX int, y []float64, incY int, a []float64, lda int) {
	if alpha == 0 || !holds(a, m, n, lda) || !holdsVector(x, m, incX) || !holdsVector(y, n, incY) {
		reference.Dger(m, n, alpha, x, incX, y, incY, a, lda)
		return
	}
	u, v := gather(x, m, incX), gather(y, n, incY)
	for i, xi := range u.data {
		axpy(alpha*xi, v.data, a[i*lda:])
	}
	v.release()
	u.release()
}

func (accelerated) Dsyr2(ul blas.Uplo, n int, alpha float64, x []float64, incX int, y []float64, incY int, a []float64, lda int) {
	if alpha == 0 || !isTriangle(ul) || !holds(a, n, n, lda) || !holdsVector(x, n, incX) || !holdsVector(y, n, incY) {
		reference.Dsyr2(ul, n, alpha, x, incX, y, incY, a, lda)
		return
	}
	u, v := gather(x, n, incX), gather(y, n, incY)
	for i := range n {
		lo, hi := 0, i+1
		if ul == blas.Upper {
			lo, hi = i, n
		}
		axpy(alpha*u.data[i], v.data[lo:hi], a[i*lda+lo:])
		axpy(alpha*v.data[i], u.data[lo:hi], a[i*lda+lo:])
	}
	v.release()
	u.release()
}

func (accelerated) Dgemm(tA, tB blas.Transpose, m, n, k int, alpha float64, a []float64, lda int, b []float64, ldb int, beta float64, c []float64, ldc int) {
	Gemm(tA, tB, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc)
}

func (accelerated) Dsyrk(ul blas.Uplo, t blas.Transpose, n, k int, alpha float64, a []float64, lda int, beta float64, c []float64, ldc int) {
	Syrk(ul, t, n, k, alpha, a, lda, beta, c, ldc)
}

func (accelerated) Dsyr2k(ul blas.Uplo, t blas.Transpose, n, k int, alpha float64, a []float64, lda int, b []float64, ldb int, beta float64, c []float64, ldc int) {
	Syr2k(ul, t, n, k, alpha, a, lda, b, ldb, beta, c, ldc)
}

func (accelerated) Dtrsm(s blas.Side, ul blas.Uplo, t blas.Transpose, d blas.Diag, m, n int, alpha float64, a []float64, lda int, b []float64, ldb int) {
	Trsm(s, ul, t, d, m, n, alpha, a, lda, b, ldb)
}

func (accelerated) Dtrmm(s blas.Side, ul blas.Uplo, t blas.Transpose, d blas.Diag, m, n int, alpha float64, a []float64, lda int, b []float64, ldb int) {
	Trmm(s, ul, t, d, m, n, alpha, a, lda, b, ldb)
}

// A gathered vector is contiguous: the caller's own, or a copy of a strided one.
type gathered struct {
	data []float64
	copy *buffer
}

var copies freeList[buffer]

// origin returns the index of the first of n elements; BLAS runs a negative
// increment from the far end.
func origin(n, inc int) int { return max(0, (1-n)*inc) }

func gather(x []float64, n, inc int) gathered {
	if inc == 1 {
		return gathered{data: x[:n]}
	}
	space := copies.get()
	data, from := space.take(n), origin(n, inc)
	for i := range data {
		data[i] = x[from+i*inc]
	}
	return gathered{data, space}
}

// scatter writes a copy back to x and releases it.
func (g gathered) scatter(x []float64, inc int) {
	if g.copy != nil {
		to := origin(len(g.data), inc)
		for i, v := range g.data {
			x[to+i*inc] = v
		}
	}
	g.release()
}

func (g gathered) release() {
	if g.copy != nil {
		copies.put(g.copy)
	}
}
