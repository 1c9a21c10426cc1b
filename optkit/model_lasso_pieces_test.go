package optkit_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/datasets"
	"github.com/optkit-go/lab/optkit"
)

// These tests are of paths that are followed piece by piece: least squares on a dense X.

// plainCase returns the lasso on X and y, with no options.
func plainCase(X *mat.Dense, y []float64) regressionCase {
	_, p := X.Dims()
	c := regressionCase{X: X, y: y, layout: "rows", weights: slices.Repeat([]float64{1}, p)}
	for j := range p {
		c.groups = append(c.groups, []int{j})
	}
	return c
}

// awkwardCase draws a wide or tall problem with repeated, opposite, dependent, constant,
// shifted and rescaled columns, or with entries so few in kind that knots coincide.
func awkwardCase(seed uint64) regressionCase {
	rng := rand.New(rand.NewPCG(seed, 11))
	chance := func(k int) bool { return rng.IntN(k) == 0 }
	n, p := 5+rng.IntN(40), 150+rng.IntN(200)
	if chance(2) {
		n, p = 100+rng.IntN(300), 1+rng.IntN(130)
	}
	d := datasets.SparseRegression(n, p, min(p, 12), 1-math.Pow(10, -3*rng.Float64()), 1+100*rng.Float64(), seed)
	c := plainCase(d.X, d.Y)
	c.intercept, c.standardize, c.layout = chance(2), chance(3), []string{"rows", "columns"}[rng.IntN(2)]
	if chance(4) {
		c.X.Apply(func(_, _ int, v float64) float64 { return math.Round(v / 2) }, c.X)
		for i, v := range c.y {
			c.y[i] = math.Copysign(1, v)
		}
	}
	for j := range p {
		column, other := mat.Col(nil, j, c.X), mat.Col(nil, rng.IntN(p), c.X)
		switch rng.IntN(40) {
		case 0:
			column = other
		case 1:
			floats.ScaleTo(column, -1, other)
		case 2:
			floats.Scale(0.5, floats.AddTo(column, other, mat.Col(nil, rng.IntN(p), c.X)))
		case 3:
			column = slices.Repeat([]float64{0.7 * float64(rng.IntN(2))}, n)
		case 4:
			floats.AddConst(5, column)
		case 5:
			floats.Scale(math.Pow(10, 3*rng.Float64()-2), column)
		case 6:
			c.weights[j] = 0.2 + 2*rng.Float64()
		}
		c.X.SetCol(j, column)
	}
	if floats.AddConst(rng.NormFloat64(), c.y); chance(4) {
		c.ridge = math.Pow(10, 4*rng.Float64()-3)
	}
	return c
}

// auditPath checks each fit's objective, optimality conditions and gap afresh.
func auditPath(t *testing.T, name string, c regressionCase, path []*optkit.Result, tol float64) {
	t.Helper()
	X, zero := c.matrix(), c.atZero()
	for k, fit := range path {
		gap := optkit.Must(optkit.LassoGap(X, c.y, fit.Lambda, fit.X, c.options()...))
		misstated := c.objective(fit.Lambda, fit.X, fit.Intercept) - fit.Objective
		if violation := c.violation(fit); !fit.Converged() || !(gap <= tol*zero) || !(gap <= fit.Gap+1e-12*zero) ||
			!(math.Abs(misstated) <= 1e-11*fit.Objective) || !(violation <= 2*math.Sqrt(tol)) {
			t.Fatalf("%s, %v, fit %d: %v; against the objective at zero, gap %.2g, recomputed %.2g, objective off by %.2g, violation %.2g",
				name, c, k, fit.Status, fit.Gap/zero, gap/zero, misstated/zero, violation)
		}
	}
}

func TestAwkwardPathsAreOptimal(t *testing.T) {
	for seed := range regressionSeeds() / 3 {
		c, tol := awkwardCase(seed), []float64{1e-5, 1e-8, 1e-11}[seed%3]
		grid := optkit.LambdaGrid([]int{8, 40}[seed%2], []float64{1e-1, 1e-2, 1e-3, 1e-4, 1e-5}[seed%5])
		auditPath(t, fmt.Sprint("seed ", seed), c, optkit.Must(optkit.LassoPath(c.matrix(), c.y, nil, c.options(grid, optkit.Tol(tol))...)), tol)
	}
}

// Descent would stop at the tolerance, and take more steps where the support grows fast.
func TestPathsOnRealDataAreExactInOneStepEach(t *testing.T) {
	digits, cancer, photo := datasets.Digits().X, datasets.BreastCancer(), datasets.Camera(256)
	cases := map[string]regressionCase{
		"a digit by others": plainCase(mat.DenseCopyOf(digits.Slice(1, 900, 0, 64).T()), digits.RawRowView(0)),
		"cancer":            plainCase(cancer.X, cancer.Y),
		"a photograph":      plainCase(mat.DenseCopyOf(photo.Slice(0, 256, 0, 255)), mat.Col(nil, 255, photo)),
	}
	if !testing.Short() {
		d := datasets.SparseRegression(4500, 240, 30, 0.9, 3, 1) // tall enough for a stream
		cases["tall"] = plainCase(d.X, d.Y)
	}
	for name, c := range cases {
		c.intercept, c.standardize = true, true
		path := optkit.Must(optkit.LassoPath(c.X, c.y, nil, c.options(optkit.LambdaGrid(50, 1e-2), optkit.Tol(1e-5))...))
		auditPath(t, name, c, path, 1e-10)
		if k := slices.IndexFunc(path, func(fit *optkit.Result) bool { return fit.Iterations > 1 }); k >= 0 {
			t.Errorf("%s: fit %d took %d steps", name, k, path[k].Iterations)
		}
	}
}

