package optkit

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Sum returns x ↦ Σ fₖ(x), whose subgradient is the sum of theirs. Each fₖ needs
// a Subgrad or a Grad method. If all are Smooth so is the sum, and
// Sum(f, g).(Smooth) succeeds. A sum has no prox: that is what ADMM is for.
func Sum(fs ...Func) Subdifferentiable {
	if len(fs) == 0 {
		return invalid[Subdifferentiable]("Sum", errors.New("there are no terms"))
	}
	terms := make([]*operator, len(fs))
	smooth, quadratic := true, true
	for k, f := range fs {
		in, out := derive("Sum", f)
		_, err := subgradOf(f)
		if err := firstError(out.err, err); err != nil {
			return invalid[Subdifferentiable]("Sum", fmt.Errorf("term %d: %w", k, err))
		}
		terms[k], smooth, quadratic = in, smooth && in.grad != nil, quadratic && in.quadratic != nil
	}
	// addSlopes sums the terms' slopes into dst, and if asked their values.
	addSlopes := func(dst, x []float64, withValue bool) (value float64) {
		w := borrow(2 * len(x))
		defer w.release()
		total, one := w.x[:len(x)], w.x[len(x):]
		clear(total)
		for _, term := range terms {
			if withValue {
				value += term.both(one, x)
			} else {
				term.subgrad(one, x)
			}
			floats.Add(total, one)
		}
		copy(dst, total)
		return value
	}
	o := &operator{
		name: "Sum",
		check: func(n int) error {
			for k, term := range terms {
				if err := term.validate(n); err != nil {
					return fmt.Errorf("term %d: %w", k, err)
				}
			}
			return nil
		},
		value: func(x []float64) (sum float64) {
			for _, term := range terms {
				sum += term.value(x)
			}
			return sum
		},
		subgrad:   func(dst, x []float64) { addSlopes(dst, x, false) },
		lipschitz: joinLipschitz(terms, func(a, b float64) float64 { return a + b }),
	}
	if smooth {
		o.grad = o.subgrad
		o.both = func(dst, x []float64) float64 { return addSlopes(dst, x, true) }
	}
	if quadratic {
		o.quadratic = func(n int) (*mat.SymDense, []float64) {
			P, q := terms[0].quadratic(n)
			for _, term := range terms[1:] {
				Pk, qk := term.quadratic(n)
				P.AddSym(P, Pk)
				floats.Add(q, qk)
			}
			return P, q
		}
	}
	return build[Subdifferentiable](o)
}
