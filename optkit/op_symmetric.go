package optkit

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/optkit/internal/spectral"
)

// The functions here act on n×n matrices stored row after row.

// symmetricPart returns (X + Xᵀ)/2, with both triangles stored.
func symmetricPart(x []float64, n int) *mat.SymDense {
	s := make([]float64, len(x))
	spectral.Symmetrize(s, x, n)
	return mat.NewSymDense(n, s)
}

// nearlySymmetric reports whether X = Xᵀ, to round-off.
func nearlySymmetric(x []float64, n int) bool {
	allowed := roundOff(n) * floats.Norm(x, math.Inf(1))
	for i := range n {
		for j := range i {
			if math.Abs(x[i*n+j]-x[j*n+i]) > allowed {
				return false
			}
		}
	}
	return true
}

// semidefinite reports whether no eigenvalue of X's symmetric part is below
// −slack·‖X‖_F.
func semidefinite(x []float64, n int, slack float64) bool {
	S := symmetricPart(x, n)
	s := S.RawSymmetric().Data
	if norm(s) == 0 {
		return true
	}
	withLength(s, s, 1)
	addToDiagonal(S, slack)
	return finite(logDet(S))
}

// logDet returns log det S, or −Inf unless S is positive definite. It
// overwrites S.
func logDet(S *mat.SymDense) (sum float64) {
	if _, ok := lapack64.Potrf(S.RawSymmetric()); !ok {
		return math.Inf(-1)
	}
	for i := range S.SymmetricDim() {
		sum += 2 * math.Log(S.At(i, i))
	}
	return sum
}

// mapEigenvalues writes Σ f(λᵢ)uᵢuᵢᵀ to dst, where Σ λᵢuᵢuᵢᵀ is the symmetric
// part of v, and f ≥ 0.
func mapEigenvalues(dst, v []float64, n int, f func(float64) float64) {
	if firstNonFinite(v) >= 0 {
		fillNaN(dst)
		return
	}
	S := symmetricPart(v, n)
	U, values := eigenPairs(S)
	moved := false
	for j, lambda := range values {
		moved = moved || f(lambda) != lambda
		values[j] = math.Sqrt(f(lambda))
	}
	if moved {
		for i := range n {
			floats.Mul(U.RawRowView(i), values)
		}
		S.SymOuterK(1, U)
	}
	for k := range dst {
		dst[k] = S.At(k/n, k%n)
	}
}
