package optkit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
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

	Folds  int
	Loss   string // "mean squared error" or "mean log loss"
	Status Status // Converged if every fit did; otherwise that of one that did not
}

// CrossValidate fits LassoPath to all the rows, and again with each fold held
// out, to estimate the error of prediction at each λ. cv.Path[cv.OneSE] is then
// the usual model to keep.
//
// It takes the options of LassoPath, and Folds (10 by default, or one a row if
// there are fewer), FoldIDs and Seed. With Binomial, random folds keep the
// proportion of each class. A fold is centred and standardised by its own
// training rows, and its penalty is scaled to weigh the same per row. Record,
// Metric and Watch see only the path on all the rows.
//
// If it is cancelled, Mean and StdErr come from the folds that had finished, and
// are NaN where those are too few.
func CrossValidate(X mat.Matrix, y, lambdas []float64, opts ...Option) (*CrossValidation, error) {
	r, err := newRegression("CrossValidate", X, y, opts, "Binomial", "Groups", "Folds", "FoldIDs", "Seed")
	if err != nil {
		return nil, err
	}
	folds, err := r.folds()
	if err == nil {
		lambdas, err = r.grid(lambdas)
	}
	if err != nil {
		return nil, fail(r.call, err)
	}
	cv := &CrossValidation{Lambdas: lambdas, Folds: len(folds), Loss: "mean squared error", Status: Converged}
	if r.problem.Logistic {
		cv.Loss = "mean log loss"
	}
	if cv.Path, err = r.path(lambdas); err != nil {
		return nil, err
	}
	for _, fit := range cv.Path {
		cv.note(fit.Status)
	}
	r.fit = nil

	var losses [][]float64
	var sizes, training, testing []float64
	for _, held := range folds {
		if r.ctx.Err() != nil {
			cv.note(Canceled)
			break
		}
		loss, err := r.holdOut(held, cv, &training, &testing)
		if err != nil {
			return nil, err
		}
		if cv.Status != Canceled {
			losses, sizes = append(losses, loss), append(sizes, float64(len(held)))
		}
	}
	cv.summarize(losses, sizes)
	return cv, nil
}

func (cv *CrossValidation) note(s Status) {
	if cv.Status == Converged || s == Canceled {
		cv.Status = s
	}
}

// folds returns the rows of each fold, ascending.
func (r *regression) folds() ([][]int, error) {
	ids, y := r.model.foldIDs, r.problem.Y
	if ids == nil {
		k := cmp.Or(r.model.folds, max(2, min(10, r.n)))
		if k > r.n {
			return nil, fmt.Errorf("%d folds need %d rows, but X has %d", k, k, r.n)
		}
		order := rand.New(rand.NewPCG(r.seed, 0x666f6c6473)).Perm(r.n)
		if r.problem.Logistic {
			slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(y[a], y[b]) })
		}
		ids = make([]int, r.n)
		for turn, i := range order {
			ids[i] = turn % k
		}
	}
	if len(ids) != r.n {
		return nil, fmt.Errorf("option FoldIDs: ids has length %d, but X has %d rows", len(ids), r.n)
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(ids)))
	if len(distinct) < 2 {
		return nil, errors.New("option FoldIDs: every row has the same id; there must be at least 2 folds")
	}
	folds := make([][]int, len(distinct))
	for i, id := range ids {
		k, _ := slices.BinarySearch(distinct, id)
		folds[k] = append(folds[k], i)
	}
	if r.problem.Logistic && r.problem.Intercept {
		all := floats.Sum(y)
		for k, held := range folds {
			if math.Abs(all-floats.Sum(pick(y, held))) == float64(r.n-len(held)) {
				return nil, fmt.Errorf("fold %d holds every row of one class, which leaves none to train on", distinct[k])
			}
		}
	}
	return folds, nil
}

func pick(y []float64, rows []int) []float64 {
	part := make([]float64, len(rows))
	for k, i := range rows {
		part[k] = y[i]
	}
	return part
}

