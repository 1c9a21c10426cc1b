package stopping

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/optkit-go/lab/optkit/internal/kernel"
	"github.com/optkit-go/lab/optkit/internal/operator"
	"github.com/optkit-go/lab/optkit/internal/vec"
)

// A Gradient is the stopping test of a method for g + h, where g is smooth.
type Gradient struct {
	g     operator.Smooth
	h     operator.Proximal // nil for 0
	start []float64
	gate  Gate
	scale float64 // ‖∇g(x0)‖, or the first ‖G‖ if that is 0
	seen  bool
}

// NewGradient returns the test for g + h, started from x0. A nil h is 0.
func NewGradient(g operator.Smooth, h operator.Proximal, x0 []float64, tol float64) *Gradient {
	return &Gradient{g: g, h: h, start: x0, gate: Gate{Tol: tol}}
}

// Residual judges the step d = −tG from y, where g has the gradient grad. Its rough
// measure is ‖G‖ relative to the size of ∇g. Only the exact prox can confirm it.
func (r *Gradient) Residual(y, grad, d []float64, t, objective float64) float64 {
	length, slope := vec.Norm(d), vec.Norm(grad)
	if !r.seen {
		r.seen, r.scale = true, cmp.Or(slope, length/t)
	}
	// At a warm start, ∇g(x0) is itself round-off.
	rough := vec.Ratio(length/t, max(r.scale, slope))
	if length <= 1e-12*vec.Norm(y) {
		rough = min(rough, vec.Ratio(length, 1e-4*vec.Norm(y)))
	}
	return r.gate.Residual(rough, func() float64 { return r.Exact(y, grad, t, objective) })
}

// Exact judges each entry of G at y. One that is small beside that entry of ∇g,
// which h then balances, or is lost in its round-off, has converged. The others
// must be small beside the terms that they are the sums of. That means little where
// g is nearly flat, so Newton's step for them must also be within √tol of each
// entry of y, and gain little beside the objective.
func (r *Gradient) Exact(y, grad []float64, t, objective float64) float64 {
	n, tol := len(y), r.gate.Tol
	gradient := func(dst, x []float64) { operator.Grad(r.g, dst, x) }
	terms := func(extent []float64) []float64 {
		const change = 1e-9
		return vec.Scaled(nil, 0.5/change, floors(gradient, n, y, extent, change))
	}
	stiffness := operator.Hint(operator.Of(r.g).Bend, n)
	if !slices.ContainsFunc(stiffness, known) { // coupled entries have terms in proportion to its root
		stiffness = operator.Squares(terms(y))(n)
	}
	stiffness = Complete(stiffness)
	stirred := stir(n, gradient)
	if r.h != nil {
		floats.Add(stirred, stir(n, proxAt(r.h, t)))
	}
	extent, origin := extents(y, r.start, stirred, stiffness, Whole(n))
	if r.h != nil && operator.Blurs(r.h) {
		floats.AddConst(1e-3*kernel.Largest(extent), extent)
	}
	size := terms(extent)
	slopes := make([]float64, n)
	for j := range slopes {
		slopes[j] = math.Abs(grad[j])
	}
	if r.h != nil && vec.Norm(slopes) == 0 && vec.Norm(size) == 0 { // g is flat here, so h alone decides
		return (&Proximal{H: r.h, Start: r.start, Unit: t, Gate: r.gate}).exact(y, t, r.h.Value(y))
	}
	G := r.mapping(y, grad, size, t)
	r.lend(G, slopes, size, y, extent, t)

	var own, loose, strict float64
	for j := range G {
		slope := slopes[j]
		entry := relative(G[j], slope, 8*rounding*size[j], tol)
		own, loose, strict = max(own, entry), max(loose, vec.Ratio(math.Abs(G[j]), leeway*max(slope, size[j]))), max(strict, relative(G[j], slope, slack(tol)*size[j], tol))
		if entry <= tol {
			G[j] = 0
		}
	}
	if own > tol && loose <= tol {
		far, gain := r.newton(y, grad, G, extent, size, stiffness)
		switch {
		case !vec.Finite(far): // g has no curvature to go by
			loose = strict
		case origin:
			loose = max(loose, far*far)
		default:
			here := r.value(y)
			if !vec.Finite(here) { // momentum has taken y outside the domain of h
				here = objective
			}
			loose = max(loose, far*far, min(worth(gain, here), strict))
		}
	}
	return max(min(own, loose), aboveOrigin(objective, r.value(make([]float64, n))))
}

