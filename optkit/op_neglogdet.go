package optkit

import "math"

// NegLogDet returns the barrier of the positive definite matrices, for an n×n
// matrix stored row after row:
//
//	h(X) = −log det X,  prox_t(V) = Σ ½(λᵢ + √(λᵢ² + 4t))·uᵢuᵢᵀ,
//
// where Σ λᵢuᵢuᵢᵀ = (V + Vᵀ)/2. It is +Inf unless X is symmetric and positive
// definite.
func NegLogDet(n int) Proximal {
	return build[Proximal](&operator{
		name:  "NegLogDet",
		check: func(length int) error { return checkMatrixSize(n, n, length) },
		value: func(x []float64) float64 {
			switch {
			case firstNonFinite(x) >= 0:
				return math.NaN()
			case !nearlySymmetric(x, n):
				return math.Inf(1)
			}
			return -logDet(symmetricPart(x, n))
		},
		prox: func(dst, v []float64, t float64) {
			mapEigenvalues(dst, v, n, func(lambda float64) float64 { return barrierRoot(lambda, math.Sqrt(t)) })
			// Round-off in the large eigenvalues can swamp the small ones.
			for shift := eps * norm(dst); shift > 0 && finite(shift) && !finite(logDet(symmetricPart(dst, n))); shift *= 4 {
				for i := range n {
					dst[i*n+i] += shift
				}
			}
		},
	})
}
