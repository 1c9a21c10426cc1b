package optkit

import "math"

// softShrink is the soft threshold S_τ(v) = sign(v)·max(|v|−τ, 0). It keeps NaN.
func softShrink(v, tau float64) float64 {
	if math.Abs(v) <= tau {
		return 0
	}
	return v - math.Copysign(tau, v)
}

// signum is −1, 0 or 1. It keeps NaN.
func signum(v float64) float64 {
	switch {
	case v > 0:
		return 1
	case v < 0:
		return -1
	}
	return math.Abs(v)
}

// clamp returns the point of [lo, hi] nearest to v. It keeps NaN.
func clamp(v, lo, hi float64) float64 { return min(max(v, lo), hi) }

// halfSquare returns (weight/2)·r², without overflowing on the way.
func halfSquare(weight, r float64) float64 { return weight * r / 2 * r }
