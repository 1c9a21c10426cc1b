package spectral

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"

	"github.com/optkit-go/lab/optkit/internal/kernel"
)

// A Lanczos builds an orthonormal basis of a Krylov space of a symmetric
// operator, in which the operator is tridiagonal.
type Lanczos struct {
	n           int
	basis       []float64 // one vector more than there are steps
	alpha, beta []float64 // the tridiagonal matrix; the last beta couples it to the rest
	size        float64   // its largest entry
	scratch     []float64
	random      gaussian
	divider     divider
	small       []float64 // eigenvectors of the tridiagonal matrix
}

// Start begins from a random vector of length n or, given one, from near guess.
func (l *Lanczos) Start(n int, guess []float64) {
	l.n, l.size, l.alpha, l.beta = n, 0, l.alpha[:0], l.beta[:0]
	l.basis = Resize(l.basis, n)
	l.random.restart()
	l.random.replace(l.basis, nil, nil)
	if guess != nil {
		floats.AddScaledTo(l.basis, guess, 1e-10, l.basis)
		floats.Scale(1/norm(l.basis), l.basis)
	}
}

// Next returns the newest basis vector. The caller writes the operator times x
// to y, and calls Advance. There can be at most n steps.
func (l *Lanczos) Next() (x, y []float64) {
	m, n := len(l.alpha), l.n
	l.basis = slices.Grow(l.basis, n)[:(m+2)*n]
	return l.basis[m*n:][:n], l.basis[(m+1)*n:]
}

// Advance completes the step that Next began.
func (l *Lanczos) Advance() {
	m, n := len(l.alpha), l.n
	x, y := l.basis[m*n:][:n], l.basis[(m+1)*n:]
	if m > 0 {
		kernel.Axpy(-l.beta[m-1], l.basis[(m-1)*n:][:n], y)
	}
	alpha := kernel.Dot(x, y)
	kernel.Axpy(-alpha, x, y)
	l.scratch = Resize(l.scratch, m+1)
	beta := purge(y, l.basis, l.scratch)
	l.size = max(l.size, math.Abs(alpha), beta)
	if m+1 == n {
		beta = 0
	} else if beta > eps*l.size {
		floats.Scale(1/beta, y)
	} else { // the space is invariant: carry on in the rest
		beta = 0
		l.random.replace(y, l.basis, l.scratch)
	}
	l.alpha, l.beta = append(l.alpha, alpha), append(l.beta, beta)
}

// Values returns the Ritz values, descending. Each is at most the eigenvalue of
// the same rank.
func (l *Lanczos) Values() []float64 { return l.divider.solve(l.alpha, l.beta) }

// resolve, after Values, prepares the first count Ritz pairs.
func (l *Lanczos) resolve(count int) {
	l.small = Resize(l.small, count*len(l.alpha))
	l.divider.vectors(l.small, count)
}

// residual returns ‖Av − θv‖ for the prepared Ritz pair i.
func (l *Lanczos) residual(i int) float64 {
	m := len(l.alpha)
	return math.Abs(l.beta[m-1] * l.small[i*m+m-1])
}

// lift writes the first count prepared Ritz vectors to dst.
func (l *Lanczos) lift(dst []float64, count int) {
	if m := len(l.alpha); count > 0 {
		kernel.Gemm(blas.NoTrans, blas.NoTrans, count, l.n, m, 1, l.small, m, l.basis, l.n, 0, dst, l.n)
	}
}

// Leading writes the Ritz vector of the largest Ritz value to dst.
func (l *Lanczos) Leading(dst []float64) {
	l.Values()
	l.resolve(1)
	l.lift(dst, 1)
}

// Bracket returns bounds on the largest eigenvalue, after a random start. The
// upper one fails for fewer than one starting vector in 10⁹.
//
// The newest basis vector is p(A)v for a known polynomial p and has length 1,
// so |p(λ)| ≤ 1/|vᵀx| for each eigenpair (λ, x); and a random unit v is very
// unlikely to be almost orthogonal to x (Hochstenbach 2013).
func (l *Lanczos) Bracket() (lower, upper float64) {
	lower = l.Values()[0]
	limit := math.Log(1e9 * math.Sqrt(float64(l.n)))
	beyond := func(t float64) bool {
		logP, coupling := 0.0, 0.0
		for i, alpha := range l.alpha {
			pivot := t - alpha - coupling
			if pivot <= 0 {
				return false
			}
			logP += math.Log(pivot / l.beta[i])
			coupling = l.beta[i] * l.beta[i] / pivot
		}
		return logP >= limit
	}
	if l.size == 0 {
		return 0, 0
	}
	width := 4 * eps * l.size
	for !beyond(lower+width) && width < math.MaxFloat64 {
		width *= 1.25
	}
	return lower, lower + width
}
