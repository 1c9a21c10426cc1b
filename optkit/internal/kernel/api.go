package kernel

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
)

var reference gonum.Implementation

// Dot returns xᵀy over the first len(x) elements of y.
func Dot(x, y []float64) float64 { return reference.Ddot(len(x), x, 1, y, 1) }

// Axpy adds alpha·x to the first len(x) elements of y.
func Axpy(alpha float64, x, y []float64) { reference.Daxpy(len(x), alpha, x, 1, y, 1) }

// Gemv sets y = alpha·op(A)·x + beta·y, where A is m×n.
func Gemv(t blas.Transpose, m, n int, alpha float64, a []float64, lda int, x []float64, beta float64, y []float64) {
	reference.Dgemv(t, m, n, alpha, a, lda, x, 1, beta, y, 1)
}

// Symv sets y = alpha·A·x + beta·y, reading the ul triangle of the n×n matrix A once.
func Symv(ul blas.Uplo, n int, alpha float64, a []float64, lda int, x []float64, beta float64, y []float64) {
	reference.Dsymv(ul, n, alpha, a, lda, x, 1, beta, y, 1)
}

// Gemm sets C = alpha·op(A)·op(B) + beta·C, where C is m×n and op(A) is m×k.
func Gemm(tA, tB blas.Transpose, m, n, k int, alpha float64, a []float64, lda int, b []float64, ldb int, beta float64, c []float64, ldc int) {
	reference.Dgemm(tA, tB, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc)
}

// Syrk sets the ul triangle of C = alpha·op(A)·op(A)ᵀ + beta·C, where op(A) is n×k.
func Syrk(ul blas.Uplo, t blas.Transpose, n, k int, alpha float64, a []float64, lda int, beta float64, c []float64, ldc int) {
	reference.Dsyrk(ul, t, n, k, alpha, a, lda, beta, c, ldc)
}

// Syr2k sets the ul triangle of C = alpha·(op(A)·op(B)ᵀ + op(B)·op(A)ᵀ) + beta·C.
func Syr2k(ul blas.Uplo, t blas.Transpose, n, k int, alpha float64, a []float64, lda int, b []float64, ldb int, beta float64, c []float64, ldc int) {
	reference.Dsyr2k(ul, t, n, k, alpha, a, lda, b, ldb, beta, c, ldc)
}

// Trsm sets the m×n matrix B to alpha·op(A)⁻¹·B (side Left) or alpha·B·op(A)⁻¹ (Right), for triangular A.
func Trsm(s blas.Side, ul blas.Uplo, t blas.Transpose, d blas.Diag, m, n int, alpha float64, a []float64, lda int, b []float64, ldb int) {
	reference.Dtrsm(s, ul, t, d, m, n, alpha, a, lda, b, ldb)
}

// Trmm sets the m×n matrix B to alpha·op(A)·B (side Left) or alpha·B·op(A) (Right), for triangular A.
func Trmm(s blas.Side, ul blas.Uplo, t blas.Transpose, d blas.Diag, m, n int, alpha float64, a []float64, lda int, b []float64, ldb int) {
	reference.Dtrmm(s, ul, t, d, m, n, alpha, a, lda, b, ldb)
}

// Transpose writes the transpose of the m×n matrix A to the n×m matrix B. They must not overlap.
func Transpose(m, n int, a []float64, lda int, b []float64, ldb int) {
	for i := range m {
		for j := range n {
			b[j*ldb+i] = a[i*lda+j]
		}
	}
}

// For calls do(0), …, do(n−1), perhaps concurrently, and returns when all have returned.
func For(n int, do func(i int)) {
	for i := range n {
		do(i)
	}
}
