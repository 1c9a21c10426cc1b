package spectral

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"

	"github.com/optkit-go/lab/optkit/internal/kernel"
)

// gaussian is a repeatable source of random directions.
type gaussian struct {
	source rand.PCG
	rand   *rand.Rand
}

func (g *gaussian) restart() { g.source.Seed(0x5eed, 0x0b7c17) }

func (g *gaussian) fill(v []float64) {
	if g.rand == nil {
		g.rand = rand.New(&g.source)
	}
	for i := range v {
		v[i] = g.rand.NormFloat64()
	}
}

// norm returns the length of v, whose squares must not overflow.
func norm(v []float64) float64 { return math.Sqrt(kernel.Dot(v, v)) }

// purge removes from v its parts along the orthonormal vectors of basis, one
// for each element of scratch. It returns the length of what is left, or 0 if
// that is only rounding error.
func purge(v, basis, scratch []float64) float64 {
	k, n, before := len(scratch), len(v), norm(v)
	if k == 0 {
		return before
	}
	for range 3 {
		kernel.Gemv(blas.NoTrans, k, n, 1, basis, n, v, 0, scratch)
		kernel.Gemv(blas.Trans, k, n, -1, basis, n, scratch, 1, v)
		after := norm(v)
		if after > 0.7*before {
			return after
		}
		before = after
	}
	return 0
}

// replace makes v a random unit vector orthogonal to basis, as for purge.
func (g *gaussian) replace(v, basis, scratch []float64) {
	for {
		g.fill(v)
		if length := purge(v, basis, scratch); length > 0 {
			floats.Scale(1/length, v)
			return
		}
	}
}

// Orthonormalize applies Gram-Schmidt to k ≤ n vectors of length n, in order.
// One that is zero or depends on those before it becomes a random direction.
func (w *Workspace) Orthonormalize(vectors []float64, k, n int) {
	if k == 0 {
		return
	}
	const tiny = 1e-140
	for i := range k {
		v := vectors[i*n:][:n]
		if length := norm(v); length > tiny {
			floats.Scale(1/length, v)
		} else {
			w.random.replace(v, nil, nil)
		}
	}
	// Dividing by the Cholesky factor of the Gram matrix is the same at the speed
	// of matrix products, and is accurate once that matrix is near the identity.
	w.square = Resize(w.square, k*k)
	for range 3 {
		kernel.Syrk(blas.Upper, blas.NoTrans, k, n, 1, vectors, n, 0, w.square, k)
		off := 0.0
		for i := range k {
			row := w.square[i*k:][i:k]
			off += (row[0]-1)*(row[0]-1) + 2*kernel.Dot(row[1:], row[1:])
		}
		if !Cholesky(w.square, k, k, 1e-10) {
			break
		}
		kernel.Trsm(blas.Left, blas.Upper, blas.Trans, blas.NonUnit, k, n, 1, w.square, k, vectors, n)
		if off < 0.5 {
			return
		}
	}
	for i := range k {
		v := vectors[i*n:][:n]
		if length := purge(v, vectors, w.square[:i]); length > tiny {
			floats.Scale(1/length, v)
		} else {
			w.random.replace(v, vectors, w.square[:i])
		}
	}
}
