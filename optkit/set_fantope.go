package optkit

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/optkit/internal/kernel"
	"github.com/optkit-go/lab/optkit/internal/linear"
	"github.com/optkit-go/lab/optkit/internal/operator"
	"github.com/optkit-go/lab/optkit/internal/spectral"
	"github.com/optkit-go/lab/optkit/internal/valid"
	"github.com/optkit-go/lab/optkit/internal/vec"
)

// Fantope returns the indicator of {P = Pᵀ, 0 ⪯ P ⪯ I, tr P = k}, the convex
// hull of the rank-k projections, for an n×n matrix stored row after row. Its
// prox is [ProjectFantope] of the argument's symmetric part, and its
// MinimizeLinear method serves Frank-Wolfe. Value allows a slack of 1e-9.
func Fantope(n, k int) BoundedSet {
	return operator.Build[BoundedSet](&operator.Formulas{
		Name:       "Fantope",
		Check:      func(length int) error { return cmp.Or(valid.MatrixSize(n, n, length), checkFantopeRank(n, k)) },
		FiniteOnly: true,
		Value: func(x []float64) float64 {
			const slack = 1e-9
			trace := mat.NewDense(n, n, x).Trace()
			if !linear.NearlySymmetric(x, n, slack/kernel.Largest(x)) || math.Abs(trace-float64(k)) > slack*float64(k) {
				return math.Inf(1)
			}
			w := spectral.Borrow()
			defer w.Release()
			if values := w.Eigenvalues(x, n); values[0] > 1+slack || values[n-1] < -slack {
				return math.Inf(1)
			}
			return 0
		},
		Prox: func(dst, v []float64, _ float64) {
			w := spectral.Borrow()
			defer w.Release()
			spectral.Symmetrize(dst, v, n)
			w.Fantope(dst, dst, n, k)
		},
		// The projection on the eigenvectors of the k least eigenvalues of (C + Cᵀ)/2.
		Oracle: func(dst, c []float64) {
			w := spectral.Borrow()
			defer w.Release()
			spectral.Symmetrize(dst, c, n)
			floats.Scale(-1, dst)
			weights, vectors := w.Top(dst, n, k)
			vec.Fill(weights, 1)
			w.Outer(dst, weights, vectors, n)
		},
	})
}

// ProjectFantope returns the nearest matrix to S = Σλᵢvᵢvᵢᵀ in the Fantope
// {0 ⪯ P ⪯ I, tr P = k}:
//
//	P = Σ min(max(λᵢ−θ, 0), 1)·vᵢvᵢᵀ,  with θ such that tr P = k.
//
// It computes only the eigenvectors with λᵢ > θ.
func ProjectFantope(S mat.Symmetric, k int) (*mat.SymDense, error) {
	s, n, err := valid.UpperTriangle("S", S)
	if err = cmp.Or(err, checkFantopeRank(n, k)); err != nil {
		return nil, valid.Fail("ProjectFantope", err)
	}
	w := spectral.Borrow()
	defer w.Release()
	p := make([]float64, n*n)
	w.Fantope(p, s, n, k)
	return mat.NewSymDense(n, p), nil
}

func checkFantopeRank(n, k int) error {
	if k < 1 || k > n {
		return fmt.Errorf("k is %d; it must be from 1 to %d, the order of the matrix", k, n)
	}
	return nil
}
