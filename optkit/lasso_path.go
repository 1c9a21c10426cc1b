package optkit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// LambdaMax returns the least λ at which every penalised coefficient of the
// lasso is zero. With no options that is ‖Xᵀy‖∞. It takes the options of
// LassoPath.
func LambdaMax(X mat.Matrix, y []float64, opts ...Option) (float64, error) {
	r, err := newRegression("LambdaMax", X, y, opts, "Binomial", "Groups")
	if err != nil {
		return 0, err
	}
	if err := r.start(); err != nil {
		return 0, fail(r.call, err)
	}
	lambda, err := r.lambdaMax()
	if err = firstError(r.ctx.Err(), err); err != nil {
		return 0, fail(r.call, err)
	}
	return lambda, nil
}

func (r *regression) lambdaMax() (float64, error) {
	lambda, ok := r.fit.LambdaMax()
	switch {
	case !ok && r.ctx.Err() == nil:
		return 0, errors.New("λmax is unknown, as the fit to the unpenalised features alone does not converge")
	case !finite(lambda):
		return 0, errors.New("λmax overflows: rescale X, y or the weights")
	}
	return lambda, nil
}

// LassoPath fits the lasso at each of lambdas, and returns the fits in the same
// order. Whatever that is, it works from the largest λ down and starts each fit
// from the last, which is far faster than fitting each afresh.
//
// For nil lambdas it takes 100 values, evenly spaced in log λ, from LambdaMax
// down to a thousandth of it, or a hundredth if X has no more rows than columns.
// If LambdaMax is 0, the one value is 0. Each fit holds its λ in Result.Lambda.
//
// It takes the options of Lasso, Binomial and Groups. Tol and MaxIter apply to
// each fit, Watch sees the steps of all, and Record keeps those of the last.
// Every fit has its own Status; after cancellation the rest are Canceled.
func LassoPath(X mat.Matrix, y, lambdas []float64, opts ...Option) ([]*Result, error) {
	r, err := newRegression("LassoPath", X, y, opts, "Binomial", "Groups")
	if err != nil {
		return nil, err
	}
	if lambdas, err = r.grid(lambdas); err != nil {
		return nil, fail(r.call, err)
	}
	return r.path(lambdas)
}

// grid starts the fit, and returns a checked copy of lambdas or the automatic
// values.
func (r *regression) grid(lambdas []float64) ([]float64, error) {
	if lambdas != nil && len(lambdas) == 0 {
		return nil, errors.New("lambdas is empty; pass nil for automatic values")
	}
	for k, lambda := range lambdas {
		if !finite(lambda) || lambda < 0 {
			return nil, checkNonNegative(fmt.Sprintf("lambdas[%d]", k), lambda)
		}
	}
	if err := r.start(); err != nil || lambdas != nil {
		return slices.Clone(lambdas), err
	}
	top, err := r.lambdaMax()
	if err != nil || top == 0 {
		return []float64{0}, err
	}
	ratio := 1e-3
	if r.n <= r.p {
		ratio = 1e-2
	}
	lambdas = make([]float64, 100)
	for k := range lambdas {
		lambdas[k] = top * math.Pow(ratio, float64(k)/float64(len(lambdas)-1))
	}
	return lambdas, nil
}

func (r *regression) path(lambdas []float64) ([]*Result, error) {
	fits := make([]*Result, len(lambdas))
	if err := r.walk(lambdas, func(k int, fit *Result) { fits[k] = fit }); err != nil {
		return nil, err
	}
	return fits, nil
}

// walk fits at each of lambdas, largest first, and shows each fit to visit.
func (r *regression) walk(lambdas []float64, visit func(k int, fit *Result)) error {
	order := make([]int, len(lambdas))
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(lambdas[b], lambdas[a]) })
	warm := r.model.warm
	for _, k := range order {
		fit, err := r.solve(lambdas[k], warm)
		if err != nil {
			return err
		}
		visit(k, fit)
		warm = nil
	}
	return nil
}
