// Package spectral computes the parts of eigenvalue and singular value
// decompositions that the matrix models need.
//
// Everything rests on one symmetric eigensolver, which is told by a rule how
// many leading pairs are wanted. It tries Lanczos iteration, and accepts the
// outcome only if a Cholesky factorisation proves that no eigenvalue was
// missed. Otherwise it reduces the matrix to tridiagonal form and solves that by
// divide and conquer. Singular triplets come from Gram matrices, in as many
// passes as keep the error at rounding level.
//
// Matrices are contiguous row-major slices, and must be finite. A set of
// vectors is stored as the rows of a matrix.
package spectral

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// eps is the gap between 1 and the next float64.
const eps = 0x1p-52

// A Workspace holds the memory of decompositions, so that repeating one
// allocates nothing. The slices that its methods return are valid until its
// next call. The zero value is ready; it must not be copied after use.
type Workspace struct {
	// Warm lets a decomposition start from what the last one found. Without it,
	// results do not depend on earlier calls, even in their last bits.
	Warm bool

	eigen   eigensolver
	top     topRule
	fantope fantopeRule
	level   levelRule
	random  gaussian

	square   []float64 // the symmetric matrix being decomposed
	rest     []float64 // what the passes so far have left of a rectangular one
	weighted []float64 // vectors times their weights
	values   []float64
	short    []float64 // singular vectors of the shorter side
	long     []float64 // and of the longer
}

// Resize returns a slice of length n, in the memory of s if that is enough.
// Its contents are unspecified.
func Resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, max(n, cap(s)+cap(s)/2))
	}
	return s[:n]
}

// borrow puts an output in the place of a buffer, and returns a function that puts
// the buffer back. A first call then touches less fresh memory, which can cost as
// much as the arithmetic.
func borrow(buffer *[]float64, output []float64) (giveBack func()) {
	own := *buffer
	*buffer = output[:len(output):len(output)]
	return func() { *buffer = own }
}

// Unit returns a power of two near v, or 1 for 0. Dividing data of size v by it
// is exact, and keeps their squares from overflowing or vanishing.
func Unit(v float64) float64 {
	if v == 0 {
		return 1
	}
	_, exponent := math.Frexp(v)
	return math.Ldexp(1, max(exponent-1, -1022))
}

// moderate reports whether numbers of size v can be squared, and more, safely.
func moderate(v float64) bool { return 0x1p-120 < v && v < 0x1p120 }

// weigh returns the vectors, of length n, each times its weight.
func (w *Workspace) weigh(weights, vectors []float64, n int) []float64 {
	w.weighted = Resize(w.weighted, len(weights)*n)
	for i, weight := range weights {
		floats.ScaleTo(w.weighted[i*n:][:n], weight, vectors[i*n:][:n])
	}
	return w.weighted
}
