package regress

import (
	"math"

	"github.com/optkit-go/lab/optkit/internal/kernel"
	"gonum.org/v1/gonum/floats"
)

// truncatedNewton approaches the Newton step on the support by so many steps of
// conjugate gradients, and backtracks along it. m.g must be up to date.
func (m *model) truncatedNewton(steps int) {
	s, a := m.set, &m.residual
	size := len(s.b)
	a.history[0], a.history[1] = resize(a.history[0], size), resize(a.history[1], size)
	a.weighted, m.image = resize(a.weighted, s.n), resize(m.image, s.n)
	newton, direction, slope, product := a.history[0], a.history[1], m.savedG, m.step
	clear(newton)
	clear(direction)
	clear(slope)
	for k := range s.blocks {
		b := &s.blocks[k]
		norm := b.norm(s.b)
		for i := b.lo; i < b.hi && norm != 0; i++ {
			slope[i] = m.g[i] - (b.mu+b.t/norm)*s.b[i]
		}
	}
	first := kernel.Dot(slope, slope)
	previous := math.Inf(1)
	for gamma := first; steps > 0 && gamma > 1e-12*first && m.ctx.Err() == nil; steps-- {
		floats.AddScaledTo(direction, slope, gamma/previous, direction)
		m.hessian(product, direction)
		curve := kernel.Dot(direction, product)
		if !(curve > 1e-14*kernel.Dot(direction, direction)) {
			break
		}
		kernel.Axpy(gamma/curve, direction, newton)
		kernel.Axpy(-gamma/curve, product, slope)
		previous, gamma = gamma, kernel.Dot(slope, slope)
	}
	for length := 1.0; length > 1e-6; length /= 4 {
		if floats.AddScaledTo(m.saved, s.b, length, newton); m.try() {
			return
		}
	}
}

// hessian sets dst to the model's Hessian on the support, times v.
func (m *model) hessian(dst, v []float64) {
	s, weighted := m.set, m.residual.weighted
	s.mul(m.image, s.columns, v)
	clear(weighted)
	column{value: m.image}.addTo(weighted, 1, m.h)
	s.transMul(dst, s.columns, weighted)
	for k := range s.blocks {
		b := &s.blocks[k]
		out, in, x, norm := dst[b.lo:b.hi], v[b.lo:b.hi], s.b[b.lo:b.hi], b.norm(s.b)
		switch {
		case norm == 0:
			clear(out)
		case len(out) == 1:
			out[0] += b.mu * in[0]
		default:
			kernel.Axpy(b.mu+b.t/norm, in, out)
			kernel.Axpy(-b.t/norm*kernel.Dot(x, in)/norm/norm, x, out)
		}
	}
}
