package optkit

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/optkit/internal/spectral"
)

// ProjectFantope returns the nearest matrix to S = Σλᵢvᵢvᵢᵀ in the Fantope
// {0 ⪯ P ⪯ I, tr P = k}:
//
//	P = Σ min(max(λᵢ−θ, 0), 1)·vᵢvᵢᵀ,  with θ such that tr P = k.
//
// It computes only the eigenvectors with λᵢ > θ.
func ProjectFantope(S mat.Symmetric, k int) (*mat.SymDense, error) {
	s, n, err := upperTriangle("S", S)
	if err = firstError(err, checkFantopeRank(n, k)); err != nil {
		return nil, fail("ProjectFantope", err)
	}
	w := spectralPool.Get().(*spectral.Workspace)
	defer spectralPool.Put(w)
	p := make([]float64, n*n)
	w.Fantope(p, s, n, k)
	return mat.NewSymDense(n, p), nil
}

// Fantope returns the indicator of {P = Pᵀ, 0 ⪯ P ⪯ I, tr P = k}, the convex
// hull of the rank-k projections, for an n×n matrix stored row after row. Its
// prox is [ProjectFantope] of the argument's symmetric part, and its
// MinimizeLinear method serves Frank-Wolfe. Value allows a slack of 1e-9.
func Fantope(n, k int) BoundedSet { return fantope{n, k} }

type fantope struct{ n, k int }

func checkFantopeRank(n, k int) error {
	if k < 1 || k > n {
		return fmt.Errorf("k is %d; it must be from 1 to %d, the order of the matrix", k, n)
	}
	return nil
}

func (f fantope) validate(n int) error {
	if err := firstError(checkMatrixSize(f.n, f.n, n), checkFantopeRank(f.n, f.k)); err != nil {
		return fmt.Errorf("Fantope: %w", err)
	}
	return nil
}

func (f fantope) Value(x []float64) float64 {
	const slack = 1e-9
	Must(0, f.validate(len(x)))
	if firstNonFinite(x) >= 0 {
		return math.NaN()
	}
	trace, skew := 0.0, 0.0
	for i := range f.n {
		trace += x[i*f.n+i]
		for j := range i {
			skew = max(skew, math.Abs(x[i*f.n+j]-x[j*f.n+i]))
		}
	}
	if skew > slack || math.Abs(trace-float64(f.k)) > slack*float64(f.k) {
		return math.Inf(1)
	}
	w := spectralPool.Get().(*spectral.Workspace)
	defer spectralPool.Put(w)
	if values := w.Eigenvalues(x, f.n); values[0] > 1+slack || values[f.n-1] < -slack {
		return math.Inf(1)
	}
	return 0
}

func (f fantope) Prox(dst, v []float64, t float64) {
	Must(0, firstError(f.validate(len(v)), f.validate(len(dst)), checkPositive("t", t)))
	if firstNonFinite(v) >= 0 {
		fillNaN(dst)
		return
	}
	w := spectralPool.Get().(*spectral.Workspace)
	defer spectralPool.Put(w)
	spectral.Symmetrize(dst, v, f.n)
	w.Fantope(dst, dst, f.n, f.k)
}

// MinimizeLinear writes a minimiser of ⟨C, P⟩ over the Fantope to dst: the
// projection on the eigenvectors of the k least eigenvalues of (C + Cᵀ)/2.
func (f fantope) MinimizeLinear(dst, c []float64) {
	Must(0, firstError(f.validate(len(c)), f.validate(len(dst))))
	if firstNonFinite(c) >= 0 {
		fillNaN(dst)
		return
	}
	w := spectralPool.Get().(*spectral.Workspace)
	defer spectralPool.Put(w)
	spectral.Symmetrize(dst, c, f.n)
	floats.Scale(-1, dst)
	weights, vectors := w.Top(dst, f.n, f.k)
	fill(weights, 1)
	w.Outer(dst, weights, vectors, f.n)
}
