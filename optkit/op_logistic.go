package optkit

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"
)

// Logistic returns the loss
//
//	g(β) = Σ log(1 + exp(−yᵢxᵢᵀβ)),  ∇g(β) = −Σ yᵢxᵢ/(1 + exp(yᵢxᵢᵀβ)),
//
// where xᵢ is row i of X. The labels y are ±1, or else 0 and 1.
//
// X is not copied, and must not change while the loss is in use.
func Logistic(X mat.Matrix, y []float64) Smooth {
	signs, err := labelSigns("y", y)
	if err := firstError(checkSystem("X", X, "y", y), err); err != nil {
		return invalid[Smooth]("Logistic", err)
	}
	A := newLinearMap(X)
	evaluate := func(grad, beta []float64) (sum float64) {
		w := borrow(A.rows)
		defer w.release()
		A.apply(w.x, beta)
		for i, s := range signs {
			margin := s * w.x[i]
			e := math.Exp(-math.Abs(margin)) // never overflows
			sum += max(-margin, 0) + math.Log1p(e)
			if margin > 0 {
				w.x[i] = -s * e / (1 + e)
			} else {
				w.x[i] = -s / (1 + e)
			}
		}
		if grad != nil {
			A.applyT(grad, w.x)
		}
		return sum
	}
	return build[Smooth](&operator{
		name:      "Logistic",
		size:      A.cols,
		value:     func(beta []float64) float64 { return evaluate(nil, beta) },
		both:      evaluate,
		lipschitz: sync.OnceValue(func() float64 { return A.squaredNorm() / 4 }),
	})
}

// labelSigns returns labels that are ±1, or 0 and 1, as a new slice of ±1.
func labelSigns(name string, y []float64) ([]float64, error) {
	signs := slices.Clone(y)
	for i, v := range y {
		if v == 0 {
			signs[i] = -1
		} else if v != 1 && v != -1 {
			return nil, fmt.Errorf("%s[%d] is %v; labels must be ±1, or 0 and 1", name, i, v)
		}
	}
	if i, j := slices.Index(y, 0), slices.Index(y, -1); i >= 0 && j >= 0 {
		return nil, fmt.Errorf("%s[%d] is 0 but %s[%d] is -1; labels must be ±1, or 0 and 1", name, i, name, j)
	}
	return signs, checkVector(name, y)
}
