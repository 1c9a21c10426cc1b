package optkit

// L2Ball returns the indicator of
//
//	{x : ‖x‖₂ ≤ r},  P(v) = min(1, r/‖v‖₂)·v.
//
// [Translate] moves its centre.
func L2Ball(r float64) BoundedSet {
	return build[BoundedSet](&operator{
		name:  "L2Ball",
		err:   checkNonNegative("r", r),
		value: func(x []float64) float64 { return indicator(norm(x)-r, r, len(x)) },
		prox: func(dst, v []float64, _ float64) {
			if norm(v) <= r {
				copy(dst, v)
			} else {
				withLength(dst, v, r)
			}
		},
		oracle:    func(dst, c []float64) { withLength(dst, c, -r) },
		conjugate: func() Proximal { return L2(r) },
	})
}
