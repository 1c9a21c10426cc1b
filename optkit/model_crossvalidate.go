package optkit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/optkit/internal/regress"
	"github.com/optkit-go/lab/optkit/internal/valid"
)

// A CrossValidation is the error on held-out rows along a path, and the two
// usual choices of λ.
type CrossValidation struct {
	Lambdas []float64
	Mean    []float64 // the mean loss of a held-out row, at each λ
	StdErr  []float64 // its standard error, from the spread between folds
	Path    []*Result // the fit to all the rows, at each λ

	// Best indexes the λ of least Mean. OneSE indexes the largest λ whose Mean
	// is within one standard error of that: a simpler model that the data cannot
	// tell from the best.
	Best, OneSE int

	// Ridge is the μ of all the above. With RidgeGrid it is the one of Ridges whose
	// RidgeMean, the least Mean along its path, is least.
	Ridge             float64
	Ridges, RidgeMean []float64

	Folds  int
	Loss   string // "mean squared error" or "mean log loss"
	Status Status // Converged if every fit did; otherwise that of one that did not
}

// CrossValidate fits LassoPath to all the rows, and again with each fold held
// out, to estimate the error of prediction at each λ. cv.Path[cv.OneSE] is then
// the usual model to keep.
//
// It takes the options of LassoPath, and Folds (10 by default, or one a row if
// there are fewer), FoldIDs, Seed and RidgeGrid. With Binomial, random folds keep
// the proportion of each class. A fold is centred and standardised by its own
// training rows, and its penalty is scaled to weigh the same per row. Record,
// Metric and Watch see only the paths on all the rows.
//
// If it is cancelled, Mean and StdErr come from the folds that had finished, and
// are NaN where those are too few.
func CrossValidate(X mat.Matrix, y, lambdas []float64, opts ...Option) (*CrossValidation, error) {
	r, err := newRegression("CrossValidate", X, y, opts, "Binomial", "Groups", "LambdaGrid", "RidgeGrid", "Folds", "FoldIDs", "Seed")
	if err != nil {
		return nil, err
	}
	if lambdas, err = r.grid(lambdas); err != nil {
		return nil, valid.Fail(r.call, err)
	}
	if r.model.ridges == nil {
		return r.validate(lambdas)
	}
	var best *CrossValidation
	problem, all := r.fit.Problem, Converged
	means := slices.Repeat([]float64{math.NaN()}, len(r.model.ridges))
	for k := 0; k < len(means) && all != Canceled; k++ {
		problem.Ridge = r.model.ridges[k]
		if err := r.pose(problem); err != nil {
			return nil, err
		}
		cv, err := r.validate(lambdas)
		if err != nil {
			return nil, err
		}
		if all = all.and(cv.Status); best == nil || cv.Status != Canceled {
			if means[k] = cv.Mean[cv.Best]; best == nil || means[k] < best.Mean[best.Best] {
				best = cv
			}
		}
	}
	best.Ridges, best.RidgeMean, best.Status = r.model.ridges, means, all
	return best, nil
}

// pose turns to another problem, on data that have been checked.
func (r *regression) pose(problem regress.Problem) (err error) {
	r.fit = nil // so that two are never held at once
	if r.fit, err = regress.New(r.ctx, problem); err != nil {
		return valid.Fail(r.call, err)
	}
	return nil
}

// validate cross-validates the current problem, and lets go of it.
func (r *regression) validate(lambdas []float64) (*CrossValidation, error) {
	problem := r.fit.Problem
	v, err := regress.NewValidation(problem, lambdas, r.model.folds, r.seed)
	if err != nil {
		return nil, valid.Fail(r.call, err)
	}
	cv := &CrossValidation{Lambdas: lambdas, Ridge: problem.Ridge, Folds: v.Folds(), Loss: "mean squared error", Status: Converged}
	if problem.Logistic {
		cv.Loss = "mean log loss"
	}
	if cv.Path, err = r.path(lambdas); err != nil {
		return nil, err
	}
	for _, fit := range cv.Path {
		cv.Status = cv.Status.and(fit.Status)
	}
	if cv.Status != Canceled {
		statuses, errs := make([]Status, cv.Folds), make([]error, cv.Folds)
		r.fit = nil
		v.Run(func(k int, fold *regress.Fold) bool {
			statuses[k], errs[k] = r.score(fold)
			return errs[k] == nil && statuses[k] != Canceled
		})
		if err := cmp.Or(errs...); err != nil {
			return nil, err
		}
		for _, status := range statuses {
			cv.Status = cv.Status.and(cmp.Or(status, Canceled))
		}
	}
	cv.Mean, cv.StdErr = v.Summary()
	cv.Best, cv.OneSE = regress.Choose(lambdas, cv.Mean, cv.StdErr)
	return cv, nil
}

