package regress

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/optkit-go/lab/optkit/internal/vec"
)

// LambdaMax moves to the solution for λ = +Inf, and returns the least λ that has
// the same solution.
func (f *Fit) LambdaMax() (lambda float64, err error) {
	f.SetLambda(math.Inf(1))
	found := false
	for c := range f.Steps(1e-20) {
		found = c.Residual <= 1e-10
		if c.Residual <= 1e-20 || f.ctx.Err() != nil {
			break
		}
	}
	if !found && f.ctx.Err() == nil {
		return 0, errors.New("λmax is unknown, as the fit to the unpenalised features alone does not converge")
	}
	// A gradient that is all round-off asks for no penalty.
	noise := roundOff(f.n) * math.Sqrt(f.null)
	for k, w := range f.weight {
		if w > 0 && f.pull[k] > noise {
			lambda = max(lambda, f.pull[k]/w*f.unit)
		}
	}
	if !vec.Finite(lambda) {
		return 0, errors.New("λmax overflows: rescale X, y or the weights")
	}
	return lambda, nil
}

// Grid returns count values, evenly spaced in log λ, from LambdaMax down to depth
// times that. A count of 0 asks for 100, down to a thousandth, or a hundredth if X
// has no more rows than columns. If LambdaMax is 0, the one value is 0.
func (f *Fit) Grid(count int, depth float64) ([]float64, error) {
	top, err := f.LambdaMax()
	if err != nil || top == 0 {
		return []float64{0}, err
	}
	if count == 0 {
		if count, depth = 100, 1e-3; f.n <= f.p {
			depth = 1e-2
		}
	}
	lambdas := make([]float64, count)
	for k := range lambdas {
		lambdas[k] = top * math.Pow(depth, float64(k)/float64(count-1))
	}
	return lambdas, nil
}

// Order returns the indices of lambdas, and their values, in the order that is
// quickest to fit: from the largest λ down.
func Order(lambdas []float64) (order []int, falling []float64) {
	order = make([]int, len(lambdas))
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(lambdas[b], lambdas[a]) })
	return order, pick(lambdas, order)
}
