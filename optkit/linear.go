package optkit

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"
)

// A linearMap multiplies vectors by a matrix A, without allocating and safely
// from several goroutines. dst must not overlap the other argument.
type linearMap struct {
	rows, cols int
	apply      func(dst, x []float64) // dst = Ax
	applyT     func(dst, y []float64) // dst = Aᵀy
	dense      mat.Matrix             // A, or nil if A is sparse
}

// newLinearMap returns the map of A, which has passed checkMatrix. It refers
// to a *mat.Dense or a Sparse, or their transposes, and copies any other
// matrix: only the nonzeros, if the matrix can list them.
func newLinearMap(A mat.Matrix) *linearMap {
	m := new(linearMap)
	m.rows, m.cols = A.Dims()
	switch A := A.(type) {
	case mat.Transpose:
		inner := newLinearMap(A.Matrix)
		m.apply, m.applyT = inner.applyT, inner.apply
		if inner.dense != nil {
			m.dense = inner.dense.T()
		}
	case interface {
		mulVec(dst, x []float64)
		mulTransVec(dst, y []float64)
	}:
		m.apply, m.applyT = A.mulVec, A.mulTransVec
	case *mat.Dense:
		m.dense = A
		m.apply, m.applyT = denseProduct(blas.NoTrans, A.RawMatrix()), denseProduct(blas.Trans, A.RawMatrix())
	case mat.NonZeroDoer:
		var is, js []int
		var values []float64
		A.DoNonZero(func(i, j int, v float64) {
			is, js, values = append(is, i), append(js, j), append(values, v)
		})
		m.apply, m.applyT = tripletProduct(is, js, values), tripletProduct(js, is, values)
	default:
		return newLinearMap(mat.DenseCopyOf(A))
	}
	return m
}

func denseProduct(trans blas.Transpose, A blas64.General) func(dst, x []float64) {
	return func(dst, x []float64) {
		clear(dst) // 0·NaN is not 0
		blas64.Gemv(trans, 1, A, blas64.Vector{N: len(x), Data: x, Inc: 1}, 0, blas64.Vector{N: len(dst), Data: dst, Inc: 1})
	}
}

func tripletProduct(is, js []int, values []float64) func(dst, x []float64) {
	return func(dst, x []float64) {
		clear(dst)
		for k, v := range values {
			dst[is[k]] += v * x[js[k]]
		}
	}
}

// residual writes Ax − b to dst.
func (m *linearMap) residual(dst, x, b []float64) {
	m.apply(dst, x)
	for i, bi := range b {
		dst[i] -= bi
	}
}

// gramOrder is the order of the smaller of AᵀA and AAᵀ.
func (m *linearMap) gramOrder() int { return min(m.rows, m.cols) }

// applyGram multiplies x by the smaller of AᵀA and AAᵀ.
func (m *linearMap) applyGram(dst, x []float64) {
	w := borrow(max(m.rows, m.cols))
	defer w.release()
	if m.rows >= m.cols {
		m.apply(w.x, x)
		m.applyT(dst, w.x)
	} else {
		m.applyT(w.x, x)
		m.apply(dst, w.x)
	}
}

// gram returns AᵀA.
func (m *linearMap) gram() *mat.SymDense {
	G := mat.NewSymDense(m.cols, nil)
	if m.dense != nil {
		G.SymOuterK(1, m.dense.T())
		return G
	}
	data := G.RawSymmetric().Data
	unit, column := make([]float64, m.cols), make([]float64, m.rows)
	for j := range unit {
		unit[j] = 1
		m.apply(column, unit)
		m.applyT(data[j*m.cols:(j+1)*m.cols], column)
		unit[j] = 0
	}
	return G
}

// transpose returns the map of Aᵀ.
func (m *linearMap) transpose() *linearMap {
	t := &linearMap{rows: m.cols, cols: m.rows, apply: m.applyT, applyT: m.apply}
	if m.dense != nil {
		t.dense = m.dense.T()
	}
	return t
}

// randomVector returns n standard normal entries, always the same for one seed.
func randomVector(n int, seed uint64) []float64 {
	x, rng := make([]float64, n), rand.New(rand.NewPCG(1, seed))
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

// checkSystem requires a finite matrix and a finite vector with an entry for
// each of its rows.
func checkSystem(matrix string, A mat.Matrix, vector string, b []float64) error {
	var rows int
	var err error
	if T, ok := A.(mat.Transpose); ok { // so that a sparse matrix lists its entries
		_, rows, err = checkMatrix(matrix+"ᵀ", T.Matrix)
	} else {
		rows, _, err = checkMatrix(matrix, A)
	}
	if err != nil {
		return err
	}
	return checkLen(vector, b, rows)
}
