package kernel

import "math"

// Dot returns xᵀy over the first len(x) elements of y.
func Dot(x, y []float64) float64 { return dot(x, y) }

// Axpy adds alpha·x to the first len(x) elements of y.
func Axpy(alpha float64, x, y []float64) {
	if alpha != 0 {
		axpy(alpha, x, y)
	}
}

// Largest returns max |xᵢ|, passing over any NaN.
func Largest(x []float64) float64 { return math.Abs(largest(x)) }

// Clip returns the nearest number to v in [−width, width]. Sizes are ordered as their
// bits are, and the lesser integer is found without a branch.
func Clip(v, width float64) float64 {
	const sign = 1 << 63
	bits := math.Float64bits(v)
	return math.Float64frombits(min(bits&^sign, math.Float64bits(width)&^sign) | bits&sign)
}

// Soft moves each xᵢ towards zero by cut, and no further than zero.
func Soft(cut float64, x []float64) { soft(cut, x) }

// rescale sets y = beta·y, clearing it when beta is 0.
func rescale(beta float64, y []float64) {
	if beta == 0 {
		clear(y)
	} else if beta != 1 {
		scale(beta, y)
	}
}
