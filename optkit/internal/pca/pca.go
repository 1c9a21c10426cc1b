// Package pca holds the engines of sparse and robust principal components. Each
// runs accelerated ADMM on its data divided by a power of two, and yields iterates
// until it is told to stop. Matrices are row-major slices, and must be finite.
package pca

import "math"

// clip returns the nearest number to v in [−width, width]. Sizes are ordered as their
// bits are, and the lesser integer is found without a branch.
func clip(v, width float64) float64 {
	const sign = 1 << 63
	bits := math.Float64bits(v)
	return math.Float64frombits(min(bits&^sign, math.Float64bits(width)&^sign) | bits&sign)
}
