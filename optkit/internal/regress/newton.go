package regress

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/optkit-go/lab/optkit/internal/kernel"
)

// A support is the factorised Hessian of the model on the nonzero blocks, where
// the penalty is smooth.
type support struct {
	order  []int  // the place in the working set of each row of the factor
	held   []bool // by place: whether it is in order
	factor cholesky

	// jitter is added to the diagonal, in proportion. Along dependent columns
	// it makes the Newton step long but finite, so that it runs to a zero.
	jitter  float64
	floored bool // whether round-off has exceeded it

	// cautious replaces the penalty of each group by the quadratic that lies
	// above it. Steps are then shorter than Newton's, but always descend.
	cautious bool

	slope []float64 // by row of the factor
}

func (u *support) clear() {
	u.order, u.floored = u.order[:0], false
	clear(u.held)
	u.factor.clear()
}

func (u *support) remove(row int) {
	u.held[u.order[row]] = false
	u.order = slices.Delete(u.order, row, row+1)
	u.factor.remove(row)
}

func (u *support) renumber(place []int) {
	for row := len(u.order) - 1; row >= 0; row-- {
		if place[u.order[row]] < 0 {
			u.remove(row)
		}
	}
	clear(u.held)
	for row, i := range u.order {
		u.order[row], u.held[place[i]] = place[i], true
	}
}

// grouped reports whether some block has several columns. The Hessian then
// changes with the point.
func (s *working) grouped() bool { return len(s.blocks) != len(s.b) }

// newtonCost estimates the multiplications in a Newton step. Those of new rows of
// the factor run from the cache, and count for a third.
func (m *model) newtonCost() float64 {
	s, u := m.set, &m.support
	size, kept := 0.0, 0.0
	for k := range s.blocks {
		if b := &s.blocks[k]; b.norm(s.b) != 0 {
			size += float64(b.hi - b.lo)
			if b.lo < len(u.held) && u.held[b.lo] && !s.grouped() {
				kept++
			}
		}
	}
	removed := min(float64(len(u.order))-kept, size/6)
	return (size*size*size-kept*kept*kept)/6/3 + (removed+1)*size*size + size*float64(len(s.b))
}

// factorize brings the factor up to date. It reports false if interrupted.
func (m *model) factorize() bool {
	s, u := m.set, &m.support
	for len(u.held) < len(s.b) {
		u.held = append(u.held, false)
	}
	gone := 0
	for _, i := range u.order {
		if s.b[i] == 0 {
			gone++
		}
	}
	if s.grouped() || gone > len(u.order)/6 {
		u.clear()
	}
	for row := len(u.order) - 1; row >= 0; row-- {
		if s.b[u.order[row]] == 0 {
			u.remove(row)
		}
	}
	first := len(u.order)
	for k := range s.blocks {
		if b := &s.blocks[k]; !u.held[b.lo] && b.norm(s.b) != 0 {
			m.hold(b)
		}
	}
	return m.eliminate(first)
}

// hold adds a block's rows of the Hessian to the factor, which eliminate completes.
func (m *model) hold(b *block) {
	s, u := m.set, &m.support
	size := b.norm(s.b)
	for i := b.lo; i < b.hi; i++ {
		u.order, u.held[i] = append(u.order, i), true
		row := u.factor.grow()
		for r, j := range u.order {
			row[r] = m.gram.at(i, j)
		}
		last := len(row) - 1
		row[last] += b.mu
		if b.hi-b.lo > 1 { // the Hessian of t‖b‖ is t(I − bbᵀ/‖b‖²)/‖b‖
			row[last] += b.t / size
			for j := b.lo; j <= i && !u.cautious; j++ {
				row[last-(i-j)] -= b.t / size * (s.b[i] / size) * (s.b[j] / size)
			}
		}
	}
}

// eliminate factorises the rows from first on. It reports false if interrupted.
func (m *model) eliminate(first int) bool {
	u := &m.support
	finished := u.factor.eliminate(m.ctx, first, func(diagonal, pivot float64) float64 {
		floor := max(u.jitter*diagonal, 1e-300)
		u.floored = u.floored || pivot < -floor/2
		return max(pivot, 0) + floor
	})
	if !finished {
		u.clear()
	}
	return finished
}

// newton follows the homotopy or, for groups, takes one Newton step on the support,
// and keeps the move if the model falls. It reports whether a group cut the step
// short by reaching zero. Another should then follow before a sweep can bring that
// group back.
func (m *model) newton() (blocked bool) {
	s, u := m.set, &m.support
	m.credit -= m.newtonCost()
	if !m.factorize() {
		return false
	}
	copy(m.saved, s.b)
	copy(m.savedG, m.g)
	var fell bool
	if s.grouped() {
		fell, blocked = m.stepGroups()
	} else {
		m.follow()
		fell = m.accept()
	}
	if !fell && u.floored {
		u.jitter = min(100*u.jitter, 1e-4)
		u.clear()
	}
	return blocked
}

// stepGroups backtracks along the Newton direction. A group that a trial would
// turn through a right angle or more is set to zero.
func (m *model) stepGroups() (fell, blocked bool) {
	s, u := m.set, &m.support
	for k := range s.blocks {
		b := &s.blocks[k]
		size := b.norm(s.b)
		for i := b.lo; i < b.hi && size != 0; i++ {
			m.step[i] = m.g[i] - b.mu*s.b[i] - b.t*(s.b[i]/size)
		}
	}
	u.slope = resize(u.slope, len(u.order))
	for row, i := range u.order {
		u.slope[row] = m.step[i]
	}
	u.factor.solve(u.slope)
	clear(m.step)
	for row, i := range u.order {
		m.step[i] = u.slope[row]
	}
	reach := func(b *block) float64 { // the length at which b turns
		if along := kernel.Dot(m.saved[b.lo:b.hi], m.step[b.lo:]); along < 0 && b.t > 0 && (!u.cautious || b.hi-b.lo == 1) {
			size := b.norm(m.saved)
			return size * size / -along
		}
		return math.Inf(1)
	}
	first := 1.0
	for k := range s.blocks {
		first = min(first, reach(&s.blocks[k]))
	}
	length := 1.0
	for range 12 {
		floats.AddScaledTo(s.b, m.saved, length, m.step)
		for k := range s.blocks {
			if b := &s.blocks[k]; reach(b) <= length {
				clear(s.b[b.lo:b.hi])
			}
		}
		if m.accept() {
			u.cautious = !u.cautious && length < 0.1
			return true, length == first && length < 1
		}
		if length > first {
			length = first
		} else {
			length /= 3
		}
	}
	u.cautious = !u.cautious
	return false, false
}

// accept updates the gradient for the move from m.saved. If the model has risen
// it undoes the move and reports false.
func (m *model) accept() bool {
	s := m.set
	m.gram.Product(m.g, floats.SubTo(m.move, m.saved, s.b))
	floats.Add(m.g, m.savedG)
	change := s.penaltyChange(s.b, m.saved)
	for i, x := range s.b {
		change -= (x - m.saved[i]) * (m.g[i] + m.savedG[i]) / 2
	}
	if change <= 0 {
		return true
	}
	copy(s.b, m.saved)
	copy(m.g, m.savedG)
	return false
}
