package optkit

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Lasso minimises ½‖y − Xβ‖² + λ‖β‖₁. It stops when the duality gap, which
// LassoGap recomputes, is at most Tol times the objective at zero.
func Lasso(X mat.Matrix, y []float64, lambda float64, opts ...Option) (*Result, error) {
	c, err := configure("Lasso", opts)
	if err != nil {
		return nil, err
	}
	n, p, err := checkMatrix("X", X)
	if err = firstError(err, checkLen("y", y, n), checkNonNegative("lambda", lambda)); err != nil {
		return nil, fail(c.call, err)
	}
	columns := mat.DenseCopyOf(X.T())
	steps := func(yield func(Step) bool) {
		beta, r := make([]float64, p), append([]float64(nil), y...)
		for k := 0; ; k++ {
			objective, gap := lassoGap(columns, y, lambda, beta)
			s := newStep(k, beta, objective)
			s.Gap, s.Residual = gap, gap/max(floats.Dot(y, y)/2, math.SmallestNonzeroFloat64)
			if !yield(s) {
				return
			}
			for j := range beta {
				x := columns.RawRowView(j)
				if xx := floats.Dot(x, x); xx > 0 {
					v := xx*beta[j] + floats.Dot(x, r)
					next := (v - max(-lambda, min(lambda, v))) / xx
					floats.AddScaled(r, beta[j]-next, x)
					beta[j] = next
				}
			}
		}
	}
	return solve(&method{config: c, steps: steps, keep: func(r *Result) { r.Lambda = lambda }}, nil)
}

// LassoGap returns the duality gap of the lasso at beta: a bound on how far its
// objective lies above the optimum.
func LassoGap(X mat.Matrix, y []float64, lambda float64, beta []float64, opts ...Option) (float64, error) {
	c, err := configure("LassoGap", opts)
	if err != nil {
		return 0, err
	}
	n, p, err := checkMatrix("X", X)
	if err = firstError(err, checkLen("y", y, n), checkNonNegative("lambda", lambda), checkLen("beta", beta, p)); err != nil {
		return 0, fail(c.call, err)
	}
	_, gap := lassoGap(mat.DenseCopyOf(X.T()), y, lambda, beta)
	return gap, nil
}

func lassoGap(columns *mat.Dense, y []float64, lambda float64, beta []float64) (objective, gap float64) {
	r := append([]float64(nil), y...)
	for j, b := range beta {
		floats.AddScaled(r, -b, columns.RawRowView(j))
	}
	alpha := 1.0
	for j := range beta {
		if g := math.Abs(floats.Dot(columns.RawRowView(j), r)); alpha*g > lambda {
			alpha = lambda / g
		}
	}
	loss := floats.Dot(r, r) / 2
	objective = loss + lambda*floats.Norm(beta, 1)
	return objective, max(0, objective-alpha*floats.Dot(r, y)+alpha*alpha*loss)
}
