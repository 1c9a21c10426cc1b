package optkit

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/optkit/internal/valid"
)

// Lasso minimises
//
//	½‖y − Xβ‖² + λ‖β‖₁
//
// and returns β in Result.X. It stops on the duality gap, as [Tol] says, and
// LassoGap recomputes that. One iteration solves the problem on a working set of
// features, so a fit takes few.
//
// A *mat.Dense or a *Sparse is read in place; any other X is converted first.
// Lasso also takes Intercept, Standardize, Weights, ObservationWeights, Ridge (for
// the elastic net), WarmStart and FeatureNames.
func Lasso(X mat.Matrix, y []float64, lambda float64, opts ...Option) (*Result, error) {
	return fitOne("Lasso", X, y, lambda, opts)
}

// LogisticLasso minimises
//
//	Σ log(1 + exp(−yᵢxᵢᵀβ)) + λ‖β‖₁
//
// where y holds any two labels, and yᵢ stands for +1 at the larger and −1 at the
// smaller. In all else it is like Lasso. Pass Binomial to LassoGap, LambdaMax,
// LassoPath and CrossValidate for this model.
func LogisticLasso(X mat.Matrix, y []float64, lambda float64, opts ...Option) (*Result, error) {
	return fitOne("LogisticLasso", X, y, lambda, append(slices.Clip(opts), Binomial()), "Binomial")
}

// GroupLasso minimises
//
//	½‖y − Xβ‖² + λ Σ ‖β_g‖₂
//
// where each group g lists columns of X, so that a group's coefficients are zero
// together. Groups must not overlap, and a column in none is unpenalised. It
// takes the options of Lasso, with one weight for each group (√size is usual
// when sizes differ), and Binomial. Pass Groups to LassoGap, LambdaMax,
// LassoPath and CrossValidate for this model.
func GroupLasso(X mat.Matrix, y []float64, groups [][]int, lambda float64, opts ...Option) (*Result, error) {
	return fitOne("GroupLasso", X, y, lambda, append(slices.Clip(opts), Groups(groups)), "Binomial", "Groups")
}

func fitOne(call string, X mat.Matrix, y []float64, lambda float64, opts []Option, takes ...string) (*Result, error) {
	r, err := newRegression(call, X, y, opts, takes...)
	if err != nil {
		return nil, err
	}
	if err := valid.NonNegative("lambda", lambda); err != nil {
		return nil, valid.Fail(call, err)
	}
	fits, err := r.path([]float64{lambda})
	if err != nil {
		return nil, err
	}
	return fits[0], nil
}

// LassoGap returns the duality gap of the lasso at beta, a bound on how far the
// objective there lies above the optimum. It uses nothing but its arguments, so
// it can audit a fit from any solver.
//
// Give it the options of the fit, adding Binomial for LogisticLasso and Groups
// for GroupLasso. With Intercept, it takes the best intercept for beta, which is
// the one that the models return. The bound holds for λ = 0 and for unpenalised
// features too.
func LassoGap(X mat.Matrix, y []float64, lambda float64, beta []float64, opts ...Option) (float64, error) {
	r, err := newRegression("LassoGap", X, y, opts, "Binomial", "Groups")
	if err != nil {
		return 0, err
	}
	_, p := X.Dims()
	if err := cmp.Or(valid.NonNegative("lambda", lambda), valid.Len("beta", beta, p)); err != nil {
		return 0, valid.Fail(r.call, err)
	}
	r.fit.SetLambda(lambda)
	r.fit.SetPoint(beta)
	gap := r.fit.Gap()
	if err := r.ctx.Err(); err != nil {
		return 0, valid.Fail(r.call, err)
	}
	return gap, nil
}
