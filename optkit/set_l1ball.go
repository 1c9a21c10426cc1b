package optkit

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// L1Ball returns the indicator of
//
//	{x : ‖x‖₁ ≤ r},  P(v)ᵢ = sign(vᵢ)·max(|vᵢ| − θ, 0),
//
// where θ ≥ 0 is the least threshold that brings v inside.
func L1Ball(r float64) BoundedSet {
	return build[BoundedSet](&operator{
		name:  "L1Ball",
		err:   checkNonNegative("r", r),
		value: func(x []float64) float64 { return indicator(floats.Norm(x, 1)-r, r, len(x)) },
		prox: func(dst, v []float64, _ float64) {
			if floats.Norm(v, 1) <= r {
				copy(dst, v)
				return
			}
			w := borrowAbs(v)
			defer w.release()
			projectSimplex(w.x, w.x, r)
			for i, size := range w.x {
				if size != 0 {
					size = math.Copysign(size, v[i])
				}
				dst[i] = size
			}
		},
		oracle:    func(dst, c []float64) { peakVertex(dst, c, -r) },
		conjugate: func() Proximal { return LInf(r) },
	})
}
