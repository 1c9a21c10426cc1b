package optkit_test

import (
	"math"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"testing"

	"github.com/optkit-go/lab/optkit"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A plantedLasso is a lasso built around a known solution.
type plantedLasso struct {
	X             *mat.Dense
	y, solution   []float64
	lambda, value float64
	L             float64 // the Lipschitz constant of the loss's gradient
}

// plantLasso draws a residual r, and scales the columns of a Gaussian matrix so
// that Xᵀr is a subgradient of λ‖·‖₁ at a chosen sparse point.
func plantLasso(n, p int, seed uint64) plantedLasso {
	rng := rand.New(rand.NewPCG(seed, 1))
	r := make([]float64, n)
	for i := range r {
		r[i] = rng.NormFloat64()
	}
	pl := plantedLasso{X: mat.NewDense(n, p, nil), solution: make([]float64, p), lambda: 2}
	for j := range p {
		col := make([]float64, n)
		for i := range col {
			col[i] = rng.NormFloat64()
		}
		want := pl.lambda * (1.6*rng.Float64() - 0.8)
		if j%4 == 0 && j < n {
			pl.solution[j] = math.Copysign(1+rng.Float64(), want)
			want = math.Copysign(pl.lambda, want)
		}
		floats.AddScaled(col, (want-floats.Dot(col, r))/floats.Dot(r, r), r)
		pl.X.SetCol(j, col)
	}
	pl.y = make([]float64, n)
	mat.NewVecDense(n, pl.y).MulVec(pl.X, mat.NewVecDense(p, pl.solution))
	floats.Add(pl.y, r)
	pl.value = floats.Dot(r, r)/2 + pl.lambda*floats.Norm(pl.solution, 1)
	var svd mat.SVD
	svd.Factorize(pl.X, mat.SVDNone)
	pl.L = math.Pow(svd.Values(nil)[0], 2)
	return pl
}

func (p plantedLasso) terms() (optkit.SmoothProximal, optkit.Proximal, []float64) {
	return optkit.LeastSquares(p.X, p.y), optkit.L1(p.lambda), make([]float64, len(p.solution))
}

// scalarSmooth is a Smooth of one variable.
func scalarSmooth(f, df func(float64) float64) optkit.Smooth {
	return optkit.SmoothFunc(
		func(x []float64) float64 { return f(x[0]) },
		func(dst, x []float64) { dst[0] = df(x[0]) })
}

// convergedTo returns a check, to wrap round a solver's call, that it converged
// to within tol of want.
func convergedTo(t *testing.T, want []float64, tol float64) func(*optkit.Result, error) *optkit.Result {
	return func(r *optkit.Result, err error) *optkit.Result {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		if d := floats.Distance(r.X, want, math.Inf(1)); !r.Converged() || !(d <= tol) {
			t.Errorf("%v\nis %g from %.6g; want converged within %g", r, d, want, tol)
		}
		return r
	}
}

// underRace reports whether the race detector is on.
func underRace() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}
