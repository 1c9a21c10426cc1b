// Package splitting speeds up the Douglas-Rachford form of ADMM,
//
//	x = prox_{f/ρ}(v),  z = prox_{g/ρ}(2x − v),  v⁺ = v + z − x,
//
// by Anderson extrapolation and by adapting ρ. The caller evaluates the two
// proximal operators; ρ(v − x) is the dual variable.
package splitting

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// An Iteration holds the state between steps.
type Iteration struct {
	V      []float64
	Rho    float64
	MaxRho float64 // the caller may change it at any time

	anderson     anderson
	primal, dual []float64 // as they were when ρ was last reviewed
	steps        int
	review       int // the step of the next review
}

// New starts from v, which it keeps and updates.
func New(v []float64, rho float64) *Iteration {
	n := len(v)
	return &Iteration{V: v, Rho: rho, MaxRho: 1e20 * rho, anderson: newAnderson(n), primal: make([]float64, n), dual: make([]float64, n), review: firstReview}
}

const (
	firstReview = 2
	leastWait   = 10  // steps between reviews
	leastChange = 1.5 // a smaller change of ρ is not worth the extrapolation's history
)

// Advance updates V, and perhaps Rho, given the x and z that came from them.
func (it *Iteration) Advance(x, z []float64) {
	if it.steps++; it.steps >= it.review && !it.anderson.doubtful(x, z) && it.rebalance(x) {
		it.anderson.reset()
		return
	}
	it.anderson.advance(it.V, x, z)
}

// rebalance moves ρ toward the ratio of the distances that the dual and primal
// variables have gone since the last review, which weighs the two equally in v
// (Applegate and others 2021). Reviews grow rarer, so that ρ settles.
func (it *Iteration) rebalance(x []float64) (changed bool) {
	primal, dual := 0.0, 0.0
	for i, v := range it.V {
		w := it.Rho * (v - x[i])
		dx, dw := x[i]-it.primal[i], w-it.dual[i]
		primal, dual = primal+dx*dx, dual+dw*dw
		it.primal[i], it.dual[i] = x[i], w
	}
	first := it.review == firstReview
	it.review = it.steps + max(leastWait, 3*it.steps/10)
	factor := math.Sqrt(math.Sqrt(dual/primal) / it.Rho) // NaN if neither moved
	factor = min(max(factor, 0.1), 10, it.MaxRho/it.Rho)
	if first || !(factor > leastChange || factor < 1/leastChange) {
		return false
	}
	it.Rho *= factor
	floats.AddScaledTo(it.V, x, 1/it.Rho, it.dual)
	return true
}
