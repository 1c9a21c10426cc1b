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

func fillWith(x []float64, v float64) {
	for i := range x {
		x[i] = v
	}
}
