package optkit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/optkit/internal/spectral"
)

// A SparsePCAResult is a sparse principal subspace with its certificate.
type SparsePCAResult struct {
	Projection *mat.SymDense // P, in the Fantope
	Dual       *mat.SymDense // W, with every |Wᵢⱼ| ≤ λ
	Loadings   *mat.Dense    // the k leading eigenvectors of P, as columns
	Lambda     float64
	Objective  float64 // tr(SP) − λΣ|Pᵢⱼ|
	Gap        float64 // the sum of the k largest eigenvalues of S − W, less Objective
	Residual   float64 // the relative gap that was compared with Tol
	Iterations int
	Status     Status
}

// Converged reports whether the gap met the tolerance.
func (r SparsePCAResult) Converged() bool { return r.Status == Converged }

// String summarises the result.
func (r SparsePCAResult) String() string {
	return summary("SparsePCA", r.Status, r.Iterations, r.Objective, r.Gap, r.Residual)
}

// SparsePCA maximises tr(SP) − λΣ|Pᵢⱼ| over the Fantope {0 ⪯ P ⪯ I, tr P = k}.
func SparsePCA(S mat.Matrix, k int, lambda float64, opts ...Option) (*SparsePCAResult, error) {
	c, err := configure("SparsePCA", opts)
	if err != nil {
		return nil, err
	}
	s, n, err := symmetricEntries("S", S)
	if err = firstError(err, checkFantopeRank(n, k), checkNonNegative("lambda", lambda)); err != nil {
		return nil, fail(c.call, err)
	}
	var w spectral.Workspace
	rho := max(largestEntry(s), lambda, 1e-300)
	p, y, dual, a := make([]float64, n*n), make([]float64, n*n), make([]float64, n*n), make([]float64, n*n)
	scale := max(floats.Norm(Must(w.TopValues(s, n, k)), 1), lambda*float64(k), 1e-300)
	m := &method{config: c, byResidual: true, keep: func(r *Result) { r.Dual = slices.Clone(dual) }}
	m.steps = func(yield func(Step) bool) {
		for it := 0; ; it++ {
			for i := range a {
				a[i] = y[i] + (s[i]-dual[i])/rho
			}
			Must(0, w.Fantope(p, a, n, k))
			primal, change := 0.0, 0.0
			for i := range a {
				u := dual[i] + rho*p[i]
				dual[i] = min(max(u, -lambda), lambda)
				next := (u - dual[i]) / rho
				primal, change = primal+(p[i]-next)*(p[i]-next), change+(next-y[i])*(next-y[i])
				y[i], a[i] = next, s[i]-dual[i]
			}
			step := newStep(it, p, lambda*floats.Norm(p, 1)-floats.Dot(s, p))
			step.Gap = max(floats.Sum(Must(w.TopValues(a, n, k)))+step.Objective, 0)
			step.Residual, step.Primal, step.Dual, step.Size = step.Gap/scale, math.Sqrt(primal), rho*math.Sqrt(change), 1/rho
			if !yield(step) {
				return
			}
			if it%10 == 0 && it < 1000 && primal > 25*change {
				rho *= 2
			} else if it%10 == 0 && it < 1000 && change > 25*primal {
				rho /= 2
			}
		}
	}
	r, err := solve(m, nil)
	if err != nil {
		return nil, err
	}
	_, v, err := w.Top(r.X, n, k)
	if err != nil {
		return nil, fail(c.call, err)
	}
	return &SparsePCAResult{
		Projection: mat.NewSymDense(n, r.X), Dual: mat.NewSymDense(n, r.Dual), Loadings: mat.DenseCopyOf(mat.NewDense(k, n, v).T()),
		Lambda: lambda, Objective: -r.Objective, Gap: r.Gap, Residual: r.Residual, Iterations: r.Iterations, Status: r.Status,
	}, nil
}
