package optkit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// WeightedL1 returns the ℓ1 norm with a weight wᵢ ≥ 0 for each entry:
//
//	h(x) = Σ wᵢ|xᵢ|,  prox_t(v)ᵢ = sign(vᵢ)·max(|vᵢ| − wᵢt, 0).
func WeightedL1(w []float64) Proximal {
	err := checkVector("w", w)
	if i := slices.IndexFunc(w, func(wi float64) bool { return wi < 0 }); i >= 0 {
		err = checkNonNegative(fmt.Sprintf("w[%d]", i), w[i])
	}
	w = slices.Clone(w)
	return build[Proximal](&operator{
		name: "WeightedL1",
		err:  err,
		size: len(w),
		value: func(x []float64) (sum float64) {
			for i, xi := range x {
				sum += w[i] * math.Abs(xi)
			}
			return sum
		},
		prox: func(dst, v []float64, t float64) {
			for i, vi := range v {
				dst[i] = softShrink(vi, w[i]*t)
			}
		},
		subgrad: func(dst, x []float64) {
			for i, xi := range x {
				dst[i] = w[i] * signum(xi)
			}
		},
		conjugate: func() Proximal { return Box(floats.ScaleTo(make([]float64, len(w)), -1, w), w) },
	})
}
