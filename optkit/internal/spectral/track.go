package spectral

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"

	"github.com/optkit-go/lab/optkit/internal/kernel"
)

// A Tracker projects on the Fantope a matrix that changes little from call to call,
// to no more accuracy than is asked. It keeps the leading eigenvectors and a few more,
// and corrects them by subspace iteration with a Chebyshev polynomial (Zhou and Saad
// 2007). Nothing proves that it has missed no eigenvalue, so now and then it projects
// exactly. Either way, the result is in the Fantope. The zero value is ready.
type Tracker struct {
	exact, small Workspace

	block, image []float64 // the vectors, and the matrix times each
	values       []float64 // their Rayleigh quotients, descending
	lowest       float64   // about the least eigenvalue, or less
	trust        int       // the calls that may pass before an exact one
	older, newer []float64
}

// These affect speed only.
const (
	guards    = 3  // the least number of vectors beyond those in use
	maxDegree = 4  // of one polynomial
	maxRounds = 4  // of them in one call
	maxTrust  = 50 // calls between exact ones
)

// Forget tells t that the next matrix is unlike the last.
func (t *Tracker) Forget() { t.trust = 0 }

// Fantope writes to dst the projection of the symmetric a, with an error of about
// slack at most in the Frobenius norm.
func (t *Tracker) Fantope(dst, a []float64, n, k int, slack float64) {
	if t.trust--; t.trust >= 0 && t.correct(a, n, k, slack) {
		t.small.Outer(dst, t.small.fantope.weights, t.block, n)
		return
	}
	t.exact.Warm, t.exact.fantope.weights = true, t.exact.fantope.weights[:0]
	t.exact.Fantope(dst, a, n, k)
	count := len(t.exact.fantope.weights)
	width := (count + guards + 7) &^ 7
	if t.trust = 0; count == 0 || 3*width > n || !moderate(kernel.Largest(a)) {
		t.values = t.values[:0]
		return
	}
	// The old vectors that come after those in use stay as the first guess.
	kept := max(count, min(len(t.values), width))
	t.block = slices.Grow(t.block[:min(len(t.values), kept)*n], width*n)[:width*n]
	copy(t.block, t.exact.eigen.vectors[:count*n])
	t.small.random.fill(t.block[kept*n:])
	t.values = Resize(t.values, width)
	t.align(a, n)

	l := &t.small.eigen.lanczos
	l.Start(n, nil)
	for range 12 {
		x, y := l.Next()
		kernel.Symv(blas.Upper, n, 1, a, n, x, 0, y)
		l.Advance()
	}
	least := min(slices.Min(l.Values()), t.values[width-1])
	t.lowest, t.trust = least-0.1*(t.values[count-1]-least), maxTrust
}

// correct brings the vectors up to date and chooses their weights. It reports
// whether they are accurate enough.
func (t *Tracker) correct(a []float64, n, k int, slack float64) bool {
	rule, width := &t.small.fantope, len(t.values)
	rule.k, rule.unit = k, 1
	t.multiply(t.image, t.block, a, n)
	for range maxRounds {
		if !t.filter(a, n) {
			return false
		}
		t.align(a, n)
		count, _ := rule.choose(t.values)
		if count > width-2 {
			return false
		}
		// A vector's error is its residual over the distance to the untracked values.
		squares := 0.0
		for i, weight := range rule.weights {
			residual := floats.AddScaledTo(t.newer[:n], t.image[i*n:][:n], -t.values[i], t.block[i*n:][:n])
			squares += 2 * math.Pow(weight*norm(residual)/(t.values[i]-t.values[width-1]), 2)
		}
		if squares <= slack*slack {
			return true
		}
	}
	return false
}

// multiply sets dst to the vectors times a.
func (t *Tracker) multiply(dst, vectors, a []float64, n int) {
	kernel.Gemm(blas.NoTrans, blas.NoTrans, len(t.values), n, n, 1, vectors, n, a, n, 0, dst, n)
}

// filter applies to the block a polynomial that is small on the untracked values and
// grows fast above them. It reports false if the values leave no room for one.
func (t *Tracker) filter(a []float64, n int) bool {
	cut := t.values[len(t.values)-1]
	middle, half := (cut+t.lowest)/2, (cut-t.lowest)/2
	growth := 2 * (t.values[0] - middle) / half // at most, for each degree
	if !(half > 0 && growth < 1e8) {
		return false
	}
	t.older, t.block = t.block, floats.AddScaledTo(t.older, t.image, -middle, t.block)
	floats.Scale(1/half, t.block)
	for degree := 2; degree <= maxDegree && math.Pow(growth, float64(degree)) < 1e5; degree++ {
		kernel.Gemm(blas.NoTrans, blas.NoTrans, len(t.values), n, n, 2/half, t.block, n, a, n, -1, t.older, n)
		kernel.Axpy(-2*middle/half, t.block, t.older)
		t.older, t.block = t.block, t.older
	}
	return true
}

// align makes the block orthonormal, and turns it to the Ritz vectors of a.
func (t *Tracker) align(a []float64, n int) {
	width := len(t.values)
	t.image, t.older, t.newer = Resize(t.image, width*n), Resize(t.older, width*n), Resize(t.newer, width*n)
	t.small.Orthonormalize(t.block, width, n)
	values, turn := t.small.Top(t.restrict(a, n, width), width, width)
	copy(t.values, values)
	for _, v := range []*[]float64{&t.block, &t.image} {
		kernel.Gemm(blas.NoTrans, blas.NoTrans, width, n, width, 1, turn, width, *v, n, 0, t.newer, n)
		*v, t.newer = t.newer, *v
	}
}

// restrict returns a on the span of the block, and sets the image.
func (t *Tracker) restrict(a []float64, n, width int) []float64 {
	t.multiply(t.image, t.block, a, n)
	kernel.Gemm(blas.NoTrans, blas.Trans, width, width, n, 1, t.block, n, t.image, n, 0, t.older, width)
	return t.older[:width*width]
}

// TopSum returns a lower bound on the sum of the k largest eigenvalues of the
// symmetric a. It is close if their vectors are near those tracked, and −Inf if none are.
func (t *Tracker) TopSum(a []float64, n, k int) float64 {
	if len(t.values) == 0 {
		return math.Inf(-1)
	}
	return floats.Sum(t.small.Eigenvalues(t.restrict(a, n, len(t.values)), len(t.values))[:k])
}