// holdOut fits the path without the rows held, and returns their mean loss at
// each λ. training and testing are storage for the two parts of X.
func (r *regression) holdOut(held []int, cv *CrossValidation, training, testing *[]float64) ([]float64, error) {
	var kept []int
	for i := range r.n {
		if _, out := slices.BinarySearch(held, i); !out {
			kept = append(kept, i)
		}
	}
	quiet := *r.config
	quiet.trace, quiet.metrics, quiet.watchers = nil, nil, nil
	fold := &regression{config: &quiet, x: r.x.rows(kept, training), n: len(kept), p: r.p, problem: r.problem}
	fold.problem.Y = pick(r.problem.Y, kept)

	// The loss shrinks with the share of the rows, and the norm of a column,
	// which Standardize puts in the penalty, with its square root.
	share := float64(len(kept)) / float64(r.n)
	lambdas := slices.Clone(cv.Lambdas)
	if r.problem.Standardize {
		floats.Scale(math.Sqrt(share), lambdas)
	} else {
		floats.Scale(share, lambdas)
		fold.problem.Ridge *= share
	}
	if err := fold.start(); err != nil {
		return nil, fail(r.call, err)
	}
	test, y := r.x.rows(held, testing), pick(r.problem.Y, held)
	losses := make([]float64, len(lambdas))
	return losses, fold.walk(lambdas, func(k int, fit *Result) {
		cv.note(fit.Status)
		for i, z := range test.scores(fit.X, fit.Intercept) {
			loss := (y[i] - z) * (y[i] - z)
			if r.problem.Logistic {
				loss = max(0, -y[i]*z) + math.Log1p(math.Exp(-math.Abs(z)))
			}
			losses[k] += loss / float64(len(y))
		}
	})
}

// summarize pools the folds' losses, weighting each by its size, and chooses λ.
func (cv *CrossValidation) summarize(losses [][]float64, sizes []float64) {
	m, rows := len(cv.Lambdas), floats.Sum(sizes)
	cv.Mean, cv.StdErr = slices.Repeat([]float64{math.NaN()}, m), slices.Repeat([]float64{math.NaN()}, m)
	column := make([]float64, len(losses))
	for k := 0; k < m && len(losses) > 0; k++ {
		cv.Mean[k] = 0
		for f, loss := range losses {
			cv.Mean[k] += sizes[f] / rows * loss[k]
		}
		for f, loss := range losses {
			column[f] = math.Sqrt(sizes[f]/rows) * (loss[k] - cv.Mean[k])
		}
		if len(losses) > 1 {
			cv.StdErr[k] = floats.Norm(column, 2) / math.Sqrt(float64(len(losses)-1))
		}
	}
	cv.Best = floats.MaxIdx(cv.Lambdas)
	for k, mean := range cv.Mean {
		if best := cv.Mean[cv.Best]; mean < best || mean == best && cv.Lambdas[k] > cv.Lambdas[cv.Best] {
			cv.Best = k
		}
	}
	cv.OneSE = cv.Best
	for k, mean := range cv.Mean {
		if mean <= cv.Mean[cv.Best]+cv.StdErr[cv.Best] && cv.Lambdas[k] > cv.Lambdas[cv.OneSE] {
			cv.OneSE = k
		}
	}
}

// Converged reports whether every fit, on every fold, met its tolerance.
func (cv CrossValidation) Converged() bool { return cv.Status == Converged }

// String shows the two choices of λ.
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
	return b.String()
}

// check reports whether the fields fit together.
func (cv CrossValidation) check() error {
	m := len(cv.Lambdas)
	if len(cv.Mean) != m || len(cv.StdErr) != m || len(cv.Path) != m || slices.Contains(cv.Path, nil) {
		return errors.New("there must be one mean, standard error and fit for each λ")
	}
	if min(cv.Best, cv.OneSE) < 0 || max(cv.Best, cv.OneSE) >= m {
		return errors.New("a chosen λ is not on the path")
	}
	return nil
}
