package spectral

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"

	"github.com/optkit-go/lab/optkit/internal/kernel"
)

// A rule decides how many leading eigenpairs are wanted. Given eigenvalues in
// descending order, perhaps not all, it returns a count, and a bound: the count
// stands provided that no other eigenvalue exceeds the bound.
type rule interface {
	choose(values []float64) (count int, bound float64)
}

// A symmetric is a matrix held in the upper triangle of a.
type symmetric struct {
	a       []float64
	n       int
	size    float64 // moderate, and between the largest entry and the Frobenius norm
	scratch bool    // whether a may be overwritten
}

// An eigensolver finds the leading eigenpairs of dense symmetric matrices.
type eigensolver struct {
	lanczos Lanczos
	reducer reducer
	divider divider

	vectors  []float64
	spare    []float64
	deflated []float64
	sample   []float64

	guess []float64 // for a warm start: the sum of the last vectors
	count int       // how many they were
	rest  int       // warm calls to go before Lanczos, having failed, is tried again
	tally tally
}

// A tally counts decompositions by the route that they took.
type tally struct{ partial, refuted, full int }

const (
	leastPartialOrder = 96 // below it a full decomposition is as quick
	partialShare      = 8  // as it is for more than an eighth of the pairs
	probeSteps        = 24 // Lanczos steps before the wanted count is estimated
)

// leading returns the eigenpairs that r wants of m. The last values that r is
// shown are the ones that count.
func (s *eigensolver) leading(m symmetric, r rule, warm bool) (values, vectors []float64) {
	n := m.n
	known := warm && len(s.guess) == n
	found := false
	switch {
	case n < leastPartialOrder || known && s.count > n/partialShare:
	case known && s.rest > 0:
		s.rest--
	default:
		if values, found = s.partial(m.a, n, r, known && s.count > 0); !found {
			s.rest = 8
		}
	}
	if found {
		s.tally.partial++
		s.rest = 0
	} else {
		values = s.full(m, r)
	}
	if warm {
		s.guess, s.count = Resize(s.guess, n), len(values)
		clear(s.guess)
		for i := range values {
			kernel.Axpy(1, s.vectors[i*n:][:n], s.guess)
		}
	}
	return values, s.vectors
}

// full is leading by way of tridiagonal form.
func (s *eigensolver) full(m symmetric, r rule) []float64 {
	s.tally.full++
	values := s.all(m)
	count, _ := r.choose(values)
	s.vectors = Resize(s.vectors, count*m.n)
	s.divider.vectors(s.vectors, count)
	s.reducer.restore(s.vectors, count)
	return values[:count]
}

// all returns every eigenvalue of m, descending.
func (s *eigensolver) all(m symmetric) []float64 {
	if !m.scratch {
		m.a = s.duplicate(m.a, m.n)
	}
	s.reducer.reduce(m.a, m.n, m.size)
	return s.divider.solve(s.reducer.d, s.reducer.e)
}

// duplicate returns a copy of the upper triangle of a.
func (s *eigensolver) duplicate(a []float64, n int) []float64 {
	s.spare = Resize(s.spare, n*n)
	for i := range n {
		copy(s.spare[i*n:][i:n], a[i*n:][i:n])
	}
	return s.spare
}

// partial tries Lanczos iteration, for about as long as a full decomposition
// would take. It leaves a intact.
func (s *eigensolver) partial(a []float64, n int, r rule, warm bool) (values []float64, found bool) {
	l, budget, check := &s.lanczos, 2*n/5, probeSteps
	l.basis = Resize(l.basis, (budget+1)*n) // so that it need not move as it grows
	if warm {
		l.Start(n, s.guess)
		check = min(s.count+8, budget)
	} else {
		l.Start(n, nil)
	}
	lastCheck, lastExcess := 0, 0.0
	for m := 1; m <= budget; m++ {
		x, y := l.Next()
		kernel.Symv(blas.Upper, n, 1, a, n, x, 0, y)
		if l.Advance(); m < check {
			continue
		}
		values = l.Values()
		if m == probeSteps && !warm {
			if l.resolve(m); s.estimate(values, n, r) > n/partialShare {
				return nil, false
			}
			values = l.Values()
		}
		count, bound := r.choose(values)
		norm := max(math.Abs(values[0]), math.Abs(values[m-1]))
		bound += 16 * eps * norm

		// The wanted pairs must be exact, and the next must look unwanted.
		worst := norm
		if count < m {
			l.resolve(count + 1)
			if worst = l.residual(count); values[count]+worst <= bound {
				worst = 0
			}
			for i := range count {
				worst = max(worst, l.residual(i))
			}
		}
		if count < m && worst <= 2*eps*norm {
			s.vectors = Resize(s.vectors, count*n)
			l.lift(s.vectors, count)
			if found = s.certify(a, n, values[:count], bound, norm); !found {
				s.tally.refuted++
			}
			return values[:count], found
		}

		// Look again a little before the present rate of convergence would finish.
		excess, wait := math.Log(worst/(2*eps*norm)), float64(max(m/3, 8))
		if excess < lastExcess {
			wait = min(wait, 0.8*excess*float64(m-lastCheck)/(lastExcess-excess))
		}
		check, lastCheck, lastExcess = min(m+max(int(wait), 4), budget), m, excess
	}
	return nil, false
}

// estimate guesses how many pairs r will want. After a random start, the square
// of the first entry of each Ritz vector estimates the share of the spectrum
// that lies near its value.
func (s *eigensolver) estimate(values []float64, n int, r rule) int {
	s.sample = s.sample[:0]
	for i, v := range values {
		first := s.lanczos.small[i*len(values)]
		for range max(1, int(float64(n)*first*first+0.5)) {
			s.sample = append(s.sample, v)
		}
	}
	count, _ := r.choose(s.sample)
	return count
}

// certify proves that at most len(values) eigenvalues of a exceed bound. By
// Weyl's inequality that is so if bound·I − a + DᵀD is positive definite for any
// D with that many rows; the rows taken are multiples of the vectors found.
func (s *eigensolver) certify(a []float64, n int, values []float64, bound, norm float64) bool {
	// If the squares of the other eigenvalues sum to less, no more is needed.
	if bound > 0 && SumSquares(a, n)*(1+16*float64(n)*eps)-kernel.Dot(values, values) < bound*bound {
		return true
	}

	shifted := s.duplicate(a, n)
	s.deflated = Resize(s.deflated, len(values)*n)
	for i := range n {
		shifted[i*n+i] -= bound
	}
	for i, v := range values {
		floats.ScaleTo(s.deflated[i*n:][:n], math.Sqrt(math.Abs(v-bound)+norm/4), s.vectors[i*n:][:n])
	}
	kernel.Syrk(blas.Upper, blas.Trans, n, len(values), 1, s.deflated, n, -1, shifted, n)
	return Cholesky(shifted, n, n, 0)
}
