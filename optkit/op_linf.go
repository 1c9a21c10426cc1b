package optkit

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// LInf returns the largest magnitude, whose prox clips:
//
//	h(x) = λ‖x‖∞,  prox_t(v)ᵢ = sign(vᵢ)·min(|vᵢ|, θ),
//
// where θ ≥ 0 is the least level with Σ max(|vᵢ| − θ, 0) ≤ λt.
func LInf(lambda float64) Proximal {
	return build[Proximal](&operator{
		name:  "LInf",
		err:   checkNonNegative("lambda", lambda),
		value: func(x []float64) float64 { return lambda * floats.Norm(x, math.Inf(1)) },
		prox: func(dst, v []float64, t float64) {
			if floats.Norm(v, 1) <= lambda*t {
				clear(dst)
				return
			}
			w := borrowAbs(v)
			defer w.release()
			top, depth := waterLevel(w.x, lambda*t)
			theta := max(top-depth, 0)
			for i, vi := range v {
				dst[i] = clamp(vi, -theta, theta)
			}
		},
		subgrad:   func(dst, x []float64) { peakVertex(dst, x, lambda) },
		conjugate: func() Proximal { return L1Ball(lambda) },
	})
}

// peakVertex writes size·sign(xᵢ)·eᵢ to dst, for the xᵢ of largest magnitude.
func peakVertex(dst, x []float64, size float64) {
	peak := 0
	for i, xi := range x {
		if math.Abs(xi) > math.Abs(x[peak]) || math.IsNaN(xi) {
			peak = i
		}
	}
	v := size * signum(x[peak])
	clear(dst)
	dst[peak] = v
}
