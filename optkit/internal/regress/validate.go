package regress

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/optkit-go/lab/optkit/internal/kernel"
)

// deal returns a fold for each row: k random ones of near-equal size, which keep
// the proportion of each class. For k = 0 there are 10, or one a row.
func (p Problem) deal(k int, seed uint64) (ids []int, err error) {
	n := len(p.Y)
	if k = cmp.Or(k, max(2, min(10, n))); k > n {
		return nil, fmt.Errorf("%d folds need %d rows, but X has %d", k, k, n)
	}
	order := rand.New(rand.NewPCG(seed, 0x666f6c6473)).Perm(n)
	if p.Logistic {
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(p.Y[a], p.Y[b]) })
	}
	ids = make([]int, n)
	for turn, i := range order {
		ids[i] = turn % k
	}
	return ids, nil
}

// A Validation measures the loss on held-out rows at each of some values of λ.
type Validation struct {
	problem Problem
	lambdas []float64
	held    [][]int // the rows of each fold, ascending
	done    []*Fold
}

// NewValidation holds out together the rows that share an id. Without ids it deals
// so many folds.
func NewValidation(p Problem, lambdas []float64, folds int, seed uint64) (v *Validation, err error) {
	ids := p.FoldIDs
	if ids == nil {
		if ids, err = p.deal(folds, seed); err != nil {
			return nil, err
		}
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(ids)))
	if len(distinct) < 2 {
		return nil, errors.New("every row has the same id; there must be at least 2 folds")
	}
	v = &Validation{problem: p, lambdas: lambdas, held: make([][]int, len(distinct))}
	for i, id := range ids {
		k, _ := slices.BinarySearch(distinct, id)
		v.held[k] = append(v.held[k], i)
	}
	for k := range v.held {
		if p.Logistic && p.Intercept && oneClass(pick(p.Y, v.others(k))) {
			return nil, fmt.Errorf("fold %d holds every row of one class, which leaves none to train on", distinct[k])
		}
	}
	return v, nil
}

// Folds returns the number of folds.
func (v *Validation) Folds() int { return len(v.held) }

// A Fold is the problem without some of its rows, and those rows.
type Fold struct {
	Training Problem
	Lambdas  []float64 // scaled to weigh the same per row as in the whole problem

	test   Problem
	size   float64 // the total weight of test
	losses []float64
}

// Run calls fit on each Fold, which is valid during that call, and counts it if fit
// reports that it has every score. A fit that has not ends the run. Small folds run
// side by side, as many as there are cores and as take 64 MB between them.
func (v *Validation) Run(fit func(k int, f *Fold) bool) {
	v.done = make([]*Fold, len(v.held))
	var next atomic.Int64
	kernel.For(max(1, min(runtime.GOMAXPROCS(0), len(v.held), 1<<23/footprint(v.problem.X))), func(int) {
		var store foldStore
		for k := int(next.Add(1) - 1); k < len(v.held); k = int(next.Add(1) - 1) {
			f := v.fold(k, &store)
			if !fit(k, f) {
				return
			}
			v.done[k] = &Fold{size: f.size, losses: f.losses}
		}
	})
	v.done = slices.DeleteFunc(v.done, func(f *Fold) bool { return f == nil })
}

// A foldStore is the memory for the parts of a dense X.
type foldStore struct {
	training, test rowStore
	columns        []float64 // of the test rows
}

// fold returns fold k.
func (v *Validation) fold(k int, store *foldStore) *Fold {
	p, held := v.problem, v.held[k]
	f := &Fold{
		Training: p.subset(v.others(k), &store.training), Lambdas: slices.Clone(v.lambdas),
		test: p.subset(held, &store.test), losses: make([]float64, len(v.lambdas)),
	}
	f.size = f.test.mass()
	if l := f.test.X.layout(); l.dense() { // a score reads a few whole columns
		n, p := f.test.X.Dims()
		store.columns = resize(store.columns, n*p)
		kernel.Transpose(n, p, l.data, l.down, store.columns, n)
		f.test.X = byColumns(n, p, store.columns, n)
	}
	// The loss shrinks with the share of the rows, and the norm of a column,
	// which Standardize puts in the penalty, with its square root.
	share := f.Training.mass() / p.mass()
	if p.Standardize {
		floats.Scale(math.Sqrt(share), f.Lambdas)
	} else {
		floats.Scale(share, f.Lambdas)
		f.Training.Ridge *= share
	}
	return f
}

// Score records the mean squared error, or log loss, of the fit at Lambdas[k].
func (f *Fold) Score(k int, beta []float64, intercept float64) {
	z := Scores(f.test.X, beta, intercept)
	if f.losses[k] = f.test.newLoss(f.test.Y, f.test.RowWeights).eval(z, z) / f.size; !f.test.Logistic {
		f.losses[k] *= 2
	}
}

// Summary returns the mean loss at each λ, with each fold weighted by its size,
// and its standard error. They are NaN where the folds are too few.
func (v *Validation) Summary() (mean, stdErr []float64) {
	mean = slices.Repeat([]float64{math.NaN()}, len(v.lambdas))
	stdErr = slices.Clone(mean)
	rows, deviations := 0.0, make([]float64, len(v.done))
	for _, f := range v.done {
		rows += f.size
	}
	for k := 0; k < len(mean) && len(v.done) > 0; k++ {
		mean[k] = 0
		for _, f := range v.done {
			mean[k] += f.size / rows * f.losses[k]
		}
		for i, f := range v.done {
			deviations[i] = math.Sqrt(f.size/rows) * (f.losses[k] - mean[k])
		}
		if len(v.done) > 1 {
			stdErr[k] = floats.Norm(deviations, 2) / math.Sqrt(float64(len(v.done)-1))
		}
	}
	return mean, stdErr
}

// Choose returns the index of the least mean, and that of the largest λ whose
// mean is within one standard error of it. The larger λ wins a tie.
func Choose(lambdas, mean, stdErr []float64) (best, oneSE int) {
	best = floats.MaxIdx(lambdas)
	for k, m := range mean {
		if m < mean[best] || m == mean[best] && lambdas[k] > lambdas[best] {
			best = k
		}
	}
	oneSE = best
	for k, m := range mean {
		if m <= mean[best]+stdErr[best] && lambdas[k] > lambdas[oneSE] {
			oneSE = k
		}
	}
	return best, oneSE
}

// subset returns the problem on the given rows; see copyRows.
func (p Problem) subset(rows []int, store *rowStore) Problem {
	p.X, p.Y = copyRows(p.X, rows, store), pick(p.Y, rows)
	p.RowWeights, p.FoldIDs = pick(p.RowWeights, rows), pick(p.FoldIDs, rows)
	return p
}

// others returns the rows outside fold k. Those of a dense X come fold by fold, so that
// most have the same place for the next k.
func (v *Validation) others(k int) []int {
	rows := slices.Concat(slices.Concat(v.held[:k], v.held[k+1:])...)
	if !v.problem.X.layout().dense() {
		slices.Sort(rows)
	}
	return rows
}

// pick returns the given rows of y, or nil if it is.
func pick[T any](y []T, rows []int) []T {
	if y == nil {
		return nil
	}
	part := make([]T, len(rows))
	for k, i := range rows {
		part[k] = y[i]
	}
	return part
}
