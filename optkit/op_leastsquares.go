package optkit

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// LeastSquares returns the loss
//
//	g(β) = ½‖y − Xβ‖²,  ∇g(β) = Xᵀ(Xβ − y),
//	prox_t(v) = (I + tXᵀX)⁻¹(v + tXᵀy).
//
// X may have any shape and rank. The first call of Prox factorises the smaller
// of XᵀX and XXᵀ, once for every t. A sparse X stays sparse; if both its sides
// exceed 1,000, Prox uses conjugate gradients instead.
//
// X is not copied, and must not change while the loss is in use.
func LeastSquares(X mat.Matrix, y []float64) SmoothProximal {
	if err := checkSystem("X", X, "y", y); err != nil {
		return invalid[SmoothProximal]("LeastSquares", err)
	}
	A, y := newLinearMap(X), slices.Clone(y)
	solve := A.dampedSolver(y)
	evaluate := func(grad, beta []float64) float64 {
		r := borrow(A.rows)
		defer r.release()
		A.residual(r.x, beta, y)
		if grad != nil {
			A.applyT(grad, r.x)
		}
		return floats.Dot(r.x, r.x) / 2
	}
	return build[SmoothProximal](&operator{
		name:  "LeastSquares",
		size:  A.cols,
		value: func(beta []float64) float64 { return evaluate(nil, beta) },
		both:  evaluate,
		prox: func(dst, v []float64, t float64) {
			copy(dst, v)
			solve(dst, t)
		},
		lipschitz: sync.OnceValue(A.squaredNorm),
		quadratic: func(n int) (*mat.SymDense, []float64) {
			q := make([]float64, n)
			A.applyT(q, y)
			floats.Scale(-1, q)
			return A.gram(), q
		},
	})
}
