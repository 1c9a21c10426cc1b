package optkit

import (
	"errors"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/optkit/internal/spectral"
)

var errFactorize = errors.New("the factorisation did not converge")

// An eigenbasis is a positive semidefinite matrix Q·diag(d)·Qᵀ. Unlike a
// Cholesky factor it serves every step size, and singular matrices.
type eigenbasis struct {
	Q *linearMap // square and orthogonal
	d []float64  // exactly 0 where it was round-off
}

// newEigenbasis zeroes each value in d that is at most cutoff times the largest.
func newEigenbasis(Q *mat.Dense, d []float64, cutoff float64) eigenbasis {
	floor := cutoff * floats.Max(d)
	for i := range d {
		if d[i] <= floor {
			d[i] = 0
		}
	}
	return eigenbasis{newLinearMap(Q), d}
}

// eigenPairs returns the eigenvectors of S, as columns, and its eigenvalues in
// ascending order. S must be finite. It avoids mat.EigenSym, which in gonum
// v0.17.0 returns values near 1e126 for some matrices with many equal rows.
func eigenPairs(S mat.Symmetric) (*mat.Dense, []float64) {
	n, w := S.SymmetricDim(), spectralPool.Get().(*spectral.Workspace)
	defer spectralPool.Put(w)
	values, vectors := w.Top(rowMajor(S), n, n)
	Q, ascending := mat.NewDense(n, n, nil), slices.Clone(values)
	slices.Reverse(ascending)
	for j := range n {
		Q.SetCol(n-1-j, vectors[j*n:][:n])
	}
	return Q, ascending
}

// proxQuadratic writes (I + tP)⁻¹(v + tQc), the prox of ½xᵀPx − (Qc)ᵀx.
func (P eigenbasis) proxQuadratic(dst, v, c []float64, t float64) {
	w := borrow(len(v))
	defer w.release()
	P.Q.applyT(w.x, v)
	for i, d := range P.d {
		if t > 1 && d > 0 { // t·d may overflow
			w.x[i] = (w.x[i]/t + c[i]) / (1/t + d)
		} else {
			w.x[i] = (w.x[i] + t*c[i]) / (1 + t*d)
		}
	}
	P.Q.apply(dst, w.x)
}

// solveInRange replaces x by (shift·I + P)⁻¹x, less its part in P's null space.
func (P eigenbasis) solveInRange(x []float64, shift float64) {
	w := borrow(len(x))
	defer w.release()
	P.Q.applyT(w.x, x)
	for i, d := range P.d {
		if d != 0 {
			w.x[i] /= shift + d
		} else {
			w.x[i] = 0
		}
	}
	P.Q.apply(x, w.x)
}

// gramBasis factorises the smaller of AᵀA and AAᵀ. Forming that squares the
// condition number, so a dense matrix that would lose over four digits goes
// through its SVD instead. If the product overflows, the eigenvalues are NaN.
func (m *linearMap) gramBasis() eigenbasis {
	if m.rows < m.cols {
		m = m.transpose()
	}
	cutoff := 4 * eps * math.Sqrt(float64(m.rows+m.cols))
	G := m.gram()
	if firstNonFinite(G.RawSymmetric().Data) >= 0 {
		return eigenbasis{newLinearMap(G), slices.Repeat([]float64{math.NaN()}, m.cols)}
	}
	if Q, d := eigenPairs(G); m.dense == nil || d[0] >= 1e-4*d[len(d)-1] {
		return newEigenbasis(Q, d, 4*cutoff)
	}
	var svd mat.SVD
	if !svd.Factorize(m.dense, mat.SVDThinV) {
		panic(errFactorize)
	}
	V, d := new(mat.Dense), svd.Values(nil)
	svd.VTo(V)
	floats.Mul(d, d)
	return newEigenbasis(V, d, cutoff*cutoff)
}

// maxSparseGram is the largest Gram matrix formed from a sparse matrix.
const maxSparseGram = 1000

// dampedSolver returns a function that moves z to the minimiser over x of
// ‖Ax−b‖² + ‖x−z‖²/t. With t = +Inf that is the nearest least-squares solution.
// It factorises on first use.
func (m *linearMap) dampedSolver(b []float64) func(z []float64, t float64) {
	if m.dense == nil && m.gramOrder() > maxSparseGram {
		return func(z []float64, t float64) { m.cgls(z, b, 1/t) }
	}
	basis := sync.OnceValue(m.gramBasis)
	target := sync.OnceValue(func() []float64 {
		Atb, c := make([]float64, m.cols), make([]float64, m.cols)
		m.applyT(Atb, b)
		basis().Q.applyT(c, Atb)
		for i, d := range basis().d {
			if d == 0 {
				c[i] = 0 // Aᵀb lies in the range of AᵀA
			}
		}
		return c
	})
	return func(z []float64, t float64) {
		if m.rows >= m.cols && finite(t) {
			basis().proxQuadratic(z, z, target(), t) // (I + tAᵀA)⁻¹(z + tAᵀb)
			return
		}
		// As a correction to z, so that a second call refines the first.
		w := borrow(m.rows + m.cols)
		defer w.release()
		r, move := w.x[:m.rows], w.x[m.rows:]
		m.residual(r, z, b)
		if m.rows >= m.cols { // (I/t + AᵀA)⁻¹Aᵀr
			m.applyT(move, r)
			basis().solveInRange(move, 1/t)
		} else { // Aᵀ(I/t + AAᵀ)⁻¹r, by the matrix inversion lemma
			basis().solveInRange(r, 1/t)
			m.applyT(move, r)
		}
		floats.Sub(z, move)
	}
}

// cgls adds to z the d that minimises ‖A(z+d)−b‖² + damping·‖d‖², by conjugate
// gradients on the normal equations. Rather than return an unfinished answer,
// it writes NaN.
func (m *linearMap) cgls(z, b []float64, damping float64) {
	long, short := borrow(3*m.cols), borrow(2*m.rows)
	defer long.release()
	defer short.release()
	d, s, p := long.x[:m.cols], long.x[m.cols:2*m.cols], long.x[2*m.cols:]
	r, q := short.x[:m.rows], short.x[m.rows:]
	clear(long.x)
	m.residual(r, z, b)
	var first, last, normA float64
	for k := range 50 * m.gramOrder() {
		m.applyT(s, r)
		floats.AddScaled(s, damping, d) // the gradient
		norm := floats.Norm(s, 2)
		if k == 0 {
			first, last = norm, norm
		}
		if !finite(norm) {
			break
		}
		if norm <= 64*eps*max(first, normA*floats.Norm(r, 2)) {
			floats.Add(z, d)
			return
		}
		// p is the search direction over ‖s‖, which keeps its squares in range.
		floats.Scale(norm/last, p)
		floats.AddScaled(p, -1/norm, s)
		last = norm
		m.apply(q, p)
		qq, pp := floats.Dot(q, q), floats.Dot(p, p)
		normA = max(normA, math.Sqrt(qq/pp))
		step := norm / (qq + damping*pp)
		floats.AddScaled(d, step, p)
		floats.AddScaled(r, step, q)
	}
	fillNaN(z)
}
