package optkit

import (
	"fmt"
	"math"
	"slices"
)

// Separable returns the sum of functions of consecutive blocks of x, where hs[k]
// takes the next sizes[k] entries:
//
//	h(x₁, …, xₘ) = Σ hₖ(xₖ),  prox_t(v)ₖ = prox_{t,hₖ}(vₖ).
//
// The result is also a Smooth, a Subdifferentiable or a BoundedSet if every
// part is.
func Separable(sizes []int, hs ...Proximal) Proximal {
	if len(hs) == 0 || len(sizes) != len(hs) {
		return invalid[Proximal]("Separable", fmt.Errorf("there are %d sizes and %d functions; each of one or more blocks needs both", len(sizes), len(hs)))
	}
	parts, starts := make([]*operator, len(hs)), make([]int, len(hs)+1)
	for k, h := range hs {
		parts[k], starts[k+1] = formulasOf(h), starts[k]+sizes[k]
		if sizes[k] <= 0 || starts[k+1] < 0 {
			return invalid[Proximal]("Separable", fmt.Errorf("sizes[%d] is %d; it must be positive, and the total must fit an int", k, sizes[k]))
		}
		if err := parts[k].validate(sizes[k]); err != nil {
			return invalid[Proximal]("Separable", fmt.Errorf("block %d: %w", k, err))
		}
	}
	block := func(x []float64, k int) []float64 { return x[starts[k]:starts[k+1]:starts[k+1]] }
	// blockwise joins one formula of every part, or is nil if a part lacks it.
	blockwise := func(formula func(*operator) func(dst, x []float64)) func(dst, x []float64) {
		if slices.ContainsFunc(parts, func(o *operator) bool { return formula(o) == nil }) {
			return nil
		}
		return func(dst, x []float64) {
			for k, part := range parts {
				formula(part)(block(dst, k), block(x, k))
			}
		}
	}
	return build[Proximal](&operator{
		name: "Separable",
		size: starts[len(hs)],
		value: func(x []float64) (sum float64) {
			for k, part := range parts {
				sum += part.value(block(x, k))
			}
			return sum
		},
		prox: func(dst, v []float64, t float64) {
			for k, part := range parts {
				part.prox(block(dst, k), block(v, k), t)
			}
		},
		grad:      blockwise(func(o *operator) func(dst, x []float64) { return o.grad }),
		subgrad:   blockwise(func(o *operator) func(dst, x []float64) { return o.subgrad }),
		oracle:    blockwise(func(o *operator) func(dst, x []float64) { return o.oracle }),
		lipschitz: joinLipschitz(parts, math.Max),
		conjugate: func() Proximal {
			conjugates, sizes := make([]Proximal, len(parts)), make([]int, len(parts))
			for k, part := range parts {
				conjugates[k], sizes[k] = Conjugate(proxOp{part, withProx{part}}), starts[k+1]-starts[k]
			}
			return Separable(sizes, conjugates...)
		},
	})
}

// joinLipschitz combines the constants of parts, or is nil if one is unknown.
func joinLipschitz(parts []*operator, join func(a, b float64) float64) func() float64 {
	if slices.ContainsFunc(parts, func(o *operator) bool { return o.lipschitz == nil }) {
		return nil
	}
	return func() (L float64) {
		for _, part := range parts {
			L = join(L, part.lipschitz())
		}
		return L
	}
}
