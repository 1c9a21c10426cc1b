package regress

import (
	"context"
	"math"

	"github.com/optkit-go/lab/optkit/internal/kernel"
	"gonum.org/v1/gonum/floats"
)

// A projector makes residuals orthogonal to the free columns F: those with no
// penalty. It solves FᵀHF·d = Fᵀr, for the curvature H of the loss, by conjugate
// gradients on θ = r − HFd. They stop when Fᵀθ is all round-off, so θ is exactly
// orthogonal to columns that are within round-off of F, whatever its rank.
type projector struct {
	ctx context.Context
	set *working

	columns []column
	listed  bool
	gram    gram
	factor  cholesky // the preconditioner, if it has a row for each column

	step                    []float64 // d
	g, s, direction, q, hat []float64
}

func (p *projector) init(ctx context.Context, set *working, limit int) {
	p.ctx, p.set, p.gram.limit = ctx, set, limit
}

// reset notes that the free columns have changed.
func (p *projector) reset() { p.listed = false }

// features returns how many columns of X are free.
func (p *projector) features() int {
	if p.set.one != 0 {
		return max(0, len(p.columns)-1)
	}
	return len(p.columns)
}

func (p *projector) list() {
	p.columns = p.columns[:0]
	for _, b := range p.set.blocks {
		if b.free {
			p.columns = append(p.columns, p.set.columns[b.lo:b.hi]...)
		}
	}
	m := len(p.columns)
	p.step, p.g, p.s, p.direction = resize(p.step, m), resize(p.g, m), resize(p.s, m), resize(p.direction, m)
	p.factor.clear()
	p.listed = true
}

// roundOff bounds the usual error in a dot product of unit vectors of length n.
func roundOff(n int) float64 { return 4 * eps * (4 + math.Sqrt(float64(n))) }

// project sets theta and p.step, and reports whether theta is then orthogonal
// to the free columns and in the domain of the dual.
func (p *projector) project(theta, r []float64, loss loss) bool {
	if !p.listed {
		p.list()
	}
	copy(theta, r)
	clear(p.step)
	tol := roundOff(len(r)) * math.Sqrt(kernel.Dot(r, r))
	orthogonal := func() bool {
		p.set.transMul(p.g, p.columns, theta)
		return floats.Norm(p.g, math.Inf(1)) <= tol
	}
	if orthogonal() {
		return true
	}
	p.q, p.hat = resize(p.q, len(r)), resize(p.hat, len(r))
	h := loss.curvature(p.hat, r)
	if h != nil || p.factor.size != len(p.columns) {
		p.precondition(h)
	}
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
		if !finite(length) || p.ctx.Err() != nil {
			break
		}
		kernel.Axpy(length, p.direction, p.step)
		q.addTo(theta, -length, h)
		if orthogonal() {
			return !loss.confine(theta) || orthogonal()
		}
	}
	return false
}

// precondition factorises FᵀHF. A column that nearly depends on earlier ones
// gets a large pivot, so that round-off is not magnified along it; conjugate
// gradients find what it adds.
func (p *projector) precondition(h []float64) {
	p.factor.clear()
	p.gram.size = 0
	if len(p.columns) > p.gram.limit || !p.gram.extend(p.ctx, p.set.n, p.columns, h) {
		return
	}
	for i := 0; i < len(p.columns) && p.ctx.Err() == nil; i++ {
		row := p.factor.grow()
		copy(row, p.gram.row(i))
		diagonal := row[i]
		switch pivot := p.factor.eliminate(); {
		case diagonal == 0:
			row[i] = 1
		case pivot < 1e-11*diagonal:
			row[i] = math.Sqrt(diagonal)
		default:
			row[i] = math.Sqrt(pivot)
		}
	}
}

// apply adds the last projection's step to the free coefficients.
func (p *projector) apply() {
	step := p.step
	for _, b := range p.set.blocks {
		if b.free {
			kernel.Axpy(1, step[:b.hi-b.lo], p.set.b[b.lo:])
			step = step[b.hi-b.lo:]
		}
	}
}
