package optkit

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// A search chooses the step size of a proximal gradient method. It holds the
// point y that the step leaves from, and judges the candidate x⁺.
type search struct {
	g Smooth
	stepConfig

	y     []float64
	value float64   // g(y)
	grad  []float64 // ∇g(y)

	t      float64   // the step size on trial
	d      []float64 // x⁺ − y, which is −tG
	landed float64   // g(x⁺)
	trials []Trial

	probe *probe
	work  []float64
}

// checkComposite validates the arguments shared by the methods for g + h.
func checkComposite(c *config, g Smooth, h Proximal, x0 []float64) error {
	if c.rule == fixedStep && c.growth > 1 {
		return errors.New("StepGrowth needs backtracking, not FixedStep")
	}
	if err := firstError(checkVector("x0", x0), checkFunc("g", g, len(x0)), checkFunc("h", h, len(x0))); err != nil {
		return err
	}
	grad := make([]float64, len(x0))
	if v := valueGrad(g, grad, x0); !finite(v) {
		return fmt.Errorf("g(x0) is %v: x0 is outside the domain of g, or the data overflow", v)
	}
	return checkVector("∇g(x0)", grad)
}

func newSearch(g Smooth, x0 []float64, c stepConfig) *search {
	n := len(x0)
	s := &search{
		g: g, stepConfig: c, t: c.size, probe: newProbe(g, n),
		grad: make([]float64, n), d: make([]float64, n), work: make([]float64, n),
	}
	if c.rule == autoStep {
		s.t, s.shrink = s.probe.firstStep(x0), 0.5
		if s.growth == 0 {
			s.growth = 1.25
		}
	}
	s.growth = max(s.growth, 1)
	return s
}

// from evaluates g and ∇g at y, and reports whether y is in the domain of g.
func (s *search) from(y []float64) bool {
	if s.y = y; firstNonFinite(y) >= 0 {
		return false
	}
	s.value = valueGrad(s.g, s.grad, y)
	return finite(s.value) && firstNonFinite(s.grad) < 0
}

// accepts tests the candidate x⁺ = y − tG for the current t:
//
//	g(x⁺) ≤ g(y) − t∇g(y)ᵀG + (t/2)‖G‖².
func (s *search) accepts(next []float64) bool {
	floats.SubTo(s.d, next, s.y)
	s.landed = value(s.g, next)
	if s.rule == fixedStep {
		return true
	}
	length := norm(s.d)
	bend := length / s.t * length / 2
	model := s.value + floats.Dot(s.grad, s.d) + bend
	s.trials = append(s.trials, Trial{Size: s.t, Value: s.landed, Model: model})

	size := norm(s.y)
	switch {
	case !finite(s.landed) || !finite(bend):
		return false
	case length <= 4*eps*size:
		return true // no test can see a move this small
	case bend > 1e-10*math.Abs(s.value) && length > 1e-6*size:
		return s.landed <= model
	}
	// Round-off in g swamps the margin. By the trapezium rule, which is exact
	// for a quadratic, the same test is (∇g(x⁺) − ∇g(y))ᵀd ≤ ‖d‖²/t.
	s.g.Grad(s.work, next)
	floats.Sub(s.work, s.grad)
	return floats.Dot(s.work, s.d) <= 2*bend
}

// backtrack shrinks t, and reports whether there is anything left to try.
func (s *search) backtrack() bool {
	s.t *= s.shrink
	return s.t > 0x1p-1022 && len(s.trials) < 1<<20
}

// advance readies the search for the next iteration. It reports false when the
// last step went nowhere and no other will be tried.
func (s *search) advance() bool {
	s.trials = s.trials[:0]
	if grown := s.t * s.growth; grown > s.t && grown < 0x1p1000 {
		s.t = grown
		return true
	}
	return norm(s.d) > 0
}

// A gradientTest is the stopping measure of the proximal gradient methods.
type gradientTest struct {
	tol    float64
	extent float64 // ‖x0‖
	scale  float64 // ‖∇g(x0)‖, or the first ‖G‖ if that is 0
	seen   bool
}

// step describes the iterate x that the search s has just led to.
func (r *gradientTest) step(k int, x []float64, objective float64, s *search) Step {
	step := newStep(k, x, objective)
	step.Size, step.Trials, step.Residual = s.t, s.trials, r.residual(s)
	return step
}

// residual returns ‖G‖ relative to the size of ∇g.
func (r *gradientTest) residual(s *search) float64 {
	length, size, slope := norm(s.d), norm(s.y), norm(s.grad)
	G := length / s.t
	if !r.seen {
		r.seen, r.scale = true, slope
		if slope == 0 {
			r.scale = G
		}
	}
	scale := max(r.scale, slope)
	if G > r.tol*scale && length > 1e-12*size {
		return G / scale
	}

	// This looks like the end, which is worth one more gradient to confirm.
	for i, d := range s.d {
		s.work[i] = -d / s.t
	}
	if length == 0 {
		// Either y is optimal, or t is too small to move it.
		if eps*size/s.t <= 1e-10*slope || slope == 0 {
			return 0
		}
		G = min(slope, eps*size/s.t)
		floats.ScaleTo(s.work, G/slope, s.grad)
	}
	remaining, curvature := s.probe.remaining(s.y, s.grad, s.work, max(size, r.extent), r.tol)
	// At a warm start ∇g(x0) is itself round-off, of about eps·curvature·‖y‖.
	noise := curvature * size
	if length == 0 && G <= 100*eps*noise {
		return 0
	}
	return max(ratio(G, max(scale, 1e-5*noise)), remaining)
}