func (r *Gradient) value(x []float64) float64 {
	if r.h == nil {
		return r.g.Value(x)
	}
	return r.g.Value(x) + r.h.Value(x)
}

// lend deals with the entries that g ignores, such as the missing entries of a matrix,
// to which it gives no scale. If h may couple them to the others, they take the
// typical scale of those. If not, G is cleared where h alone would leave them be.
func (r *Gradient) lend(G, slopes, size, y, extent []float64, t float64) {
	if r.h == nil {
		return
	}
	entrywise, end := operator.Of(r.h).Entrywise, make([]float64, len(y))
	if entrywise {
		operator.Prox(r.h, end, y, min(1e60*t, 1e300))
	}
	slope, terms := min(Typical(slopes), floats.Max(slopes)), min(Typical(size), floats.Max(size))
	for j := range G {
		switch {
		case slopes[j] != 0 || size[j] != 0:
		case !entrywise:
			slopes[j], size[j] = slope, terms
		case math.Abs(end[j]-y[j]) <= (leeway*r.gate.Tol+rounding)*extent[j]:
			G[j] = 0
		}
	}
}

// mapping returns G = (y − prox_t(y − t∇g))/t. The step size that suits the
// stiffest entry may be too short to move another at all, so it tries longer ones
// until each is seen to move or to stay, and keeps the largest G of each entry.
func (r *Gradient) mapping(y, grad, size []float64, t float64) []float64 {
	if r.h == nil {
		return slices.Clone(grad)
	}
	G, next := make([]float64, len(y)), make([]float64, len(y))
	for hidden, growth := true, 1e3; hidden && t < 1e280; t, growth = t*growth, growth*2 {
		operator.Prox(r.h, next, floats.AddScaledTo(next, y, -t, grad), t)
		hidden = false
		for j := range G {
			noise := rounding * math.Abs(y[j])
			if move := y[j] - next[j]; !(math.Abs(move)-noise <= t*math.Abs(G[j])) {
				G[j] = move / t
			}
			hidden = hidden || G[j] == 0 && noise > t*max(r.gate.Tol*math.Abs(grad[j]), 16*rounding*size[j])
		}
	}
	return G
}

// newton estimates the step H⁻¹G, for the Hessian H of g at y, by conjugate gradients
// with the stiffness as preconditioner. It returns the largest entry of the step
// relative to its extent, and the decrease in the objective. It overwrites G.
func (r *Gradient) newton(y, grad, G, extent, size, stiffness []float64) (far, gain float64) {
	work, units := vec.Make(4, len(y)), Units(stiffness)
	step, p, moved, Hp := work[0], work[1], work[2], work[3] // all but moved in those units
	reach := vec.Norm(floats.DivTo(moved, extent, units))
	noise := rounding * vec.Norm(floats.MulTo(moved, size, units))
	floats.Mul(G, units)
	for k, last := 0, 1.0; k < min(len(y)+2, 40) && (k == 0 || vec.Norm(G) > noise); k++ {
		length := vec.Norm(G)
		floats.AddScaledTo(p, G, (length/last)*(length/last), p)
		last = length
		u := vec.Scaled(nil, 1/vec.Norm(p), p)
		bend := math.NaN()
		for delta := 1e-4 * reach; math.IsNaN(bend) && delta > 1e-13*reach; delta /= 1e4 { // NaN outside the domain
			operator.Grad(r.g, Hp, floats.AddScaledTo(moved, y, -delta, floats.MulTo(moved, u, units)))
			floats.Scale(-1/delta, floats.MulTo(Hp, floats.SubTo(Hp, Hp, grad), units))
			bend = floats.Dot(u, Hp)
		}
		if !(bend > 0) {
			return math.Inf(1), math.Inf(1)
		}
		along := floats.Dot(G, u) / bend
		gain += along * floats.Dot(G, u) / 2
		floats.AddScaled(step, along, u)
		floats.AddScaled(G, -along, Hp)
	}
	for j := range step {
		far = max(far, math.Abs(step[j])/max(extent[j]/units[j], 1e-5*reach))
	}
	return far, gain
}

// Gap returns the residual of a method over a set that has a duality gap, given
// the rough one. The gap must also be within √tol of the objective, unless x
// minimises g outright; the test is then for g alone.
func (r *Gradient) Gap(rough, gap, objective float64, x, grad []float64) float64 {
	return r.gate.Residual(rough, func() float64 {
		share := vec.Ratio(gap, math.Abs(objective))
		if share*share <= r.gate.Tol {
			return share * share
		}
		return min(share*share, r.Exact(x, grad, 0, objective))
	})
}
