package regress

import (
	"math"

	"github.com/optkit-go/lab/optkit/internal/kernel"
	"gonum.org/v1/gonum/floats"
)

// depth is the number of sweeps between Anderson extrapolations.
const depth = 5

// A residual is the state of coordinate descent without a Gram matrix, for
// working sets that are sparse or large.
type residual struct {
	q       []float64            // minus the model's gradient is Uᵀq
	history [depth + 1][]float64 // the iterates, and then their differences
	factor  cholesky
}

// minimizeResidual is minimize by coordinate descent on the residual. It reports
// false if that has proved so slow that the Gram matrix should take over.
func (m *model) minimizeResidual(r []float64, loss, goal float64) bool {
	s, a := m.set, &m.residual
	a.q = append(a.q[:0], r...)
	m.measureCurves()
	entries, _ := stored(s.columns)
	const scattered = 5 // the cost of a multiplication here, in those of a Gram sweep
	narrowest := math.Inf(1)
	for round, idle := 0, 0; round < 100 && idle < 10; round, idle = round+1, idle+1 {
		for k := range a.history {
			if m.ctx.Err() != nil {
				return true
			}
			m.sweepResidual(k < 2)
			a.history[k] = append(a.history[k][:0], s.b...)
		}
		m.extrapolate()
		s.transMul(m.g, s.columns, a.q)
		gap := s.estimateGap(m.g, loss)
		if gap <= goal {
			break
		}
		if gap < narrowest {
			narrowest, idle = gap, 0
		}
		m.credit += scattered * 2 * float64(len(a.history)) * float64(entries)
		if len(s.b) > m.limit {
			continue
		}
		if cost := scattered * float64(len(s.b)-m.gram.size) * float64(entries) / 2; m.credit >= cost+m.newtonCost() {
			m.credit -= cost
			return false
		}
	}
	return true
}

// sweepResidual is one round of coordinate descent, on all blocks or else on the
// nonzero ones.
func (m *model) sweepResidual(all bool) {
	s, q := m.set, m.residual.q
	for k := range s.blocks {
		b := &s.blocks[k]
		if !all && b.norm(s.b) == 0 {
			continue
		}
		for i := b.lo; i < b.hi; i++ {
			m.g[i] = s.columns[i].dot(q)
		}
		if m.update(b, m.curve[k]) {
			for i := b.lo; i < b.hi; i++ {
				s.columns[i].addTo(q, -m.step[i], m.h)
			}
		}
	}
}

// extrapolate moves to the affine combination of the last iterates that makes
// the same combination of their steps shortest, if the model is lower there.
func (m *model) extrapolate() {
	s, a := m.set, &m.residual
	var c [depth]float64
	a.factor.clear()
	for k := range c {
		floats.SubTo(a.history[k], a.history[k+1], a.history[k])
		row := a.factor.grow()
		for j := range row {
			row[j] = kernel.Dot(a.history[k], a.history[j])
		}
		floor := 1e-14 * row[k]
		row[k], c[k] = math.Sqrt(max(a.factor.eliminate(), floor)), 1
	}
	a.factor.solve(c[:])
	total := floats.Sum(c[:])
	if !finite(total) || total == 0 {
		return
	}
	// Iterate k+1 is the last one less the steps after it.
	copy(m.saved, s.b)
	share := 0.0
	for k := 1; k < depth; k++ {
		share += c[k-1] / total
		kernel.Axpy(-share, a.history[k], m.saved)
	}
	for i, x := range s.b {
		if x == 0 || x*m.saved[i] < 0 && !s.grouped() && s.blocks[i].t > 0 {
			m.saved[i] = 0
		}
	}
	floats.SubTo(m.step, m.saved, s.b)
	m.image = resize(m.image, s.n)
	s.mul(m.image, s.columns, m.step)
	image := column{value: m.image}
	if image.square(m.h)/2-image.dot(a.q)+s.penaltyChange(m.saved, s.b) < 0 {
		copy(s.b, m.saved)
		image.addTo(a.q, -1, m.h)
	}
}
