package optkit

import (
	"cmp"
	"errors"
	"iter"
	"math"
	"time"

	"github.com/optkit-go/lab/optkit/internal/admm"
	"github.com/optkit-go/lab/optkit/internal/valid"
	"github.com/optkit-go/lab/optkit/internal/vec"
)

var errStart = errors.New("the objective at the starting point is NaN or −Inf")

// A method is an update rule bound to a problem. Its steps know nothing of
// stopping or recording: they start at K = 0 and go on until told to stop, or
// end early when no progress is possible.
type method struct {
	*config
	steps iter.Seq[Step]

	// byResidual ranks iterates by Residual rather than Objective, for methods
	// whose iterates are infeasible.
	byResidual bool
	// keep, if not nil, is called on the step that has just become the result,
	// to copy what the Step does not carry.
	keep func(*Result)
	// err is set by steps that end early because they found bad input.
	err error
	// ending is set by steps that end early for a reason other than a stall:
	// another process stopped, or they have shown that there is no solution.
	ending Status
	// memory, if not nil, is taken for the result's X.
	memory []float64
	// rescaled is set with a step whose Residual cannot be compared with earlier ones.
	rescaled bool
}

// run drives the method, handing each step to visit, and returns why it
// stopped. Every solver's stopping, cancellation and recording are here.
func (m *method) run(visit func(Step) bool) Status {
	if m.trace != nil {
		m.trace.restart(m.call)
	}
	m.err, m.ending, m.rescaled = nil, NotRun, false
	observed := m.observed()
	start, best := time.Now(), math.NaN()
	for s := range m.steps {
		if math.IsNaN(s.Objective) || math.IsInf(s.Objective, -1) || vec.FirstNonFinite(s.X) >= 0 {
			return Diverged
		}
		best = least(best, s.Objective)
		s.Best, s.Time = best, time.Since(start)
		if observed {
			m.observe(&s)
			start = time.Now().Add(-s.Time)
		}
		switch {
		case !visit(s):
			return Canceled
		case m.converged(s):
			return Converged
		case m.ctx.Err() != nil:
			return Canceled
		case s.K >= m.maxIter:
			return IterationLimit
		}
	}
	if m.ctx.Err() != nil {
		return Canceled
	}
	return cmp.Or(m.ending, Stalled)
}

func (m *method) converged(s Step) bool { return s.Residual <= m.tol && vec.Finite(s.Objective) }

// observe measures s and shows it to the trace and the watchers.
func (m *method) observe(s *Step) {
	if len(m.metrics) > 0 {
		s.Metrics = make(map[string]float64, len(m.metrics))
		for _, metric := range m.metrics {
			s.Metrics[metric.name] = metric.f(s.X)
		}
	}
	if m.trace != nil {
		m.trace.Add(*s)
	}
	for _, watch := range m.watchers {
		watch(*s)
	}
}

// solve runs m to its end, and returns the converged iterate or else the best.
func solve(m *method, err error) (*Result, error) {
	if err != nil {
		return nil, err
	}
	nan := math.NaN()
	r := &Result{Method: m.call, X: m.memory, Objective: nan, Gap: nan, Residual: nan}
	r.Status = m.run(func(s Step) bool {
		r.Iterations = s.K
		now, best := s.Objective, r.Objective
		if m.byResidual {
			now, best = s.Residual, r.Residual
		}
		if now <= best || math.IsNaN(best) || m.rescaled || m.converged(s) {
			r.X = append(r.X[:0], s.X...)
			r.Objective, r.Gap, r.Residual = s.Objective, s.Gap, s.Residual
			if m.keep != nil {
				m.keep(r)
			}
		}
		return true
	})
	if m.err != nil {
		return nil, valid.Fail(m.call, m.err)
	}
	if math.IsNaN(r.Objective) {
		return nil, valid.Fail(m.call, errStart)
	}
	return r, nil
}

// stream returns the steps that solve would take. Each range starts afresh.
// Bad input that shows only part-way has no error to travel in, so it panics.
func stream(m *method, err error) (Stream, error) {
	if err != nil {
		return nil, err
	}
	return func(yield func(Step) bool) {
		if m.run(yield); m.err != nil {
			panic(valid.Fail(m.call, m.err))
		}
	}, nil
}

// report yields the latest step of a splitting method, and says whether to take another.
func (m *method) report(run *admm.Run, shown []float64, yield func(Step) bool) bool {
	if run.Stalled() {
		return false
	}
	if run.Team.Visiting() && !yield(m.step(run.Latest(), shown)) {
		run.Team.Leave()
	}
	switch infeasible, unbounded := run.Verdict(); {
	case !run.Team.Running():
		m.err, m.ending = run.Team.Err, Canceled
	case infeasible:
		m.ending = Infeasible
	case unbounded:
		m.ending = Unbounded
	}
	return m.ending == NotRun
}

// step makes a Step of a splitting method's measures.
func (m *method) step(got admm.Measures, x []float64) Step {
	s := newStep(got.K, x, got.Objective)
	s.Primal, s.Dual, s.Size, s.Residual, m.rescaled = got.Primal, got.Dual, got.Size, got.Residual, got.Rescaled
	return s
}
