package optkit

import (
	"errors"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Quadratic returns, for a symmetric positive semidefinite P,
//
//	f(x) = ½xᵀPx + qᵀx,  ∇f(x) = Px + q,  prox_t(v) = (I + tP)⁻¹(v − tq).
//
// A nil q is zero. P is copied, as a dense matrix. The first call of Prox
// factorises it, once for every t.
func Quadratic(P mat.Matrix, q []float64) SmoothProximal {
	p, n, err := symmetricEntries("P", P)
	if q = slices.Clone(q); q == nil {
		q = make([]float64, n)
	}
	if err := firstError(err, checkLen("q", q, n)); err != nil {
		return invalid[SmoothProximal]("Quadratic", err)
	}
	if !semidefinite(p, n, 1e-10) {
		return invalid[SmoothProximal]("Quadratic", errors.New("the matrix P has a negative eigenvalue, so the function is not convex"))
	}
	A := newLinearMap(mat.NewDense(n, n, p))
	factorize := sync.OnceValues(func() (eigenbasis, []float64) {
		Q, d := eigenPairs(mat.NewSymDense(n, p))
		cutoff := 8 * eps * math.Sqrt(float64(n))
		basis, c := newEigenbasis(Q, d, cutoff), make([]float64, n)
		basis.Q.applyT(c, q)
		noise := 16 * cutoff * norm(q)
		for i := range c {
			if c[i] = -c[i]; d[i] == 0 && math.Abs(c[i]) <= noise {
				c[i] = 0 // or a large t would magnify round-off
			}
		}
		return basis, c
	})
	evaluate := func(grad, x []float64) float64 {
		Px := borrow(n)
		defer Px.release()
		A.apply(Px.x, x)
		value := floats.Dot(x, Px.x)/2 + floats.Dot(q, x)
		if grad != nil {
			floats.AddTo(grad, Px.x, q)
		}
		return value
	}
	return build[SmoothProximal](&operator{
		name:  "Quadratic",
		size:  n,
		value: func(x []float64) float64 { return evaluate(nil, x) },
		both:  evaluate,
		prox: func(dst, v []float64, t float64) {
			basis, c := factorize()
			basis.proxQuadratic(dst, v, c, t)
		},
		lipschitz: func() float64 {
			basis, _ := factorize()
			return floats.Max(basis.d)
		},
		quadratic: func(int) (*mat.SymDense, []float64) {
			return mat.NewSymDense(n, slices.Clone(p)), slices.Clone(q)
		},
	})
}
