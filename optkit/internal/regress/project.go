package regress

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/optkit/internal/kernel"
	"github.com/optkit-go/lab/optkit/internal/vec"
)

// A projector makes a residual r feasible for the dual of the free columns F:
// those with no penalty to speak of. It finds θ = r − HFd, for the curvature H of
// the loss, such that Fᵀθ is on target: zero, or within the slight penalty. It
// stops when what is left is round-off, so θ is exactly feasible for columns that
// are within round-off of F, whatever its rank.
type projector struct {
	ctx context.Context
	set *working

	strict      bool       // whether it leaves out the free columns that have some penalty
	unpenalised *projector // a strict one; see shrink

	columns []column
	listed  bool
	gram    gram
	factor  cholesky // the preconditioner, if it has a row for each column

	step, target            []float64 // d and Fᵀθ
	tol                     float64
	g, s, direction, q, hat []float64
}

func (p *projector) init(ctx context.Context, set *working, limit int) {
	p.ctx, p.set, p.gram.limit = ctx, set, limit
}

func (p *projector) takes(b block) bool { return b.free && (!p.strict || b.t == 0) }

// reset notes that the free columns have changed.
func (p *projector) reset() { p.listed = false }

// discard is reset, and lets go of the columns.
func (p *projector) discard() {
	p.listed, p.columns, p.gram.left, p.gram.right, p.unpenalised = false, nil, nil, nil, nil
}

func (p *projector) list() {
	p.columns = p.columns[:0]
	for _, b := range p.set.blocks {
		if p.takes(b) {
			p.columns = append(p.columns, p.set.columns[b.lo:b.hi]...)
		}
	}
	m := len(p.columns)
	p.step, p.g, p.s, p.direction = resize(p.step, m), resize(p.g, m), resize(p.s, m), resize(p.direction, m)
	p.target = resize(p.target, m)
	p.factor.clear()
	p.listed = true
}

// roundOff bounds the usual error in a dot product of unit vectors of length n.
func roundOff(n int) float64 { return 4 * vec.Eps * (4 + math.Sqrt(float64(n))) }

// project sets theta, p.step and p.target, and reports whether it succeeded.
func (p *projector) project(theta, r []float64, loss loss) bool {
	if !p.listed {
		p.list()
	}
	p.tol = roundOff(len(r)) * math.Sqrt(kernel.Dot(r, r))
	if !vec.Finite(p.tol) {
		return false // the residual overflowed
	}
	p.aim(r)
	if p.restart(theta, r) {
		return true
	}
	p.q, p.hat = resize(p.q, len(r)), resize(p.hat, len(r))
	h := loss.curvature(p.hat, r)
	if h != nil || p.factor.size != len(p.columns) {
		p.precondition(h)
	}
	found := p.conjugateGradients(theta, h)
	if !found && floats.Norm(p.target, 1) > 0 {
		if p.shrink(theta, r, loss) {
			return true
		}
		clear(p.target) // dependent columns can rule out any target but zero
		found = p.restart(theta, r) || p.conjugateGradients(theta, h)
	}
	if !found {
		found = p.restart(theta, r) || p.decompose(theta, h)
	}
	return found && (!loss.confine(theta) || p.onTarget(theta))
}

// aim sets the target to the feasible value that is nearest to Fᵀr.
func (p *projector) aim(r []float64) {
	p.set.transMul(p.target, p.columns, r)
	rest := p.target
	for _, b := range p.set.blocks {
		if p.takes(b) {
			g := rest[:b.hi-b.lo]
			if pull := floats.Norm(g, 2); pull > b.t {
				floats.Scale(b.t/pull, g)
			}
			rest = rest[len(g):]
		}
	}
}

// shrink finds θ as if no penalty were slight: it projects r off the columns that
// have none, and scales it to within the rest. That serves where r is as small as
// the penalties: for separable classes, or a fit that nearly interpolates. It reports
// whether it succeeded, and takes no step.
func (p *projector) shrink(theta, r []float64, loss loss) bool {
	if p.unpenalised == nil {
		p.unpenalised = &projector{strict: true}
		p.unpenalised.init(p.ctx, p.set, p.gram.limit)
	}
	if p.unpenalised.reset(); !p.unpenalised.project(theta, r, loss) {
		return false
	}
	clear(p.step)
	p.set.transMul(p.target, p.columns, theta)
	alpha, rest := 1.0, p.target
	for _, b := range p.set.blocks {
		if p.takes(b) {
			g := rest[:b.hi-b.lo]
			if pull := floats.Norm(g, 2); b.t == 0 {
				clear(g)
			} else if pull > b.t {
				alpha = min(alpha, b.t/pull)
			}
			rest = rest[len(g):]
		}
	}
	floats.Scale(alpha, theta)
	floats.Scale(alpha, p.target)
	return alpha > 0.9
}

