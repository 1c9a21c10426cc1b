package optkit

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/optkit-go/lab/optkit/internal/regress"
	"gonum.org/v1/gonum/mat"
)

// A regression is one call of a regression model, with its input checked.
type regression struct {
	*config
	x       design
	n, p    int
	problem regress.Problem
	fit     *regress.Fit // set by start
}

// The values of Result.Method for the regression models.
const (
	lassoMethod    = "Lasso"
	logisticMethod = "LogisticLasso" // whatever its penalty
	groupMethod    = "GroupLasso"
)

var regressionOptions = []string{"Intercept", "Standardize", "Weights", "Ridge", "WarmStart", "FeatureNames"}

// newRegression checks all but the entries of X, which start checks as it reads
// them. Its errors carry the call's name.
func newRegression(call string, X mat.Matrix, y []float64, opts []Option, takes ...string) (*regression, error) {
	c, err := configure(call, opts, slices.Concat(regressionOptions, takes)...)
	if err != nil {
		return nil, err
	}
	r := &regression{config: c}
	if r.x, err = newDesign(X); err == nil {
		r.n, r.p = r.x.Dims()
		err = r.describe(y)
	}
	if err != nil {
		return nil, fail(call, err)
	}
	return r, nil
}

// describe fills in r.problem.
func (r *regression) describe(y []float64) (err error) {
	m := r.model
	r.problem = regress.Problem{
		Y: y, Weights: m.weights, Ridge: m.ridge,
		Logistic: r.has("Binomial"), Intercept: r.has("Intercept"), Standardize: r.has("Standardize"),
	}
	blocks, each := r.p, "column of X"
	if m.groups != nil {
		blocks, each = len(m.groups), "group"
	}
	switch {
	case len(y) != r.n:
		return fmt.Errorf("y has length %d, but X has %d rows", len(y), r.n)
	case m.warm != nil && len(m.warm) != r.p:
		return fmt.Errorf("option WarmStart: x has length %d, but X has %d columns", len(m.warm), r.p)
	case m.names != nil && len(m.names) != r.p:
		return fmt.Errorf("option FeatureNames: there are %d names, but X has %d columns", len(m.names), r.p)
	case m.weights != nil && len(m.weights) != blocks:
		return fmt.Errorf("option Weights: w has length %d; it must have length %d, one for each %s", len(m.weights), blocks, each)
	}
	r.model.names = slices.Clone(m.names)
	if err = checkVector("y", y); err == nil && r.problem.Logistic {
		r.problem.Y, err = signLabels(y, r.problem.Intercept)
	}
	if err == nil && m.groups != nil {
		err = r.partition(m.groups)
	}
	return err
}

// signLabels returns y as ±1.
func signLabels(y []float64, needBoth bool) ([]float64, error) {
	labels, negative := make([]float64, len(y)), -1
	for i, v := range y {
		switch {
		case v == 1:
			labels[i] = 1
		case v != 0 && v != -1:
			return nil, fmt.Errorf("y[%d] is %v; labels must be ±1, or 0 and 1", i, v)
		case negative >= 0 && y[negative] != v:
			return nil, fmt.Errorf("y[%d] is %v and y[%d] is %v; labels must be ±1, or 0 and 1", negative, y[negative], i, v)
		default:
			labels[i], negative = -1, i
		}
	}
	if needBoth && (negative < 0 || !slices.Contains(labels, 1)) {
		return nil, errors.New("y holds one class only, so the best intercept is infinite")
	}
	return labels, nil
}

// partition sets the problem's groups, with one more, of weight 0, for each
// column that is in none.
func (r *regression) partition(groups [][]int) error {
	owner := slices.Repeat([]int{-1}, r.p)
	for g, group := range groups {
		if len(group) == 0 {
			return fmt.Errorf("groups[%d] is empty", g)
		}
		for _, j := range group {
			if j < 0 || j >= r.p {
				return fmt.Errorf("groups[%d] holds %d, but X has columns 0 to %d", g, j, r.p-1)
			}
			if owner[j] >= 0 {
				return fmt.Errorf("column %d is in groups[%d] and again in groups[%d]; groups must not overlap", j, owner[j], g)
			}
			owner[j] = g
		}
	}
	weights := slices.Repeat([]float64{1}, len(groups))
	copy(weights, r.model.weights)
	groups = slices.Clip(groups)
	for j, g := range owner {
		if g < 0 {
			groups, weights = append(groups, []int{j}), append(weights, 0)
		}
	}
	r.problem.Groups, r.problem.Weights = groups, weights
	return nil
}

// start makes the first pass over X.
func (r *regression) start() (err error) {
	r.problem.X = r.x.view()
	if r.fit, err = regress.New(r.ctx, r.problem); err != nil {
		_, _, entry := checkMatrix("X", r.x.Matrix)
		return firstError(entry, err)
	}
	return nil
}

// solve fits at lambda, from warm or, if that is nil, from the last fit.
func (r *regression) solve(lambda float64, warm []float64) (*Result, error) {
	r.fit.SetLambda(lambda)
	if warm != nil {
		r.fit.SetPoint(warm)
	}
	name := lassoMethod
	if r.problem.Logistic {
		name = logisticMethod
	} else if r.problem.Groups != nil {
		name = groupMethod
	}
	var beta []float64
	var intercept float64
	steps := func(yield func(Step) bool) {
		k := 0
		for c := range r.fit.Steps(r.tol) {
			beta, intercept = r.fit.Point()
			s := newStep(k, beta, c.Objective)
			s.Gap, s.Residual = c.Gap, c.Relative
			if !finite(intercept) && finite(c.Objective) {
				s.Objective = math.NaN()
			}
			if !yield(s) {
				return
			}
			k++
		}
	}
	return solve(&method{config: r.config, steps: steps, keep: func(fit *Result) {
		fit.Method, fit.Lambda, fit.Intercept, fit.Names = name, lambda, intercept, r.model.names
	}}, nil)
}
