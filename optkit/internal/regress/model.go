package regress

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/optkit-go/lab/optkit/internal/kernel"
)

// A model is the penalty plus a quadratic that stands for the loss on the
// working set. Its Hessian is UᵀHU for a diagonal H.
//
// Coordinate descent is cheap and often enough; Newton's method is dear and
// indifferent to conditioning. Sweeps earn credit in multiplications, and Newton
// steps are taken when it covers them, so neither takes much over half the time.
type model struct {
	ctx context.Context
	set *working

	h        []float64 // the diagonal of H; nil for the identity
	changing bool      // whether H changes with the point
	stale    bool      // whether H has ceased to serve
	largest  float64   // of h
	curve    []float64 // by block: bounds the curvature along it
	g        []float64 // minus the gradient of the quadratic, at set.b
	credit   float64

	gram     gram
	support  support
	homotopy homotopy
	residual residual

	step, saved, savedG, move, image []float64 // scratch space
}

func (m *model) init(ctx context.Context, set *working, limit int) {
	m.ctx, m.set, m.gram.limit, m.largest = ctx, set, limit, 1
	m.support.jitter, m.support.factor.limit = 1e-12, limit
}

// resize follows a change in the size of the working set.
func (m *model) resize() {
	size := len(m.set.b)
	m.g, m.step = resize(m.g, size), resize(m.step, size)
	m.saved, m.savedG, m.move = resize(m.saved, size), resize(m.savedG, size), resize(m.move, size)
}

// renumber follows working.remove.
func (m *model) renumber(place []int) {
	m.gram.renumber(place)
	m.support.renumber(place)
	m.curve = m.curve[:0]
}

// setCurvature takes H from the loss at the residual r.
func (m *model) setCurvature(loss loss, r []float64) {
	m.h = loss.curvature(resize(m.h, len(r)), r)
	m.largest, m.stale = floats.Max(m.h), false
	m.forget()
}

// forget discards all that depends on the Hessian.
func (m *model) forget() {
	m.gram.size, m.curve = 0, m.curve[:0]
	m.support.clear()
}

// dropGram frees the Gram matrix and its factor.
func (m *model) dropGram() {
	if m.gram.Rows() > 0 {
		m.forget()
		m.gram.Triangle, m.support.factor.Triangle, m.gram.scratch = kernel.Triangle{}, kernel.Triangle{}, nil
	}
}

// minimize moves set.b until the model's estimated gap is at most goal, or a
// bounded amount of work is done. On entry r and loss are the residual and the
// loss at set.b, and m.g is Uᵀr.
func (m *model) minimize(r []float64, loss, goal float64) {
	s := m.set
	for len(m.curve) < len(s.blocks) {
		m.curve = append(m.curve, unknown)
	}
	if !m.buyGram() && m.minimizeResidual(r, loss, goal) || !m.gram.extend(m.ctx, s, s.columns, m.h) {
		return
	}
	narrowest := math.Inf(1)
	for sweeps, idle := 0, 0; sweeps < 2000 && idle < 50 && m.ctx.Err() == nil; sweeps, idle = sweeps+1, idle+1 {
		m.sweep()
		gap := s.estimateGap(m.g, loss)
		if gap > goal && m.credit >= m.newtonCost() {
			for m.newton() {
			}
			gap = s.estimateGap(m.g, loss)
		}
		if gap <= goal {
			break
		}
		if gap < narrowest {
			narrowest, idle = gap, 0
		}
	}
}

// buyGram reports whether to complete the Gram matrix, and if so pays for it.
// It may borrow what a few more sweeps on the residual would cost.
func (m *model) buyGram() bool {
	s := m.set
	if s.released || len(s.b) > m.gram.limit {
		return s.released
	}
	pass, size, have := s.cost(), float64(len(s.b)), float64(m.gram.size)
	cost, reserve := pass*(size-have*have/size)/2, 0.0
	if _, dense := stored(s.columns); dense {
		cost /= 5 // products of tiles run from the cache, on every core
	}
	if size*size > 2*pass { // its sweeps are the slower, so it is of use for Newton alone
		reserve = m.newtonCost()
	}
	if m.credit+16*pass < cost+reserve {
		return false
	}
	m.credit = max(0, m.credit-cost)
	return true
}

