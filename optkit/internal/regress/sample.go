package regress

import (
	"math"

	"github.com/optkit-go/lab/optkit/internal/kernel"
	"gonum.org/v1/gonum/floats"
)

// A sample is the state of a stream's first steps, which find the support from
// one row in every so many. Only their speed rests on the sample: each ends in a
// pass over all of X, which certifies it and anchors the next.
//
// At the anchor a the residual r and the gradient g = Uᵀr are exact. For any c,
// the gradient at b is cg + Uᵀw with w = (1 − c)r − U(b − a), and only Uᵀw is
// estimated. Its error is in proportion to ‖w‖, so c is chosen to make that least.
// The error then falls by about √(support / rows sampled) at each step.
type sample struct {
	every            int     // 1 once sampling has ended
	objective, noise float64 // before the last step, and after it
	worst            float64 // the highest objective that the last step may have reached

	anchor, grad []float64 // a and g, by feature
	target       []float64 // (1 − c)r, on the sample
}

func (u *sample) init(n, p int) {
	*u = sample{every: n / max(2000, 10*p), objective: huge, noise: huge, worst: math.Inf(1)}
	if u.every < 4 {
		u.every = 1
		return
	}
	u.anchor, u.grad, u.target = make([]float64, p), make([]float64, p), make([]float64, n/u.every)
}

// endSampling makes the Gram matrix exact from now on.
func (s *stream) endSampling() {
	if s.sample.every > 1 {
		s.sample.every = 1
		s.model.forget()
	}
}

// explore takes a step on the sample from a point whose objective and gap are
// given. It reports false, and takes none, if sampling has ended or has stopped
// paying.
func (s *stream) explore(objective, gap, goal float64) bool {
	u, set, m := &s.sample, &s.set, &s.model
	if u.worst = math.Inf(1); u.every == 1 || !(objective < u.objective) {
		s.endSampling()
		return false
	}
	copy(u.grad, s.grad)
	clear(u.anchor)
	for i, c := range set.columns {
		if j := c.feature; j != interceptID {
			u.anchor[j] = set.b[i]
		}
	}
	var intercept, pullOfOnes, noise float64
	if s.Intercept {
		intercept = set.b[0]
	}
	for round := 0; round < 8 && s.ctx.Err() == nil; round++ {
		if !s.widen(noise, round == 0) {
			break
		}
		m.resize()
		s.loadGradient(pullOfOnes)
		m.minimize(nil, s.value, max(goal, set.estimateGap(m.g, s.value)/1000))
		if !(set.penalty(set.b) <= objective) {
			s.retreat()
			return true
		}
		pullOfOnes, noise = s.estimateGradient(intercept)
	}
	s.current = false
	if s.narrow(noise, !(noise < 0.7*u.noise)) {
		s.endSampling()
		s.due = true
	}
	u.objective, u.noise, u.worst = objective, noise, objective+gap
	return true
}

// misled reports whether the last step was on the sample, and lost more than there
// was to gain. It can, along a direction that is flat on the sample alone.
func (s *stream) misled(objective float64) bool { return objective > s.sample.worst }

// retreat goes back to the anchor, and ends sampling.
func (s *stream) retreat() {
	s.endSampling()
	s.admitNonzero(s.sample.anchor)
	for i, c := range s.set.columns {
		if j := c.feature; j != interceptID {
			s.set.b[i] = s.sample.anchor[j]
		}
	}
	s.current, s.due, s.sample.worst = false, true, math.Inf(1)
}

// estimateGradient sets grad and pull from the sample, given the anchor's
// intercept. It returns the intercept's entry, and the standard error of each.
func (s *stream) estimateGradient(intercept float64) (pullOfOnes, noise float64) {
	u, set, move := &s.sample, &s.set, s.model.step
	along := 0.0
	for i, c := range set.columns {
		j := c.feature
		if move[i] = set.b[i] - intercept; j != interceptID {
			move[i] = set.b[i] - u.anchor[j]
			along += u.grad[j] * move[i]
		}
	}
	share := 0.0 // 1 − c
	if s.value > 0 {
		share = along / (2 * s.value)
	}
	w := u.target
	for i := range w {
		w[i] = share * s.r[i*u.every]
	}
	s.setCoefficients(move, true)
	s.target = w
	s.read(u.every, -1)
	floats.Sub(w, s.z[:len(w)])
	sum, every := floats.Sum(w), float64(u.every)
	s.sumGradients(s.grad)
	for j, g := range s.grad {
		s.grad[j] = every*(g-s.center[j]*sum) + (1-share)*u.grad[j]*s.scale[j]
	}
	s.measurePull()
	return every * set.one * sum, math.Sqrt(every * kernel.Dot(w, w) / float64(len(w)))
}

// widen admits the features that most clearly ought not to be zero. Unless it is
// forced to, it does so only if they promise more than the noise would take away.
func (s *stream) widen(noise float64, force bool) bool {
	promise := 0.0
	s.candidates = s.candidates[:0]
	for k, pull := range s.pull {
		if t, _ := s.penalty(k); pull > t+noise && !s.set.member[k] {
			s.candidates = append(s.candidates, candidate{k, pull - t})
			promise += (pull - t - noise) * (pull - t - noise)
		}
	}
	if !force && !(promise > noise*noise*float64(len(s.set.b))/2) {
		return false
	}
	s.admitBest(s.vacancies(s.trim()))
	return true
}

// narrow makes the working set all the features that might, for all the noise, be
// in the support. Unless it is forced to, it does so only if their Gram matrix
// would cost less than one more step and then that of the support alone.
func (s *stream) narrow(noise float64, force bool) bool {
	// A step costs about as much as this many entries of the Gram matrix for each
	// column of X.
	const stepCost = 25
	margin, support, possible := 3*noise, 0, 0
	s.candidates = s.candidates[:0]
	for k, pull := range s.pull {
		t, _ := s.penalty(k)
		if pull >= 0.99*t-margin {
			possible++
			if !s.set.member[k] {
				s.candidates = append(s.candidates, candidate{id: k})
			}
		}
	}
	for _, b := range s.set.b {
		if b != 0 {
			support++
		}
	}
	if !force && (possible*possible-support*support)/2 > stepCost*s.p {
		return false
	}
	s.prune(0.99, margin, 0)
	s.admitBest(len(s.candidates))
	return true
}
