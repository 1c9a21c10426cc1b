package optkit

import (
	"cmp"
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/optkit/internal/regress"
	"github.com/optkit-go/lab/optkit/internal/valid"
)

// LambdaMax returns the least λ at which every penalised coefficient of the
// lasso is zero. With no options that is ‖Xᵀy‖∞. It takes the options of
// LassoPath.
func LambdaMax(X mat.Matrix, y []float64, opts ...Option) (float64, error) {
	r, err := newRegression("LambdaMax", X, y, opts, "Binomial", "Groups", "LambdaGrid")
	if err != nil {
		return 0, err
	}
	lambda, err := r.fit.LambdaMax()
	if err = cmp.Or(r.ctx.Err(), err); err != nil {
		return 0, valid.Fail(r.call, err)
	}
	return lambda, nil
}

// LassoPath fits the lasso at each of lambdas, and returns the fits in the same
// order. Whatever that is, it works from the largest λ down and starts each fit
// from the last, which is far faster than fitting each afresh. For least squares
// on a dense X it follows the path's straight pieces exactly.
//
// For nil lambdas it takes 100 values, evenly spaced in log λ, from LambdaMax
// down to a thousandth of it, or a hundredth if X has no more rows than columns;
// LambdaGrid changes that. If LambdaMax is 0, the one value is 0. Each fit holds
// its λ in Result.Lambda.
//
// It takes the options of Lasso, Binomial and Groups. Tol and MaxIter apply to
// each fit, Watch sees the steps of all, and Record keeps those of the last.
// Every fit has its own Status; after cancellation the rest are Canceled.
func LassoPath(X mat.Matrix, y, lambdas []float64, opts ...Option) ([]*Result, error) {
	r, err := newRegression("LassoPath", X, y, opts, "Binomial", "Groups", "LambdaGrid")
	if err != nil {
		return nil, err
	}
	if lambdas, err = r.grid(lambdas); err != nil {
		return nil, valid.Fail(r.call, err)
	}
	return r.path(lambdas)
}

// grid returns a checked copy of lambdas, or the automatic values.
func (r *regression) grid(lambdas []float64) ([]float64, error) {
	if lambdas == nil {
		return r.fit.Grid(r.model.gridCount, r.model.gridDepth)
	}
	if r.has("LambdaGrid") {
		return nil, errors.New("option LambdaGrid does not apply unless lambdas is nil")
	}
	if len(lambdas) == 0 {
		return nil, errors.New("lambdas is empty; pass nil for automatic values")
	}
	return slices.Clone(lambdas), checkAllNonNegative("lambdas", lambdas)
}

func (r *regression) path(lambdas []float64) ([]*Result, error) {
	fits := make([]*Result, len(lambdas))
	if err := r.walk(lambdas, r.fit.Vectors(len(lambdas)), func(k int, fit *Result) { fits[k] = fit }); err != nil {
		return nil, err
	}
	return fits, nil
}

// walk fits at each of lambdas, largest first, and shows each fit to visit.
func (r *regression) walk(lambdas []float64, memory func() []float64, visit func(k int, fit *Result)) error {
	order, falling := regress.Order(lambdas)
	path := r.fit.Along(falling, r.model.warm)
	for turn, k := range order {
		fit, err := r.solve(lambdas[k], path.Steps(turn, r.tol), memory())
		if err != nil {
			return err
		}
		visit(k, fit)
	}
	return nil
}
