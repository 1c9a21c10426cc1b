package optkit

import "math"

// An operator may refuse a vector that holds NaN or Inf. These wrappers keep an
// overflow inside a solver from reaching it: the NaN flows on to the driver,
// which reports Diverged, or to the line search, which shrinks the step.

func prox(h Proximal, dst, v []float64, t float64) {
	if firstNonFinite(v) >= 0 {
		fill(dst, math.NaN())
		return
	}
	h.Prox(dst, v, t)
}

func value(f Func, x []float64) float64 {
	if firstNonFinite(x) >= 0 {
		return math.NaN()
	}
	return f.Value(x)
}

func gradient(g Smooth, dst, x []float64) {
	if firstNonFinite(x) >= 0 {
		fill(dst, math.NaN())
		return
	}
	g.Grad(dst, x)
}

func fill(x []float64, v float64) {
	for i := range x {
		x[i] = v
	}
}
