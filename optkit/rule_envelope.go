package optkit

import "gonum.org/v1/gonum/floats"

// Envelope returns the Moreau envelope, a smooth function with the minimisers
// of h. For μ > 0 and p = prox_{μ,h}(x),
//
//	f(x) = h(p) + ‖x − p‖²/(2μ),  ∇f(x) = (x − p)/μ,
//	prox_t(v) = (μv + t·prox_{μ+t,h}(v))/(μ + t).
//
// The envelope of [L1] is a Huber loss, and that of a set is dist²/(2μ).
func Envelope(h Proximal, mu float64) SmoothProximal {
	in, out := derive("Envelope", h, checkPositive("mu", mu))
	if out.err != nil {
		return invalid[SmoothProximal](out.name, out.err)
	}
	// x − p cancels far from the origin. A norm has an exact way round that:
	// ∇f(x) = prox_{1/μ,h*}(x/μ).
	var dual *operator
	if in.conjugate != nil && in.subgrad != nil {
		dual = formulasOf(in.conjugate())
	}
	evaluate := func(grad, x []float64) float64 {
		p := borrow(len(x))
		defer p.release()
		in.prox(p.x, x, mu)
		value := in.value(p.x) + halfSquare(1/mu, floats.Distance(x, p.x, 2))
		switch {
		case grad == nil:
		case dual != nil:
			dual.prox(grad, floats.ScaleTo(grad, 1/mu, x), usableStep(1/mu))
		default:
			floats.Scale(1/mu, floats.SubTo(grad, x, p.x))
		}
		return value
	}
	out.value = func(x []float64) float64 { return evaluate(nil, x) }
	out.both = evaluate
	out.prox = func(dst, v []float64, t float64) {
		p := borrow(len(v))
		defer p.release()
		in.prox(p.x, v, usableStep(mu+t))
		blend(dst, v, p.x, 1/(1+t/mu), 1/(1+mu/t))
	}
	out.lipschitz = func() float64 { return 1 / mu }
	return build[SmoothProximal](out)
}

// blend writes a·u + b·v to dst, where a + b = 1. Entries that agree are kept
// exactly.
func blend(dst, u, v []float64, a, b float64) {
	for i, ui := range u {
		if dst[i] = ui; ui != v[i] {
			dst[i] = a*ui + b*v[i]
		}
	}
}
