package optkit

import (
	"errors"

	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/internal/isnil"
)

// A Func is a convex function of a vector. Value is +Inf outside its domain.
type Func interface {
	Value(x []float64) float64
}

// A Smooth is a differentiable convex function. Grad writes ∇g(x) to dst.
type Smooth interface {
	Func
	Grad(dst, x []float64)
}

// A Proximal is a convex function h with a computable proximal operator.
// Prox writes argmin_z ‖z−v‖²/(2t) + h(z) to dst, for t > 0. dst may be v.
type Proximal interface {
	Func
	Prox(dst, v []float64, t float64)
}

// A SmoothProximal serves as either half of a problem.
type SmoothProximal interface {
	Smooth
	Proximal
}

// validator is implemented by operators that have parameters or a fixed size.
type validator interface {
	validate(n int) error
}

// valueGrader is implemented by smooth functions whose value comes cheaply
// with the gradient.
type valueGrader interface {
	valueGrad(dst, x []float64) float64
}

// quadraticForm is implemented by functions ½xᵀPx + qᵀx + constant.
// The caller owns what form returns.
type quadraticForm interface {
	form(n int) (P *mat.SymDense, q []float64)
}

// Validate reports why f cannot act on vectors of length n: a parameter out of
// range, a NaN in its data, or another size. Constructors return no error, so
// that they nest; every solver calls Validate and returns what it finds, and
// calling an invalid operator's methods directly panics with the same error.
func Validate(f Func, n int) error {
	if isnil.Value(f) {
		return errors.New("function is nil")
	}
	if v, ok := f.(validator); ok {
		return v.validate(n)
	}
	return nil
}

// valueGrad writes ∇g(x) to dst and returns g(x).
func valueGrad(g Smooth, dst, x []float64) float64 {
	if vg, ok := g.(valueGrader); ok {
		return vg.valueGrad(dst, x)
	}
	g.Grad(dst, x)
	return g.Value(x)
}

// Must returns v, or panics if err is not nil. It keeps notebook cells short:
//
//	fit := optkit.Must(optkit.Lasso(X, y, 10))
func Must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}
