package optkit

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// SquaredL2 returns the ridge penalty
//
//	f(x) = (λ/2)‖x‖²,  ∇f(x) = λx,  prox_t(v) = v/(1 + λt).
func SquaredL2(lambda float64) SmoothProximal {
	return build[SmoothProximal](&operator{
		name:      "SquaredL2",
		err:       checkNonNegative("lambda", lambda),
		value:     func(x []float64) float64 { return halfSquare(lambda, norm(x)) },
		grad:      func(dst, x []float64) { floats.ScaleTo(dst, lambda, x) },
		prox:      func(dst, v []float64, t float64) { floats.ScaleTo(dst, 1/(1+lambda*t), v) },
		lipschitz: func() float64 { return lambda },
		quadratic: func(n int) (*mat.SymDense, []float64) {
			P := mat.NewSymDense(n, nil)
			addToDiagonal(P, lambda)
			return P, make([]float64, n)
		},
		conjugate: func() Proximal {
			if !finite(1 / lambda) {
				return Box(0, 0)
			}
			return SquaredL2(1 / lambda)
		},
	})
}

func addToDiagonal(S *mat.SymDense, v float64) {
	for i := range S.SymmetricDim() {
		S.SetSym(i, i, S.At(i, i)+v)
	}
}
