package optkit

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Lipschitz returns a constant L with ‖∇g(x)−∇g(z)‖ ≤ L‖x−z‖: ‖X‖²_op for
// LeastSquares, a quarter of that for Logistic. It knows the constant of every
// Smooth in this package that has one, and of what the rules make of them, but
// not of a function of your own.
func Lipschitz(g Smooth) (float64, error) {
	o := formulasOf(g)
	switch {
	case o.err != nil:
		return 0, fail("Lipschitz", o.validate(0))
	case o.lipschitz == nil:
		return 0, fail("Lipschitz", errors.New("no constant is known for this function; backtracking needs none"))
	}
	L := o.lipschitz()
	if !finite(L) {
		return 0, fail("Lipschitz", errors.New("the constant overflows"))
	}
	return L, nil
}

// squaredNorm returns ‖A‖²_op, by the Lanczos method on the Gram matrix. It
// adds the residual of the last estimate, so as to err on the high side.
func (m *linearMap) squaredNorm() float64 {
	n := m.gramOrder()
	steps := min(n, 300)
	q, before, w := randomVector(n, 2), make([]float64, n), make([]float64, n)
	floats.Scale(1/floats.Norm(q, 2), q)
	// Lost orthogonality only repeats eigenvalues that have converged, so the
	// three-term recurrence suffices for the largest, given a few spare steps.
	steps += 20
	T := mat.NewSymDense(steps+1, nil)
	for k, beta := 0, 0.0; ; k++ {
		m.applyGram(w, q)
		alpha := floats.Dot(q, w)
		floats.AddScaled(w, -alpha, q)
		floats.AddScaled(w, -beta, before)
		if beta = floats.Norm(w, 2); !finite(beta) {
			return math.Inf(1)
		}
		T.SetSym(k, k, alpha)
		T.SetSym(k, k+1, beta)
		final := k+1 == steps || beta <= 1e-12*T.At(0, 0)
		if final || k+1 == n || k%(5+k/40*10) == 4 {
			S, theta := eigenPairs(T.SliceSym(0, k+1))
			if residual := beta * math.Abs(S.At(k, k)); final || residual <= 1e-12*theta[k] {
				return theta[k] + residual
			}
		}
		copy(before, q)
		floats.ScaleTo(q, 1/beta, w)
	}
}
