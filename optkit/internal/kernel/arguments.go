package kernel

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
)

// reference takes every call that is invalid, empty or has alpha = 0, so the
// panics and quick returns are exactly gonum's.
var reference gonum.Implementation

// holds reports whether a holds a non-empty m×n matrix with leading dimension ld.
func holds(a []float64, m, n, ld int) bool {
	return m > 0 && n > 0 && ld >= n && len(a) >= (m-1)*ld+n
}

// holdsOp reports whether t is valid and op(A) is a non-empty m×n matrix.
func holdsOp(t blas.Transpose, a []float64, m, n, ld int) bool {
	if t == blas.NoTrans {
		return holds(a, m, n, ld)
	}
	return (t == blas.Trans || t == blas.ConjTrans) && holds(a, n, m, ld)
}

// holdsVector reports whether x holds n > 0 elements that are inc apart.
func holdsVector(x []float64, n, inc int) bool {
	return n > 0 && inc != 0 && len(x) > (n-1)*max(inc, -inc)
}

func isTriangle(ul blas.Uplo) bool { return ul == blas.Upper || ul == blas.Lower }

// opShape returns the shape of op(A) for an m×n matrix A.
func opShape(t blas.Transpose, m, n int) (rows, cols int) {
	if t == blas.NoTrans {
		return m, n
	}
	return n, m
}
