package optkit

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

func norm(x []float64) float64 { return floats.Norm(x, 2) }

// ratio returns a/b, taking 0/0 as 0: nothing is small beside anything.
func ratio(a, b float64) float64 {
	if a == 0 {
		return 0
	}
	return a / b
}

// A probe measures how sharply g bends. That gives the solvers a unit of
// length for their first step and their stopping test, whatever the units of
// the data.
type probe struct {
	g              Smooth
	u, moved, grad []float64
}

func newProbe(g Smooth, n int) *probe {
	return &probe{g, make([]float64, n), make([]float64, n), make([]float64, n)}
}

// curvature returns uᵀ(∇g(x − δu) − ∇g(x))/(−δ) for the unit vector u along dir,
// given grad = ∇g(x). It is 0 where g is flat or undefined.
func (p *probe) curvature(x, grad, dir []float64, delta float64) float64 {
	length := norm(dir)
	for i := range p.u {
		p.u[i] = 1 / math.Sqrt(float64(len(x)))
		if length > 0 {
			p.u[i] = dir[i] / length
		}
	}
	floats.AddScaledTo(p.moved, x, -delta, p.u)
	gradient(p.g, p.grad, p.moved)
	floats.Sub(p.grad, grad)
	if c := -floats.Dot(p.u, p.grad) / delta; c > 0 && finite(c) {
		return c
	}
	return 0
}

// firstStep returns a step size of about 1/L for g near x.
func (p *probe) firstStep(x []float64) float64 {
	grad := make([]float64, len(x))
	value := valueGrad(p.g, grad, x)
	slope := norm(grad)
	reach := norm(x)
	if r := math.Abs(value) / slope; finite(r) {
		reach = max(reach, r)
	}
	if reach == 0 {
		reach = 1
	}
	for _, fraction := range []float64{1e-3, 1e-8} {
		if t := 1 / p.curvature(x, grad, grad, fraction*reach); finite(t) {
			return t
		}
	}
	if t := reach / slope; t > 0 && finite(t) {
		return t
	}
	return 1
}

// remaining guards against taking slow progress for convergence. A small
// optimality residual r at x means little in a direction where g is nearly
// flat, since the optimum then lies about ‖r‖/curvature away. remaining returns
// the square of that distance relative to extent, the size of the iterates, or
// of ‖r‖ relative to ‖∇g(x)‖ if that is less. Squared, it is on the scale of a
// relative error in the objective. It also returns the curvature along r.
func (p *probe) remaining(x, grad, r []float64, extent float64) (distance, curvature float64) {
	if extent > 0 {
		curvature = p.curvature(x, grad, r, 1e-7*extent)
	}
	unit := max(norm(grad), curvature*extent)
	if unit == 0 {
		return 0, 0
	}
	d := norm(r) / unit
	return d * d, curvature
}
