package optkit

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// AddQuadratic returns x ↦ f(x) + (ρ/2)‖x‖², for ρ ≥ 0:
//
//	prox_t(v) = prox_{st,f}(sv),  s = 1/(1 + ρt).
//
// For a term centred at c, add the linear term −ρc as well. It returns the
// interface that it is given, as [AddLinear] does.
func AddQuadratic[F Func](f F, rho float64) F {
	in, out := derive("AddQuadratic", f, checkNonNegative("rho", rho))
	if out.err != nil {
		return invalid[F](out.name, out.err)
	}
	out.value = func(x []float64) float64 { return in.value(x) + halfSquare(rho, norm(x)) }
	out.adjustSlopes(in, func(dst, x []float64, slope slopeFunc) float64 {
		w := borrowCopy(x)
		defer w.release()
		value := slope(dst, w.x)
		floats.AddScaled(dst, rho, w.x)
		return value + halfSquare(rho, norm(w.x))
	})
	if in.prox != nil {
		out.prox = func(dst, v []float64, t float64) {
			in.prox(dst, floats.ScaleTo(dst, 1/(1+rho*t), v), usableStep(1/(1/t+rho)))
		}
	}
	if in.lipschitz != nil {
		out.lipschitz = func() float64 { return in.lipschitz() + rho }
	}
	if in.quadratic != nil {
		out.quadratic = func(n int) (*mat.SymDense, []float64) {
			P, q := in.quadratic(n)
			addToDiagonal(P, rho)
			return P, q
		}
	}
	refuseOracle[F](out)
	return build[F](out)
}
