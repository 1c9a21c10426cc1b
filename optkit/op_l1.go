package optkit

import "gonum.org/v1/gonum/floats"

// L1 returns the lasso penalty, whose prox is soft-thresholding:
//
//	h(x) = λ‖x‖₁,  prox_t(v)ᵢ = sign(vᵢ)·max(|vᵢ| − λt, 0).
func L1(lambda float64) Proximal {
	return build[Proximal](&operator{
		name:  "L1",
		err:   checkNonNegative("lambda", lambda),
		value: func(x []float64) float64 { return lambda * floats.Norm(x, 1) },
		prox: func(dst, v []float64, t float64) {
			for i, vi := range v {
				dst[i] = softShrink(vi, lambda*t)
			}
		},
		subgrad: func(dst, x []float64) {
			for i, xi := range x {
				dst[i] = lambda * signum(xi)
			}
		},
		conjugate: func() Proximal { return Box(-lambda, lambda) },
	})
}
