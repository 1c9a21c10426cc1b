package stopping

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/optkit-go/lab/optkit/internal/kernel"
	"github.com/optkit-go/lab/optkit/internal/vec"
)

// A Side is one term of a splitting, with a point and a subgradient there.
type Side struct {
	Point, Slope []float64
	Prox         func(dst, v []float64)                     // with the present ρ
	At           func(rho []float64) func(dst, v []float64) // with any other
}

// A Pair is the state of a method for F(p) + G(p). It is a solution when the
// points of the two sides agree and their slopes cancel.
type Pair struct {
	F, G    Side
	Rho     []float64
	Natural func() []float64 // the ρ that suits the units of the problem
	Hidden  func() []float64 // the size of the terms that each entry of the points is a sum of, where that is larger
	Origin  func() float64   // the objective at 0; NaN if that is no solution of the constraint
	Start   []float64
	Sum     Sum
	Period  int     // the length of a block
	Inexact float64 // the relative error of a prox that iterates
	Blurred bool    // whether a prox blurs
	Trusted bool    // whether Rho was chosen with its round-off in mind
}

// Exact returns the largest residual of any entry, primal or dual, relative to
// that entry's own terms. An offset can make those far larger than the errors that
// matter, so the cost of the primal residual must also be small beside objective.
func (p *Pair) Exact(objective, tol float64) float64 {
	primal, dual := p.floors(tol)
	natural := p.Natural()
	sum := p.Sum(4, func(lo, hi int, out []float64) {
		for j := lo; j < hi; j++ {
			x, z, a, u := p.F.Point[j], p.G.Point[j], p.F.Slope[j], p.G.Slope[j]
			size := max(math.Abs(x), math.Abs(z), math.Abs(u)/max(p.Rho[j], natural[j]))
			out[0] = max(out[0], relative(x-z, size, primal[j], tol), relative(a+u, max(math.Abs(a), math.Abs(u)), dual[j], tol))
			out[1] += math.Abs(u) * math.Abs(x-z)
			out[2] += math.Abs(u) * max(math.Abs(x-z)-primal[j], 0)
			out[3] += math.Abs(u) * primal[j]
			if !p.Trusted && p.Rho[j] > 1e11*natural[j] && math.Abs(u) < 1e-12*p.Rho[j]*math.Abs(z) {
				out[0] = max(out[0], 1) // the steps are too short to move it at all
			}
		}
	})
	cost := sum[2]
	if math.Abs(objective) > sum[3] { // the floors excuse only so much of an objective that is above them
		cost = max(cost, sum[1]/10)
	}
	return max(sum[0], min(vec.Ratio(cost, leeway*math.Abs(objective)), 1), aboveOrigin(objective, p.Origin()))
}

// floors returns for each entry the primal and the dual residual that a tiny
// change in the state, or round-off, accounts for. A ρ far from the natural one
// would magnify that change, so it is reduced to match.
func (p *Pair) floors(tol float64) (primal, dual []float64) {
	n, change, natural, hidden := len(p.Rho), slack(tol), p.Natural(), p.Hidden()
	work := vec.Make(4, n)
	primal, dual, sizes, v := work[0], work[1], work[2], work[3]
	everywhere := 0.0
	if p.Blurred {
		everywhere = blur * (kernel.Largest(p.G.Point) + kernel.Largest(floats.DivTo(v, p.G.Slope, p.Rho)))
	}
	for j, rho := range p.Rho {
		z, w, over := math.Abs(p.G.Point[j]), math.Abs(p.G.Slope[j])/rho, rho/natural[j]
		noise := rounding*(z+w+hidden[j]) + everywhere
		sizes[j], primal[j], dual[j] = change*(z/max(over, 1)+w*min(over, 1))+noise, noise, noise*rho
	}
	if p.Inexact > 0 {
		floats.AddConst(p.Inexact*kernel.Largest(p.G.Point), sizes)
	}
	for _, side := range []Side{p.F, p.G} {
		floats.Add(floats.DivTo(v, side.Slope, p.Rho), side.Point)
		jiggle(side.Prox, n, v, sizes, p.Period, func(dv, dx []float64) {
			for j, rho := range p.Rho {
				primal[j], dual[j] = max(primal[j], math.Abs(dx[j])), max(dual[j], rho*math.Abs(dv[j]-dx[j]))
			}
		})
	}

	extent, _ := extents(p.G.Point, p.Start, stir(n, p.F.Prox, p.G.Prox), natural, p.Sum)
	for j, size := range extent {
		if size > math.Abs(p.G.Point[j]) {
			primal[j], dual[j] = max(primal[j], change*size), max(dual[j], change*size*min(p.Rho[j], natural[j]))
		}
	}
	return primal, dual
}

// Norms is the rough measure of a splitting method.
type Norms struct {
	Primal, Dual float64 // the latest relative residuals

	// The largest scales met so far. They stand in when the solution or the
	// multiplier is 0, where a purely relative test could never pass.
	primalPeak, dualPeak float64
}

// Rough returns the larger relative residual, given the norms of the primal
// residual and the terms it is the sum of, and of the dual residual and the
// multiplier. rho turns the units of the first two into those of the others.
func (r *Norms) Rough(primal, primalScale, dual, dualScale, rho float64) float64 {
	r.primalPeak, r.dualPeak = max(r.primalPeak, primalScale), max(r.dualPeak, dualScale, dual)
	r.Primal = vec.Ratio(primal, max(primalScale, 1e-3*r.primalPeak))
	r.Dual = vec.Ratio(dual, max(dualScale, 1e-3*r.dualPeak))
	// Each is lost in the round-off of the other's scale.
	return max(min(r.Primal, vec.Ratio(primal, 1e-5*dualScale/rho)), min(r.Dual, vec.Ratio(dual, 1e-5*primalScale*rho)))
}
