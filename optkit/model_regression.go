package optkit

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/optkit/internal/regress"
	"github.com/optkit-go/lab/optkit/internal/stopping"
	"github.com/optkit-go/lab/optkit/internal/valid"
)

// A regression is one call of a regression model, with its input checked.
type regression struct {
	*config
	fit    *regress.Fit
	labels []float64 // of a logistic model
}

// The values of Result.Method for the regression models.
const (
	lassoMethod    = "Lasso"
	logisticMethod = "LogisticLasso"
	groupMethod    = "GroupLasso" // whatever its loss
)

var regressionOptions = []string{"Intercept", "Standardize", "Weights", "ObservationWeights", "Ridge", "WarmStart", "FeatureNames"}

// newRegression checks the input, and makes the first pass over X. Its errors
// carry the call's name.
func newRegression(call string, X mat.Matrix, y []float64, opts []Option, takes ...string) (*regression, error) {
	c, err := configure(call, opts, slices.Concat(regressionOptions, takes)...)
	if err != nil {
		return nil, err
	}
	r := &regression{config: c}
	problem, err := r.problem(X, y)
	if err != nil {
		return nil, valid.Fail(call, err)
	}
	if r.fit, err = regress.New(c.ctx, problem); err != nil {
		_, _, entry := valid.Matrix("X", X)
		return nil, valid.Fail(call, cmp.Or(entry, err))
	}
	return r, nil
}

// problem states what the data and the options describe, and sets the labels.
func (r *regression) problem(X mat.Matrix, y []float64) (q regress.Problem, err error) {
	n, p, err := valid.Shape("X", X)
	if err != nil {
		return q, err
	}
	m := r.model
	q = regress.Problem{
		X: design(X), Y: y, RowWeights: m.rowWeights, FoldIDs: m.foldIDs,
		Groups: m.groups, Weights: m.weights, Ridge: m.ridge,
		Logistic: r.has("Binomial"), Intercept: r.has("Intercept"), Standardize: r.has("Standardize"),
	}
	blocks, each := p, "column of X"
	if m.groups != nil {
		blocks, each = len(m.groups), "group"
	}
	switch {
	case len(y) != n:
		return q, fmt.Errorf("y has length %d, but X has %d rows", len(y), n)
	case m.warm != nil && len(m.warm) != p:
		return q, fmt.Errorf("option WarmStart: x has length %d, but X has %d columns", len(m.warm), p)
	case m.names != nil && len(m.names) != p:
		return q, fmt.Errorf("option FeatureNames: there are %d names, but X has %d columns", len(m.names), p)
	case m.weights != nil && len(m.weights) != blocks:
		return q, fmt.Errorf("option Weights: w has length %d; it must have length %d, one for each %s", len(m.weights), blocks, each)
	case m.rowWeights != nil && len(m.rowWeights) != n:
		return q, fmt.Errorf("option ObservationWeights: w has length %d, but X has %d rows", len(m.rowWeights), n)
	case m.foldIDs != nil && len(m.foldIDs) != n:
		return q, fmt.Errorf("option FoldIDs: ids has length %d, but X has %d rows", len(m.foldIDs), n)
	case m.lastGrouped >= p:
		return q, fmt.Errorf("a group holds index %d, but X has columns 0 to %d", m.lastGrouped, p-1)
	}
	if err = valid.Vector("y", y); err == nil && q.Logistic {
		q.Y, r.labels, err = valid.Classes("y", y)
	}
	if err == nil && slices.Contains(m.rowWeights, 0) { // the engine does not read such rows
		_, _, err = valid.Matrix("X", X)
	}
	return q, err
}

// design returns X, which has passed valid.Shape, as the engine reads it.
func design(X mat.Matrix) regress.Matrix {
	if s, ok := X.(*Sparse); ok {
		X = &s.csc
	}
	return regress.Read(X)
}

// solve takes the steps of the fit at lambda.
func (r *regression) solve(lambda float64, steps iter.Seq[stopping.Iterate], memory []float64) (*Result, error) {
	name := lassoMethod
	if r.fit.Groups != nil {
		name = groupMethod
	} else if r.fit.Logistic {
		name = logisticMethod
	}
	return solve(&method{config: r.config, steps: engineSteps(steps), memory: memory, keep: func(fit *Result) {
		fit.Method, fit.Lambda, fit.Intercept, fit.Names, fit.Labels = name, lambda, r.fit.Constant(), r.model.names, r.labels
	}}, nil)
}
