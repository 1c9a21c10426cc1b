package optkit

import "gonum.org/v1/gonum/floats"

// ElasticPenalty returns the penalty of the elastic net:
//
//	h(x) = λ₁‖x‖₁ + (λ₂/2)‖x‖²,  prox_t(v) = S_{λ₁t}(v)/(1 + λ₂t),
//
// where S is the soft threshold of [L1].
func ElasticPenalty(lambda1, lambda2 float64) Proximal {
	return build[Proximal](&operator{
		name:  "ElasticPenalty",
		err:   firstError(checkNonNegative("lambda1", lambda1), checkNonNegative("lambda2", lambda2)),
		value: func(x []float64) float64 { return lambda1*floats.Norm(x, 1) + halfSquare(lambda2, norm(x)) },
		prox: func(dst, v []float64, t float64) {
			for i, vi := range v {
				dst[i] = softShrink(vi, lambda1*t) / (1 + lambda2*t)
			}
		},
		subgrad: func(dst, x []float64) {
			for i, xi := range x {
				dst[i] = lambda1*signum(xi) + lambda2*xi
			}
		},
	})
}
