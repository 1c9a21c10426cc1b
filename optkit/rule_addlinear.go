package optkit

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// AddLinear returns x ↦ f(x) + cᵀx:
//
//	prox_t(v) = prox_{t,f}(v − tc).
//
// It returns the interface that it is given; see [Scale]. A set plus a term is
// no longer a set: it keeps its Prox, but MinimizeLinear panics.
func AddLinear[F Func](f F, c []float64) F {
	in, out := derive("AddLinear", f, checkVector("c", c))
	if out.err != nil {
		return invalid[F](out.name, out.err)
	}
	c = slices.Clone(c)
	out.size, out.lipschitz = len(c), in.lipschitz
	out.value = func(x []float64) float64 { return in.value(x) + floats.Dot(c, x) }
	out.adjustSlopes(in, func(dst, x []float64, slope slopeFunc) float64 {
		term := floats.Dot(c, x)
		value := slope(dst, x)
		floats.Add(dst, c)
		return value + term
	})
	if in.prox != nil {
		out.prox = func(dst, v []float64, t float64) { in.prox(dst, floats.AddScaledTo(dst, v, -t, c), t) }
	}
	if in.quadratic != nil {
		out.quadratic = func(n int) (*mat.SymDense, []float64) {
			P, q := in.quadratic(n)
			floats.Add(q, c)
			return P, q
		}
	}
	refuseOracle[F](out)
	return build[F](out)
}
