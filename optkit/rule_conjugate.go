package optkit

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Conjugate returns the convex conjugate, with its prox from Moreau's identity:
//
//	h*(y) = sup_x yᵀx − h(x),  prox_{t,h*}(v) = v − t·prox_{1/t,h}(v/t).
//
// The conjugate of an ℓp norm is the ball of its dual norm, and the reverse;
// those are exact. Otherwise Value finds the supremum by the proximal point
// method, to about ten digits, with a few calls of h.Prox where it is finite
// and up to 80 where it is not.
func Conjugate(h Proximal) Proximal {
	in, out := derive("Conjugate", h)
	switch {
	case out.err != nil:
		return invalid[Proximal](out.name, out.err)
	case in.conjugate != nil:
		return in.conjugate()
	}
	out.conjugate = func() Proximal { return h }
	out.value = func(y []float64) float64 { return supremum(in, y) }
	moreau := func(p []float64, t float64) {
		w := borrow(len(p))
		defer w.release()
		for i := range p {
			p[i] /= t
		}
		in.prox(w.x, p, usableStep(1/t))
		for i := range p {
			p[i] = t * (p[i] - w.x[i])
		}
	}
	out.prox = func(dst, v []float64, t float64) {
		before := norm(v)
		copy(dst, v)
		moreau(dst, t)
		// If the subtraction cancelled, its round-off may lie outside the domain.
		// A prox with a negligible step brings it back.
		for range maxRefinements {
			after := norm(dst)
			if t *= eps; !(after < before/64) || !(max(after, 1)/t < 1e290) {
				return
			}
			moreau(dst, t)
			before = after
		}
	}
	return build[Proximal](out)
}

// supremum returns sup_x yᵀx − h(x). It takes proximal point steps of growing
// size t. Each gives a lower bound, and shows that y − Δx/t is a subgradient of
// h: so the bound is tight once Δx/t is negligible, and if it never is then y
// lies outside the domain of h*.
func supremum(h *operator, y []float64) float64 {
	size := norm(y)
	if !finite(size) {
		return math.NaN()
	}
	w := borrow(2 * len(y))
	defer w.release()
	x, next := w.x[:len(y)], w.x[len(y):]
	clear(x)
	best, gain, largest := math.Inf(-1), 0.0, 0.0
	for t := 1.0; t == 1 || t*max(size, 1) < 1e300; t *= 1e4 {
		h.prox(next, floats.AddScaledTo(next, x, t, y), t)
		gain = 0
		if bound := floats.Dot(y, next) - h.value(next); bound > best {
			best, gain, largest = bound, bound-best, max(largest, math.Abs(bound))
		}
		// A step far shorter than x can vanish in round-off, and proves nothing.
		if size > 0 && t*size >= norm(x) && floats.Distance(next, x, 2) <= 1e-11*t*size {
			return best
		}
		x, next = next, x
	}
	if size == 0 && finite(best) && gain <= 1e-11*largest { // h*(0) = −inf h
		return best
	}
	return math.Inf(1)
}
