package regress

import (
	"iter"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/optkit-go/lab/optkit/internal/kernel"
	"github.com/optkit-go/lab/optkit/internal/stopping"
	"github.com/optkit-go/lab/optkit/internal/vec"
)

// Steps yields the current point and then others, nearly always better, aiming
// at the relative gap tol. It ends when it can make no progress.
func (f *Fit) Steps(tol float64) iter.Seq[stopping.Iterate] {
	return func(yield func(stopping.Iterate) bool) {
		lowest, narrowest := math.Inf(1), math.Inf(1)
		for k, idle := 0, 0; idle < 5; k, idle = k+1, idle+1 {
			objective, measured := f.measure()
			f.point()
			it := f.iterate(k, objective, measured, relative(measured, f.Logistic, floats.Norm(f.set.b, 1), f.gap))
			if !yield(it) {
				return
			}
			gap, goal := measured.Value, 0.3*tol*measured.Scale()
			if f.Logistic {
				goal = max(goal, 0.3*min(tol, negligible)*f.null)
			}
			if objective < lowest*(1-1e-13) || it.Residual < 0.99*narrowest {
				idle = 0
			}
			lowest, narrowest = min(lowest, objective), min(narrowest, it.Residual)
			switch {
			case f.stream != nil && f.stream.misled(objective):
				f.stream.retreat()
			case objective > 2*f.null: // a warm start that is far worse than none
				clear(f.set.b)
				f.current = false
			case f.stream == nil || !f.stream.explore(objective, gap, goal):
				f.step(gap, goal)
			}
		}
	}
}

// step improves a point whose gap is given, aiming at the gap goal.
func (f *Fit) step(gap, goal float64) {
	s, m := &f.set, &f.model
	if stage := f.nextStage(); stage > f.lambda {
		defer f.setPenalties(f.lambda)
		f.setPenalties(stage)
	}
	unsettled := f.choose()
	f.settled = unsettled < fewNew
	f.current = false
	m.resize()
	if !s.anyFree() {
		f.loadGradient(0) // θ is r, so the pass over X has left the gradient
	} else {
		if !f.Logistic && f.solveFree() > gap/2 && len(f.free.columns) == len(s.columns) {
			return
		}
		s.transMul(m.g, s.columns, f.r)
	}

	estimate := s.estimateGap(m.g, f.value)
	switch {
	case unsettled > fewNew:
		// Precision is wasted on a set that will change.
		goal = max(goal, estimate/4)
	case unsettled == 0 && !s.anyFree() || estimate > goal:
		goal = min(goal, estimate/4)
	}
	if unsettled == 0 && estimate < gap {
		goal = min(goal, estimate/100) // the estimate is too kind
	}
	goal = max(goal, 1e-3*vec.Eps*vec.Eps*f.null)
	if f.Logistic {
		f.proxNewton(estimate, goal)
	} else if estimate > goal {
		m.minimize(f.r, f.value, goal)
	}
}

// loadGradient gives the model its entries of grad, and the intercept's.
func (f *Fit) loadGradient(intercept float64) {
	for i, c := range f.set.columns {
		if f.model.g[i] = intercept; c.feature != interceptID {
			f.model.g[i] = f.grad[c.feature]
		}
	}
}

// nextStage returns the λ for the next step. Far below the λ that suits the
// current point, a wide problem has a nearly flat valley of interpolating points
// that descent crosses slowly, so the steps come down to it in stages.
func (f *Fit) nextStage() float64 {
	if f.stage < 0 {
		suited := 0.0
		for k, w := range f.weight {
			if t, mu := f.penalty(k); t > 0 && mu < 1e-3 && !f.isFree(t, mu) {
				suited = max(suited, f.pull[k]/w)
			}
		}
		if f.stage = 0; 2*f.p > f.n && suited > 200*f.lambda {
			f.stage = min(suited, huge) / 20
		}
	} else if f.settled {
		f.stage /= 4
	}
	return f.stage
}

// solveFree minimises the squared loss over the free coefficients, by the step
// that the certificate's projection found. It returns the fall in the objective.
func (f *Fit) solveFree() float64 {
	before := f.value + f.set.penalty(f.set.b)
	f.start = append(f.start[:0], f.set.b...)
	f.free.apply()
	f.predict()
	if fall := before - f.value - f.set.penalty(f.set.b); fall >= -before*roundOff(f.n) {
		return fall
	}
	copy(f.set.b, f.start)
	f.predict()
	return 0
}

// proxNewton solves the problem on the working set, from a point whose gap is
// about estimate and whose gradient is in the model. It keeps a Gram matrix for as
// long as that makes good progress.
func (f *Fit) proxNewton(estimate, goal float64) {
	s, m := &f.set, &f.model
	crawling := false
	for idle, k := 0, 0; k < 50 && idle < 3 && estimate > goal && f.ctx.Err() == nil; k++ {
		fresh := m.stale || m.gram.size == 0
		// A Gram matrix must pay for itself under one H, unless sweeps without it
		// only seem to reach their goal, as they do on very alike columns.
		if m.gram.size == 0 && !crawling {
			m.credit = 0
		}
		if fresh {
			m.setCurvature(f.loss, f.r)
		}
		f.start = append(f.start[:0], s.b...)
		m.minimize(f.r, f.value, max(goal/2, estimate/4))
		before := f.value + s.penalty(f.start)
		length := f.search()
		s.transMul(m.g, s.columns, f.r)
		next := s.estimateGap(m.g, f.value)
		m.stale = length < 1 || next > 0.3*estimate
		if fresh && next >= estimate && f.value+s.penalty(s.b) >= before*(1-1e-13) {
			idle++
		}
		estimate, crawling = next, next > 0.8*estimate
	}
}

// search backtracks from the model's minimiser towards f.start until the
// objective has fallen enough. It returns the share of the step that it kept.
func (f *Fit) search() float64 {
	s, step := &f.set, f.model.step
	floats.SubTo(step, s.b, f.start)
	s.mul(f.direction, s.columns, step)
	slope := min(0, s.penaltyChange(s.b, f.start)-kernel.Dot(f.r, f.direction))
	for length := 1.0; length > 1e-20; length /= 2 {
		if length < 1 {
			floats.AddScaledTo(s.b, f.start, length, step)
		}
		floats.AddScaledTo(f.trial, f.z, length, f.direction)
		value := f.loss.eval(f.r, f.trial)
		// The gap can still be large where round-off hides the fall.
		if value-f.value+s.penaltyChange(s.b, f.start) <= 0.01*length*slope+roundOff(f.n)*f.value {
			f.z, f.trial, f.value = f.trial, f.z, value
			return length
		}
	}
	copy(s.b, f.start)
	f.loss.eval(f.r, f.z)
	return 0
}