func TestPathTakesAnyValuesOfLambda(t *testing.T) {
	d := datasets.SparseRegression(40, 200, 8, 0.8, 3, 2)
	c := plainCase(d.X, d.Y)
	top := optkit.Must(optkit.LambdaMax(d.X, d.Y))
	lambdas := []float64{0.3, 1e200, 0, 2, 0.3, 1, 0.3, 0.29, 1e-6, 0.5, 3, 1e-3, 0.9, 0.301, 1e-7}
	floats.Scale(top, lambdas)
	for _, warm := range [][]float64{make([]float64, 200), datasets.GaussianVector(200, 1)} {
		path := optkit.Must(optkit.LassoPath(d.X, d.Y, lambdas, optkit.WarmStart(warm)))
		auditPath(t, "mixed", c, path[:2], 1e-8)
		auditPath(t, "mixed", c, path[3:], 1e-8)
		if zero := path[2]; !zero.Converged() || zero.Objective > 1e-20*c.atZero() {
			t.Errorf("at λ = 0: %v", zero)
		}
	}
}

func TestPathShowsEachStepWithItsOwnGap(t *testing.T) {
	d := datasets.SparseRegression(40, 200, 8, 0.8, 3, 2)
	var steps []optkit.Step
	path := optkit.Must(optkit.LassoPath(d.X, d.Y, nil, optkit.LambdaGrid(30, 1e-2), optkit.Watch(func(s optkit.Step) {
		s.X = slices.Clone(s.X)
		steps = append(steps, s)
	})))
	for _, fit := range path {
		for k, s := range steps[:fit.Iterations+1] {
			if gap := optkit.Must(optkit.LassoGap(d.X, d.Y, fit.Lambda, s.X)); s.K != k || math.Abs(gap-s.Gap) > 1e-10*path[0].Objective {
				t.Fatalf("λ = %v: step %d is numbered %d, with the gap %v for %v", fit.Lambda, k, s.K, s.Gap, gap)
			}
		}
		steps = steps[fit.Iterations+1:]
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stop := optkit.Watch(func(s optkit.Step) {
		if s.Objective < path[20].Objective*1.001 {
			cancel()
		}
	})
	for k, fit := range optkit.Must(optkit.LassoPath(d.X, d.Y, nil, optkit.LambdaGrid(30, 1e-2), optkit.Context(ctx), stop)) {
		gap := optkit.Must(optkit.LassoGap(d.X, d.Y, fit.Lambda, fit.X))
		if k != 20 && (fit.Status == optkit.Canceled) != (k > 20) || math.Abs(gap-fit.Gap) > 1e-10*path[0].Objective {
			t.Errorf("fit %d, whose gap is %v: %v", k, gap, fit)
		}
	}
}

func TestCrossValidationMatchesSeparateFitsOnAnyNumberOfCores(t *testing.T) {
	const n, p, folds = 50, 150, 5
	d := datasets.SparseRegression(n, p, 5, 0.8, 3, 4)
	ids := make([]int, n)
	for i := range ids {
		ids[i] = i * i % 7 % folds
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var runs []*optkit.CrossValidation
	for _, cores := range []int{1, 3} {
		runtime.GOMAXPROCS(cores)
		runs = append(runs, optkit.Must(optkit.CrossValidate(d.X, d.Y, nil, optkit.FoldIDs(ids), optkit.LambdaGrid(12, 0.03), optkit.Intercept())))
	}
	if !reflect.DeepEqual(runs[0], runs[1]) {
		t.Error("the result depends on the number of cores")
	}
	for k, lambda := range runs[0].Lambdas {
		squares := 0.0
		for fold := range folds {
			w := make([]float64, n)
			for i, id := range ids {
				if id != fold {
					w[i] = 1
				}
			}
			fit := optkit.Must(optkit.Lasso(d.X, d.Y, lambda*floats.Sum(w)/n, optkit.ObservationWeights(w), optkit.Intercept(), optkit.Tol(1e-13)))
			for i, z := range optkit.Must(fit.Predict(d.X)) {
				squares += (1 - w[i]) * (d.Y[i] - z) * (d.Y[i] - z)
			}
		}
		if got := runs[0].Mean[k]; math.Abs(got*n/squares-1) > 1e-6 {
			t.Errorf("λ = %v: the mean error is %v, not %v", lambda, got, squares/n)
		}
	}
}