// sweep is one round of coordinate descent on the Gram matrix. A row of its lower
// half brings the earlier moves to one entry of g, and then that entry's move to
// the earlier ones.
func (m *model) sweep() {
	s, moved := m.set, 0
	clear(m.step)
	for k := range s.blocks {
		b := &s.blocks[k]
		for i := b.lo; i < b.hi && moved > 0; i++ {
			m.g[i] -= kernel.Dot(m.gram.Row(i)[:b.lo], m.step)
		}
		if !m.update(k) {
			continue
		}
		for i := b.lo; i < b.hi; i++ {
			row := m.gram.Row(i)
			kernel.Axpy(-m.step[i], row, m.g)
			if moved++; i > b.lo {
				m.g[i] -= kernel.Dot(row[b.lo:i], m.step[b.lo:])
			}
		}
	}
	m.credit += float64((moved+len(s.b))/2+50) * float64(len(s.b)+50)
}

// update takes the proximal gradient step of size 1/curve on one block, which
// for a single coefficient is exact minimisation. It reports whether the block
// moved, and if so leaves the change in m.step.
func (m *model) update(k int) bool {
	b, x := &m.set.blocks[k], m.set.b
	if b.norm(x) == 0 && b.norm(m.g) <= b.t {
		return false
	}
	if m.curve[k] == unknown {
		m.curve[k] = m.measureCurve(b)
	}
	curve := m.curve[k]
	if i := b.lo; b.hi == i+1 {
		v, next := curve*x[i]+m.g[i], 0.0
		if math.Abs(v) > b.t && curve > 0 {
			next = (v - math.Copysign(b.t, v)) / (curve + b.mu)
		}
		m.step[i], x[i] = next-x[i], next
		return m.step[i] != 0
	}
	for i := b.lo; i < b.hi; i++ {
		m.step[i] = curve*x[i] + m.g[i]
	}
	shrink, moved := 0.0, false
	if size := b.norm(m.step); size > b.t && curve > 0 {
		shrink = (1 - b.t/size) / (curve + b.mu)
	}
	for i := b.lo; i < b.hi; i++ {
		next := shrink * m.step[i]
		m.step[i], x[i] = next-x[i], next
		moved = moved || m.step[i] != 0
	}
	return moved
}

// unknown marks an entry of model.curve that has not been needed yet.
const unknown = -1

func (m *model) measureCurve(b *block) float64 {
	s, inGram := m.set, b.hi <= m.gram.size
	switch {
	case b.hi-b.lo == 1 && inGram:
		return m.gram.at(b.lo, b.lo)
	case b.hi-b.lo == 1:
		return s.columns[b.lo].square(m.h)
	case inGram:
		return m.topEigenvalue(b, func(i int) float64 { return m.gram.at(i, i) }, func() {
			copy(m.move[b.lo:b.hi], m.step[b.lo:])
			clear(m.step[b.lo:b.hi])
			m.gram.subtract(m.step, m.move, b.lo, b.hi)
		})
	case b.top == 0:
		columns, v := s.columns[b.lo:b.hi], m.step[b.lo:b.hi]
		m.image = resize(m.image, s.n)
		b.top = m.topEigenvalue(b, func(i int) float64 { return s.columns[i].square(nil) }, func() {
			s.mul(m.image, columns, v)
			s.transMul(v, columns, m.image)
		})
	}
	return b.top * m.largest
}

// topEigenvalue estimates the norm of a block's Gram matrix by the power method,
// where multiply applies that matrix, or minus it, to the block's part of m.step.
// A proximal gradient step descends if the estimate is above half the truth.
func (m *model) topEigenvalue(b *block, diagonal func(i int) float64, multiply func()) float64 {
	v := m.step[b.lo:b.hi]
	for i := range v {
		v[i] = math.Sin(float64(1 + i*i)) // no pattern for the data to be orthogonal to
	}
	size := floats.Norm(v, 2)
	for k := 0; k < 12 && size > 1e-290; k++ {
		floats.Scale(1/size, v)
		multiply()
		size = floats.Norm(v, 2)
	}
	for i := b.lo; i < b.hi; i++ {
		size = max(size, diagonal(i))
	}
	return 1.05 * size
}
