package pooled

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A certificate is in the scaled units.
type certificate struct {
	objective, gap float64
	intercept      float64 // the best for the other coefficients
}

// evaluate brings the blocks' shared rows to x, as a step of Consensus does.
func (q *Problem) evaluate(x []float64) {
	for _, b := range q.blocks {
		b.Value(x)
	}
}

// certify returns the pooled duality gap at x, where the shared rows must be.
//
// The dual point is −α times the slopes of the loss, with α the largest in
// [0, 1] that keeps every α|gⱼ| within its penalty, for the pooled gradient g.
// The gap is then a sum over rows, plus Σ (penaltyⱼ|xⱼ| + αgⱼxⱼ).
func (q *Problem) certify(x []float64) certificate {
	p := len(q.names)
	c := certificate{intercept: x[p]}
	if q.Intercept {
		c.intercept += q.bestShift() / q.one
	}
	clear(q.grad)
	for _, b := range q.blocks {
		b.mulT(b.product, b.shared.slope)
		floats.Add(q.grad[:p], b.product[:p])
		q.grad[p] += b.shared.value
	}
	q.sum(q.grad)

	alpha, penalty, inner := 1.0, 0.0, 0.0
	for j, g := range q.grad[:p] {
		if math.Abs(g) > q.penalty[j] {
			alpha = min(alpha, q.penalty[j]/math.Abs(g))
		}
		penalty += q.penalty[j] * math.Abs(x[j])
		inner += g * x[j]
	}
	rows := []float64{0}
	for _, b := range q.blocks {
		rows[0] += b.loss.gap(alpha, b.shared.slope, b.y, b.shared.z)
	}
	c.objective = q.grad[p] + penalty
	c.gap = min(max(q.sum(rows)[0]+penalty+alpha*inner, 0), c.objective)
	return c
}

// bestShift adds to every score the constant that makes the slopes sum to zero,
// as those of a dual point must, and returns it. It is Newton's method, kept
// inside a bracket.
func (q *Problem) bestShift() (shift float64) {
	lo, hi := math.Inf(-1), math.Inf(1)
	for range 200 {
		sums := make([]float64, 3)
		for _, b := range q.blocks {
			sums[0] += floats.Sum(b.shared.slope)
			sums[1] += floats.Sum(b.shared.curve)
			sums[2] += floats.Norm(b.shared.slope, 1)
		}
		q.sum(sums)
		slope, curve, size := sums[0], sums[1], sums[2]
		if !(math.Abs(slope) > 1e-13*size) {
			break
		}
		if slope > 0 {
			hi = shift
		} else {
			lo = shift
		}
		reach := 4 + math.Abs(shift)
		next := shift - min(max(slope/curve, -reach), reach)
		if !(lo < next && next < hi) {
			next = (lo + hi) / 2
		}
		if math.IsInf(next, 0) {
			break // the step was lost in round-off
		}
		for _, b := range q.blocks {
			floats.AddConst(next-shift, b.shared.z)
			b.eval(&b.shared)
		}
		step := math.Abs(next - shift)
		if shift = next; !q.Logistic || step < 1e-8 {
			break // the next step would be about the square of this one
		}
	}
	return shift
}
