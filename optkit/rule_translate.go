package optkit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Translate returns x ↦ f(x − c), which moves f, or a set, by c:
//
//	prox_t(v) = c + prox_{t,f}(v − c).
//
// It returns the interface that it is given; see [Scale].
func Translate[F Func](f F, c []float64) F {
	in, out := derive("Translate", f, checkVector("c", c))
	if out.err != nil {
		return invalid[F](out.name, out.err)
	}
	c = slices.Clone(c)
	blur := 2 * eps * norm(c) // how far (p + c) − c can be from p
	out.size, out.lipschitz = len(c), in.lipschitz
	out.value = func(x []float64) float64 {
		w := borrow(2 * len(x))
		defer w.release()
		u, nearest := floats.SubTo(w.x[:len(x)], x, c), w.x[len(x):]
		value := in.value(u)
		if math.IsInf(value, 1) && in.prox != nil && in.grad == nil {
			// Round-off alone must not put a projection outside its set.
			if in.prox(nearest, u, tinyStep); floats.Distance(nearest, u, 2) <= blur {
				return in.value(nearest)
			}
		}
		return value
	}
	out.adjustSlopes(in, func(dst, x []float64, slope slopeFunc) float64 {
		u := borrow(len(x))
		defer u.release()
		return slope(dst, floats.SubTo(u.x, x, c))
	})
	if in.prox != nil {
		out.prox = func(dst, v []float64, t float64) {
			w := borrow(len(v))
			defer w.release()
			in.prox(w.x, floats.SubTo(w.x, v, c), t)
			for i, p := range w.x {
				switch {
				case p == v[i]-c[i]: // not moved, so not to be rounded
					dst[i] = v[i]
				case p != 0 && c[i]+p == c[i]: // keep off c, where a barrier has its wall
					dst[i] = math.Nextafter(c[i], p*math.Inf(1))
				default:
					dst[i] = c[i] + p
				}
			}
		}
	}
	if in.oracle != nil {
		out.oracle = func(dst, cost []float64) {
			in.oracle(dst, cost)
			floats.Add(dst, c)
		}
	}
	if in.quadratic != nil {
		out.quadratic = func(n int) (*mat.SymDense, []float64) {
			P, q := in.quadratic(n)
			blas64.Symv(-1, P.RawSymmetric(), blas64.Vector{N: n, Data: c, Inc: 1}, 1, blas64.Vector{N: n, Data: q, Inc: 1})
			return P, q
		}
	}
	return build[F](out)
}
