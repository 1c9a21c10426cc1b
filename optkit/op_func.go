package optkit

import "errors"

// A Subdifferentiable is a convex function with a computable subgradient.
// Subgrad writes one member of ∂f(x) to dst. Every operator in this package
// that is finite everywhere is one, whatever type its constructor returns.
type Subdifferentiable interface {
	Func
	Subgrad(dst, x []float64)
}

// A LinearOracle is the indicator of a set C over which a linear function can
// be minimised. MinimizeLinear writes argmin_{z∈C} cᵀz to dst.
type LinearOracle interface {
	Func
	MinimizeLinear(dst, c []float64)
}

// A BoundedSet is a set with both a projection and a linear oracle.
type BoundedSet interface {
	Proximal
	LinearOracle
}

// ValueFunc makes a Func of a Go function.
type ValueFunc func(x []float64) float64

// Value returns f(x).
func (f ValueFunc) Value(x []float64) float64 { return f(x) }

var errNilFormula = errors.New("a function is nil")

// SmoothFunc makes a Smooth of a value and a gradient, which writes to dst.
func SmoothFunc(value func(x []float64) float64, grad func(dst, x []float64)) Smooth {
	if value == nil || grad == nil {
		return invalid[Smooth]("SmoothFunc", errNilFormula)
	}
	return build[Smooth](&operator{name: "SmoothFunc", value: value, grad: unaliased(grad)})
}

// SubgradFunc makes a Subdifferentiable of a value and a subgradient, which
// writes to dst.
func SubgradFunc(value func(x []float64) float64, subgrad func(dst, x []float64)) Subdifferentiable {
	if value == nil || subgrad == nil {
		return invalid[Subdifferentiable]("SubgradFunc", errNilFormula)
	}
	return build[Subdifferentiable](&operator{name: "SubgradFunc", value: value, subgrad: unaliased(subgrad)})
}

// ProxFunc makes a Proximal of a value and a proximal operator, which writes
// to dst. prox need not allow for dst being v: it is then given a copy of v.
func ProxFunc(value func(x []float64) float64, prox func(dst, v []float64, t float64)) Proximal {
	if value == nil || prox == nil {
		return invalid[Proximal]("ProxFunc", errNilFormula)
	}
	return build[Proximal](&operator{name: "ProxFunc", value: value, prox: func(dst, v []float64, t float64) {
		unaliased(func(dst, v []float64) { prox(dst, v, t) })(dst, v)
	}})
}

// unaliased returns f, made safe to call with dst equal to x.
func unaliased(f func(dst, x []float64)) func(dst, x []float64) {
	return func(dst, x []float64) {
		if &dst[0] == &x[0] {
			w := borrowCopy(x)
			defer w.release()
			x = w.x
		}
		f(dst, x)
	}
}

// subgradOf returns f's Subgrad, or else its Grad.
func subgradOf(f Func) (func(dst, x []float64), error) {
	switch f := f.(type) {
	case nil:
		return nil, errors.New("function is nil")
	case Subdifferentiable:
		return f.Subgrad, nil
	case Smooth:
		return f.Grad, nil
	}
	return nil, errors.New("function has no Subgrad or Grad method; SubgradFunc adds one, and Distance gives one to a set")
}
