package optkit

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// FISTA minimises g(x) + h(x) by the accelerated proximal gradient method of
// Beck and Teboulle (2009). From θ = 0,
//
//	θ⁺ = (1 + √(1 + 4θ²))/2
//	y  = x + ((θ − 1)/θ⁺)(x − x⁻)
//	x⁺ = prox_{h,t}(y − t∇g(y)).
//
// For t ≤ 1/L, or with backtracking, f(xₖ) − f* ≤ 2‖x0 − x*‖²/(t(k+1)²). The
// objective need not fall at every step. When the step may grow, θ² is weighted
// by the last step size over the present one, which keeps that rate
// (Scheinberg, Goldfarb and Bai 2014).
//
// Its residual is that of ISTA, at y.
//
// Options: FixedStep, Backtracking, StepGrowth.
func FISTA(g Smooth, h Proximal, x0 []float64, opts ...Option) (*Result, error) {
	return solve(fista(g, h, x0, opts))
}

// FISTASteps returns the steps that FISTA takes, from x0 on, to range over.
func FISTASteps(g Smooth, h Proximal, x0 []float64, opts ...Option) (iter.Seq[Step], error) {
	return stream(fista(g, h, x0, opts))
}

func fista(g Smooth, h Proximal, x0 []float64, opts []Option) (*method, error) {
	c, err := configure("FISTA", opts, "FixedStep", "Backtracking", "StepGrowth")
	if err != nil {
		return nil, err
	}
	if err := checkComposite(c, g, h, x0); err != nil {
		return nil, fail(c.call, err)
	}
	return &method{config: c, steps: func(yield func(Step) bool) {
		x, previous := slices.Clone(x0), slices.Clone(x0)
		y, next := make([]float64, len(x0)), make([]float64, len(x0))
		s := newSearch(g, x0, c.stepConfig)
		test := gradientTest{tol: c.tol, extent: norm(x0)}
		if !yield(newStep(0, x, g.Value(x)+h.Value(x))) {
			return
		}
		theta, lastSize := 0.0, s.t
		for k := 1; ; k++ {
			var thetaNext float64
			for {
				if len(s.trials) == 0 || s.growth > 1 { // otherwise y does not depend on t
					weight := 1.0
					if s.growth > 1 {
						weight = lastSize / s.t
					}
					thetaNext = (1 + math.Sqrt(1+4*weight*theta*theta)) / 2
					for i := range y {
						y[i] = x[i] + (theta-1)/thetaNext*(x[i]-previous[i])
					}
					if !s.from(y) { // momentum left the domain of g: drop it
						theta, thetaNext = 0, 1
						copy(previous, x)
						copy(y, x)
						s.from(y)
					}
				}
				floats.AddScaledTo(next, y, -s.t, s.grad) // y − t∇g(y)
				prox(h, next, next, s.t)
				if s.accepts(next) {
					break
				}
				if !s.backtrack() {
					return
				}
			}
			previous, x, next = x, next, previous
			theta, lastSize = thetaNext, s.t
			if !yield(test.step(k, x, s.landed+value(h, x), s)) || !s.advance() {
				return
			}
		}
	}}, nil
}
