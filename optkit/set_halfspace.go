package optkit

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
)

// HalfSpace returns the indicator of
//
//	{x : aᵀx ≤ b},  P(v) = v − max(aᵀv − b, 0)·a/‖a‖²,
//
// for a ≠ 0.
func HalfSpace(a []float64, b float64) Proximal {
	if err := firstError(checkVector("a", a), checkFinite("b", b)); err != nil {
		return invalid[Proximal]("HalfSpace", err)
	}
	largest := floats.Norm(a, math.Inf(1))
	if largest == 0 {
		return invalid[Proximal]("HalfSpace", errors.New("a is zero"))
	}
	unit := binaryUnit(largest) // dividing by it is exact, and keeps ‖a‖² in range
	a, b = floats.ScaleTo(make([]float64, len(a)), 1/unit, a), b/unit
	squared := floats.Dot(a, a)
	// excess returns aᵀx − b and the size of its terms.
	excess := func(x []float64) (sum, size float64) {
		for i, xi := range x {
			sum, size = sum+a[i]*xi, size+math.Abs(a[i]*xi)
		}
		return sum - b, size + math.Abs(b)
	}
	return build[Proximal](&operator{
		name: "HalfSpace",
		err:  checkFinite("b/‖a‖", b),
		size: len(a),
		value: func(x []float64) float64 {
			e, size := excess(x)
			return indicator(e, size, len(x))
		},
		prox: func(dst, v []float64, _ float64) {
			copy(dst, v)
			for k := range maxRefinements { // one step from afar lands only near the boundary
				e, size := excess(dst)
				if k == 0 && e <= 0 || k > 0 && !(math.Abs(e) > roundOff(len(v))/64*size) {
					return
				}
				floats.AddScaled(dst, -e/squared, a)
			}
		},
	})
}
