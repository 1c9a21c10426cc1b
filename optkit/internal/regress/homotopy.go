package regress

import (
	"math"
	"slices"

	"github.com/optkit-go/lab/optkit/internal/kernel"
)

// A homotopy finds the exact minimiser of a model whose blocks are single columns.
//
// Any point is the minimiser for some other thresholds: on the support, those that
// its gradient meets, and elsewhere any that its gradient stays within. As these
// shrink steadily to the true ones the minimiser moves in straight pieces, each a
// part of a Newton step. At a knot between two pieces one column joins or leaves
// the support, and the factor is updated. From the solution at a larger λ, this
// is the lasso's path.
type homotopy struct {
	// By place in the working set.
	sign  []float64 // of the coefficient on the support, and 0 off it
	limit []float64 // off the support, t; +Inf for a column that may not join
	slack []float64 // and how far above t the threshold began

	factor float64 // by which most thresholds began above t
	left   float64 // the share of the way that remains
}

// follow moves set.b and m.g to the minimiser, from a point whose support is
// factorised. It gives up after far more knots than that usually takes.
func (m *model) follow() {
	knots := 0
	for range m.pieces {
		if knots++; knots > 2*len(m.set.b) {
			return
		}
	}
}

// pieces yields the length of each piece, as a share of the Newton step m.step, and
// then moves along it. Only the last has length 1.
func (m *model) pieces(yield func(length float64) bool) {
	s, u, h := m.set, &m.support, &m.homotopy
	m.loosen()
	for joined := -1; m.ctx.Err() == nil; {
		u.slope = resize(u.slope, len(u.order))
		for row, i := range u.order {
			b := &s.blocks[i]
			u.slope[row] = m.g[i] - b.mu*s.b[i] - b.t*h.sign[i]
		}
		u.factor.solve(u.slope)
		clear(m.step)
		for row, i := range u.order {
			m.step[i] = u.slope[row]
		}
		m.gram.Product(m.move, m.step)
		m.credit -= float64(len(u.order)*len(u.order) + len(s.b)*len(s.b)/2)

		length, i, side := m.nextKnot()
		if !yield(length) {
			return
		}
		kernel.Axpy(length, m.step, s.b)
		kernel.Axpy(-length, m.move, m.g)
		if h.left *= 1 - length; i < 0 {
			return
		}
		if h.sign[i] = side; side != 0 {
			h.limit[i], joined = math.Inf(1), i
			if m.hold(&s.blocks[i]); !m.eliminate(len(u.order) - 1) {
				return
			}
			continue
		}
		s.b[i] = 0
		u.remove(slices.Index(u.order, i))
		// Only round-off sends a column straight back, and it could do so for ever.
		if t := s.blocks[i].t; i != joined || length > 0 {
			h.limit[i], h.slack[i] = t, max(math.Abs(m.g[i])-t, 0)/max(h.left, 1e-300)
		}
	}
}

// loosen chooses the thresholds at the start. Where it can, it raises all by one
// factor, as a larger λ would.
func (m *model) loosen() {
	s, h := m.set, &m.homotopy
	h.sign, h.limit, h.slack = resize(h.sign, len(s.b)), resize(h.limit, len(s.b)), resize(h.slack, len(s.b))
	factor := 1.0
	for i, x := range s.b {
		b := &s.blocks[i]
		if pull := math.Abs(m.g[i] - b.mu*x); pull > factor*b.t && !b.free {
			factor = min(pull/b.t, 1e8)
		}
	}
	for i, x := range s.b {
		t := s.blocks[i].t
		h.sign[i], h.limit[i], h.slack[i] = 0, t, (factor-1)*t
		if x != 0 {
			h.sign[i], h.limit[i] = math.Copysign(1, x), math.Inf(1)
		} else if over := math.Abs(m.g[i]) - t; over > 1.001*h.slack[i] {
			h.slack[i] = 2 * over
		}
	}
	h.factor, h.left = factor, 1
}

// nextKnot returns the share of the Newton step m.step, which takes m.move from the
// gradient, at which a column first joins or leaves the support, and that column's
// place and new sign. If none does, they are 1, −1 and 0.
func (m *model) nextKnot() (length float64, place int, side float64) {
	s, h := m.set, &m.homotopy
	length, place = 1, -1
	for _, i := range m.support.order {
		if fall := -m.step[i] * h.sign[i]; fall*length > math.Abs(s.b[i]) && s.blocks[i].t > 0 {
			length, place = math.Abs(s.b[i])/fall, i
		}
	}
	g, move := m.g[:len(h.limit)], m.move[:len(h.limit)]
	for i, t := range h.limit {
		if end := g[i] - move[i]; math.Abs(end) > t {
			room := max(t+h.left*h.slack[i]-g[i]*math.Copysign(1, end), 0)
			if way := room + (math.Abs(end) - t); room < length*way {
				length, place, side = room/way, i, math.Copysign(1, end)
			}
		}
	}
	return length, place, side
}