// score fits a fold's path, unobserved, and scores each fit on the held-out rows.
func (r regression) score(fold *regress.Fold) (Status, error) {
	quiet := *r.config
	quiet.trace, quiet.metrics, quiet.watchers, r.config = nil, nil, nil, &quiet
	if err := r.pose(fold.Training); err != nil {
		return NotRun, err
	}
	var memory []float64
	status := Converged
	err := r.walk(fold.Lambdas, func() []float64 { return memory }, func(k int, fit *Result) {
		status, memory = status.and(fit.Status), fit.X
		fold.Score(k, fit.X, fit.Intercept)
	})
	return status, err
}

// and returns the status of many fits, given that of the next.
func (s Status) and(next Status) Status {
	if s == Converged || next == Canceled {
		return next
	}
	return s
}

// Converged reports whether every fit, on every fold, met its tolerance.
func (cv CrossValidation) Converged() bool { return cv.Status == Converged }

// String shows the two choices of λ, and says if the least error is at an end of
// the grid, where a better λ may lie beyond.
func (cv CrossValidation) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "CrossValidate: %v, %d folds, %d values of λ", cv.Status, cv.Folds, len(cv.Lambdas))
	if cv.check() != nil {
		return b.String()
	}
	fmt.Fprintf(&b, "\n%-20s %11s %8s  %s", "", "λ", "nonzero", cv.Loss)
	for i, k := range []int{cv.Best, cv.OneSE} {
		nonzero := floats.Count(func(v float64) bool { return v != 0 }, cv.Path[k].X)
		label := []string{"least error", "one standard error"}[i]
		fmt.Fprintf(&b, "\n  %-18s %11.5g %8d  %.5g ± %.3g", label, cv.Lambdas[k], nonzero, cv.Mean[k], cv.StdErr[k])
	}
	if len(cv.Ridges) > 0 {
		fmt.Fprintf(&b, "\nThe ridge term is μ = %.5g, the best of %d values.", cv.Ridge, len(cv.Ridges))
	}
	if math.IsNaN(cv.Mean[cv.Best]) {
		return b.String()
	}
	switch gridEnd(cv.Lambdas, cv.Lambdas[cv.Best]) {
	case "smallest":
		fmt.Fprintf(&b, "\nThe least error is at the smallest λ of the grid. Try smaller values, as with nil lambdas and LambdaGrid(%d, %.0e).",
			max(100, 2*len(cv.Lambdas)), min(1e-6, 1e-3*cv.Lambdas[cv.Best]/slices.Max(cv.Lambdas)))
	case "largest":
		b.WriteString("\nThe least error is at the largest λ of the grid. If that is LambdaMax, where the default grid and " +
			"LambdaGrid start, the penalised features do not help; if not, try larger values.")
	}
	if end := gridEnd(cv.Ridges, cv.Ridge); end != "" {
		fmt.Fprintf(&b, "\nThe least error is at the %s μ of the grid. Try values beyond it in RidgeGrid.", end)
	}
	return b.String()
}

// gridEnd names the end of the grid at which v lies, if there are values beyond it.
func gridEnd(grid []float64, v float64) string {
	switch {
	case len(grid) == 0 || slices.Min(grid) == slices.Max(grid) || v == 0:
		return ""
	case v == slices.Min(grid):
		return "smallest"
	case v == slices.Max(grid):
		return "largest"
	}
	return ""
}

// check reports whether the fields fit together.
func (cv CrossValidation) check() error {
	m := len(cv.Lambdas)
	if len(cv.Mean) != m || len(cv.StdErr) != m || len(cv.Path) != m || slices.Contains(cv.Path, nil) {
		return errors.New("there must be one mean, standard error and fit for each λ")
	}
	if len(cv.RidgeMean) != len(cv.Ridges) {
		return errors.New("there must be one mean for each μ")
	}
	if min(cv.Best, cv.OneSE) < 0 || max(cv.Best, cv.OneSE) >= m {
		return errors.New("a chosen λ is not on the path")
	}
	return nil
}
