package optkit

import "gonum.org/v1/gonum/floats"

// L2 returns the Euclidean norm, whose prox is block soft-thresholding:
//
//	h(x) = λ‖x‖₂,  prox_t(v) = max(1 − λt/‖v‖₂, 0)·v.
func L2(lambda float64) Proximal {
	return build[Proximal](&operator{
		name:      "L2",
		err:       checkNonNegative("lambda", lambda),
		value:     func(x []float64) float64 { return lambda * norm(x) },
		prox:      func(dst, v []float64, t float64) { shrinkBlock(dst, v, lambda*t) },
		subgrad:   func(dst, x []float64) { withLength(dst, x, lambda) },
		conjugate: func() Proximal { return L2Ball(lambda) },
	})
}

// shrinkBlock writes v, shortened by tau, to dst.
func shrinkBlock(dst, v []float64, tau float64) {
	if r := norm(v); r <= tau {
		clear(dst)
	} else {
		floats.ScaleTo(dst, (r-tau)/r, v)
	}
}

// withLength writes length·x/‖x‖ to dst, or zero if x is zero.
func withLength(dst, x []float64, length float64) {
	r := norm(x)
	if r == 0 {
		clear(dst)
		return
	}
	for i, xi := range x {
		dst[i] = xi / r * length
	}
}
