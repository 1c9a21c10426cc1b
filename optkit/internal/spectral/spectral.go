// Package spectral computes the parts of eigenvalue and singular value
// decompositions that the matrix models need.
//
// Matrices are contiguous row-major slices, and must be finite. A set of
// vectors is stored as the rows of a matrix.
package spectral

import (
	"errors"

	"gonum.org/v1/gonum/mat"
)

// ErrNoConvergence reports that a full decomposition failed.
var ErrNoConvergence = errors.New("the decomposition did not converge")

// Triplets are singular values, descending, with their vectors.
type Triplets struct {
	Rows, Cols int
	S          []float64
	U, V       []float64 // len(S)×Rows and len(S)×Cols
}

// Compose writes Σ S[i]·uᵢvᵢᵀ to dst.
func (t Triplets) Compose(dst []float64) {
	clear(dst)
	if k := len(t.S); k > 0 {
		var left mat.Dense
		left.Apply(func(i, _ int, v float64) float64 { return v * t.S[i] }, mat.NewDense(k, t.Rows, t.U))
		mat.NewDense(t.Rows, t.Cols, dst).Mul(left.T(), mat.NewDense(k, t.Cols, t.V))
	}
}

// A Workspace holds memory and warm starts between decompositions.
type Workspace struct{}

// Above returns the singular triplets of a whose values exceed tau.
func (w *Workspace) Above(a []float64, rows, cols int, tau float64) (Triplets, error) {
	t := Triplets{Rows: rows, Cols: cols}
	var svd mat.SVD
	if !svd.Factorize(mat.NewDense(rows, cols, a), mat.SVDThin) {
		return t, ErrNoConvergence
	}
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	for i, s := range svd.Values(nil) {
		if s > tau {
			t.S, t.U, t.V = append(t.S, s), append(t.U, mat.Col(nil, i, &u)...), append(t.V, mat.Col(nil, i, &v)...)
		}
	}
	return t, nil
}

// Shrink writes the singular value soft-thresholding of a to dst, which may be a.
func (w *Workspace) Shrink(dst, a []float64, rows, cols int, tau float64) error {
	t, err := w.Above(a, rows, cols, tau)
	for i := range t.S {
		t.S[i] -= tau
	}
	t.Compose(dst)
	return err
}

// Values returns the singular values of a, descending.
func (w *Workspace) Values(a []float64, rows, cols int) ([]float64, error) {
	var svd mat.SVD
	if !svd.Factorize(mat.NewDense(rows, cols, a), mat.SVDNone) {
		return nil, ErrNoConvergence
	}
	return svd.Values(nil), nil
}

// Top returns the k largest eigenvalues of the symmetric a, descending, and their vectors.
func (w *Workspace) Top(a []float64, n, k int) (values, vectors []float64, err error) {
	var e mat.EigenSym
	if !e.Factorize(mat.NewSymDense(n, a), true) {
		return nil, nil, ErrNoConvergence
	}
	var v mat.Dense
	e.VectorsTo(&v)
	for i := n - 1; i >= n-k; i-- {
		values, vectors = append(values, e.RawValues()[i]), append(vectors, mat.Col(nil, i, &v)...)
	}
	return values, vectors, nil
}

// TopValues returns the k largest eigenvalues of the symmetric a, descending.
func (w *Workspace) TopValues(a []float64, n, k int) ([]float64, error) {
	values, _, err := w.Top(a, n, k)
	return values, err
}

// Fantope writes the projection of the symmetric a on the Fantope to dst, which may be a.
func (w *Workspace) Fantope(dst, a []float64, n, k int) error {
	values, vectors, err := w.Top(a, n, n)
	if err != nil {
		return err
	}
	weights := fantopeWeights(nil, values, k)
	w.Outer(dst, weights, vectors[:len(weights)*n], n)
	return nil
}

// Outer writes Σ weights[i]·vᵢvᵢᵀ to dst. The weights must not be negative.
func (w *Workspace) Outer(dst, weights, vectors []float64, n int) {
	Triplets{n, n, weights, vectors, vectors}.Compose(dst)
	Symmetrize(dst, dst, n)
}

// Symmetrize writes (a + aᵀ)/2 to dst, which may be a.
func Symmetrize(dst, a []float64, n int) {
	for i := range n {
		for j := range i + 1 {
			v := a[i*n+j]/2 + a[j*n+i]/2
			dst[i*n+j], dst[j*n+i] = v, v
		}
	}
}

// fantopeWeights appends to dst the positive ones among min(max(λᵢ−θ, 0), 1),
// where θ makes them sum to k. The values λ descend.
func fantopeWeights(dst, values []float64, k int) []float64 {
	weight := func(v, theta float64) float64 { return min(max(v-values[k-1]-theta, 0), 1) }
	lo, hi := -1.0, 0.0
	for range 60 {
		mid, sum := (lo+hi)/2, 0.0
		for _, v := range values {
			sum += weight(v, mid)
		}
		if sum > float64(k) {
			lo = mid
		} else {
			hi = mid
		}
	}
	for _, v := range values {
		if w := weight(v, hi); w > 0 {
			dst = append(dst, w)
		}
	}
	return dst
}
