package optkit

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Scale returns a·f, for a > 0:
//
//	prox_{t,af}(v) = prox_{at,f}(v).
//
// Like [Translate], [AddLinear] and [AddQuadratic], it returns the interface
// that it is given: a Smooth for a Smooth, a Proximal for a Proximal. For a
// value of your own type, name the interface: Scale[Smooth](mine, 2).
func Scale[F Func](f F, a float64) F {
	in, out := derive("Scale", f, checkPositive("a", a))
	if out.err != nil {
		return invalid[F](out.name, out.err)
	}
	out.value = func(x []float64) float64 { return a * in.value(x) }
	out.oracle = in.oracle
	out.adjustSlopes(in, func(dst, x []float64, slope slopeFunc) float64 {
		value := slope(dst, x)
		floats.Scale(a, dst)
		return a * value
	})
	if in.prox != nil {
		out.prox = func(dst, v []float64, t float64) { in.prox(dst, v, usableStep(a*t)) }
	}
	if in.lipschitz != nil {
		out.lipschitz = func() float64 { return a * in.lipschitz() }
	}
	if in.quadratic != nil {
		out.quadratic = func(n int) (*mat.SymDense, []float64) {
			P, q := in.quadratic(n)
			P.ScaleSym(a, P)
			floats.Scale(a, q)
			return P, q
		}
	}
	return build[F](out)
}
