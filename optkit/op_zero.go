package optkit

import "gonum.org/v1/gonum/mat"

// Zero returns the function
//
//	f(x) = 0,  prox_t(v) = v.
//
// As h it turns ISTA into gradient descent; as g, into the proximal point method.
func Zero() SmoothProximal {
	return build[SmoothProximal](&operator{
		name:      "Zero",
		value:     func([]float64) float64 { return 0 },
		grad:      func(dst, _ []float64) { clear(dst) },
		prox:      func(dst, v []float64, _ float64) { copy(dst, v) },
		lipschitz: func() float64 { return 0 },
		conjugate: func() Proximal { return Box(0, 0) },
		quadratic: func(n int) (*mat.SymDense, []float64) { return mat.NewSymDense(n, nil), make([]float64, n) },
	})
}