// restart sets θ = r, and reports whether that is on target.
func (p *projector) restart(theta, r []float64) bool {
	copy(theta, r)
	clear(p.step)
	return p.onTarget(theta)
}

// onTarget leaves Fᵀθ − target in p.g.
func (p *projector) onTarget(theta []float64) bool {
	p.set.transMul(p.g, p.columns, theta)
	floats.Sub(p.g, p.target)
	return floats.Norm(p.g, math.Inf(1)) <= p.tol
}

// conjugateGradients solves FᵀHF·d = p.g, updating theta as it goes.
func (p *projector) conjugateGradients(theta, h []float64) bool {
	clear(p.direction)
	previous := math.Inf(1)
	for range min(50+10*len(p.columns), 2000) {
		copy(p.s, p.g)
		if p.factor.size == len(p.s) {
			p.factor.solve(p.s)
		}
		gamma := kernel.Dot(p.g, p.s)
		floats.AddScaledTo(p.direction, p.s, gamma/previous, p.direction)
		previous = gamma
		p.set.mul(p.q, p.columns, p.direction)
		q := column{value: p.q}
		length := kernel.Dot(p.g, p.direction) / q.square(h)
		if !vec.Finite(length) || p.ctx.Err() != nil {
			break
		}
		kernel.Axpy(length, p.direction, p.step)
		q.addTo(theta, -length, h)
		if p.onTarget(theta) {
			return true
		}
		if q.square(h)*length*length > 1e6 && floats.Norm(p.target, 1) > 0 {
			break // the target is out of reach
		}
	}
	return false
}

// decompose projects for a target of zero by the SVD of √H·F. It is slow, but
// copes where many columns are nearly dependent, as powers of one variable are.
func (p *projector) decompose(theta, h []float64) bool {
	n, m := len(theta), len(p.columns)
	if float64(n)*float64(m)*float64(min(n, m)) > 2e8 || p.ctx.Err() != nil {
		return false
	}
	root := slices.Repeat([]float64{1}, n)
	for i, v := range h {
		root[i] = math.Sqrt(v)
	}
	transpose := mat.NewDense(m, n, nil)
	for k := range p.columns {
		row := transpose.RawRowView(k)
		p.set.mul(row, p.columns[k:k+1], []float64{1})
		floats.Mul(row, root)
	}
	var svd mat.SVD
	var u, v mat.Dense
	if !svd.Factorize(transpose.T(), mat.SVDThin) {
		return false
	}
	svd.UTo(&u)
	svd.VTo(&v)
	left, right, scaled := column{value: p.q}, make([]float64, m), floats.DivTo(make([]float64, n), theta, root)
	for k, sigma := range svd.Values(nil) {
		if sigma > roundOff(n) {
			mat.Col(left.value, k, &u)
			along := left.dot(scaled)
			left.addTo(theta, -along, root)
			kernel.Axpy(along/sigma, mat.Col(right, k, &v), p.step)
		}
	}
	return p.onTarget(theta)
}

// precondition factorises FᵀHF. A column that nearly depends on earlier ones
// gets a large pivot, so that round-off is not magnified along it; conjugate
// gradients find what it adds.
func (p *projector) precondition(h []float64) {
	p.factor.clear()
	p.gram.size = 0
	if len(p.columns) > p.gram.limit || !p.gram.extend(p.ctx, p.set, p.columns, h) {
		return
	}
	p.factor.Triangle, p.factor.size = p.gram.Triangle, p.gram.size // it is factorised in place
	p.factor.eliminate(p.ctx, 0, func(diagonal, pivot float64) float64 {
		switch {
		case diagonal == 0:
			return 1
		case pivot < 1e-11*diagonal:
			return diagonal
		}
		return pivot
	})
}

// apply adds the last projection's step to the free coefficients.
func (p *projector) apply() {
	step := p.step
	for _, b := range p.set.blocks {
		if p.takes(b) {
			kernel.Axpy(1, step[:b.hi-b.lo], p.set.b[b.lo:])
			step = step[b.hi-b.lo:]
		}
	}
}
