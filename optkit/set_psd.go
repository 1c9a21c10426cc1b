package optkit

import "math"

// PSDCone returns, for an n×n matrix stored row after row, the indicator of
//
//	{X : X = Xᵀ, X ⪰ 0},  P(V) = Σ max(λᵢ, 0)·uᵢuᵢᵀ,
//
// where Σ λᵢuᵢuᵢᵀ = (V + Vᵀ)/2.
func PSDCone(n int) Proximal {
	return build[Proximal](&operator{
		name:  "PSDCone",
		check: func(length int) error { return checkMatrixSize(n, n, length) },
		value: func(x []float64) float64 {
			switch {
			case firstNonFinite(x) >= 0:
				return math.NaN()
			case nearlySymmetric(x, n) && semidefinite(x, n, roundOff(n)):
				return 0
			}
			return math.Inf(1)
		},
		prox: func(dst, v []float64, _ float64) {
			mapEigenvalues(dst, v, n, func(lambda float64) float64 { return max(lambda, 0) })
		},
	})
}
