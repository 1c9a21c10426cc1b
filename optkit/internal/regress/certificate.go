package regress

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/optkit-go/lab/optkit/internal/kernel"
	"github.com/optkit-go/lab/optkit/internal/stopping"
	"github.com/optkit-go/lab/optkit/internal/vec"
)

// Gap returns the duality gap of the current point. Up to round-off it depends
// on the point alone, not on how that was reached.
func (f *Fit) Gap() float64 {
	_, gap := f.measure()
	return f.outer(gap.Value)
}

// outer returns an objective or a gap in the units of the data.
func (f *Fit) outer(v float64) float64 { return v * f.heft * f.unit * f.unit }

// iterate returns the point in f.beta as step k, given its measures in the inner units.
func (f *Fit) iterate(k int, objective float64, gap stopping.Gap, residual float64) stopping.Iterate {
	it := stopping.NewIterate(k, f.beta, f.outer(objective))
	it.Gap, it.Residual = f.outer(gap.Value), residual
	if !vec.Finite(f.constant) && vec.Finite(it.Objective) {
		it.Objective = math.NaN()
	}
	return it
}

// relative returns what is compared with the tolerance, at coefficients of ℓ1 norm size.
// within returns the gap, forgiving an error of slack in each block's gradient.
func relative(gap stopping.Gap, logistic bool, size float64, within func(slack float64) float64) float64 {
	return gap.Residual(func() float64 {
		slack := 16 * vec.Eps * (math.Sqrt(2*gap.Whole) + size)
		floor := slack * slack
		if logistic || gap.Left <= 256*floor {
			floor = max(floor, negligible*gap.Whole)
		}
		return min(within(slack), gap.Value) - floor
	})
}

// negligible is the share of the objective at zero that counts as nothing where
// nothing may be left to explain: in a fit that is perfect up to round-off, and in
// the logistic loss, which only approaches 0 for separable classes.
const negligible = 1e-11

// predict sets z, r and value from the coefficients, after giving the intercept
// its best value.
func (f *Fit) predict() {
	s := &f.set
	if f.Intercept {
		s.b[0] = 0
	}
	s.mul(f.z, s.columns, s.b)
	if f.Intercept {
		s.b[0] = f.loss.shift(f.z) / s.one
		s.columns[0].addTo(f.z, s.b[0], nil)
	}
	f.value = f.loss.eval(f.r, f.z)
}

// evaluate brings the state up to date, in one pass over X.
//
// A dual point must be orthogonal to every unpenalised column, which no scaling
// of the residual r achieves. So θ is r projected off those columns.
func (f *Fit) evaluate() {
	if f.current {
		return
	}
	if f.stream != nil {
		f.stream.gradient()
	} else {
		f.predict()
	}
	if f.feasible = f.free.project(f.theta, f.r, f.loss); !f.feasible {
		copy(f.theta, f.r)
	}
	switch {
	case f.farMeans:
		f.X.transMul(f.grad, f.theta, f.center)
	case f.stream == nil:
		f.X.transMul(f.grad, f.theta, nil)
	}
	f.measurePull()
	f.current = true
}

// measurePull scales grad from the columns of X to the uⱼ, and sets pull.
func (f *Fit) measurePull() {
	floats.Div(f.grad, f.scale)
	if f.Groups == nil {
		for j, g := range f.grad {
			f.pull[j] = math.Abs(g)
		}
	}
	for k, group := range f.Groups {
		squares := 0.0
		for _, j := range group {
			squares += f.grad[j] * f.grad[j]
		}
		f.pull[k] = math.Sqrt(squares)
	}
}

// measure returns the objective and the duality gap in the inner units.
func (f *Fit) measure() (objective float64, gap stopping.Gap) {
	f.evaluate()
	gap = stopping.Gap{Value: math.Inf(1), Whole: f.null, Left: f.value}
	if objective = f.value + f.set.penalty(f.set.b); !vec.Finite(objective) {
		return math.Inf(1), gap
	}
	gap.Value = min(f.gap(0), objective) // θ = 0 is always feasible
	return objective, gap
}

// gap returns the duality gap, forgiving an error of slack in each block's
// gradient. For the dual point αθ it is a sum of Fenchel–Young terms, each ≥ 0:
//
//	[loss(z) + loss*(−αθ) + αθᵀz] + Σₖ [hₖ(bₖ) + hₖ*(αgₖ) − αgₖᵀbₖ],  g = Uᵀθ.
func (f *Fit) gap(slack float64) float64 {
	if !f.feasible || f.null == 0 {
		return math.Inf(1)
	}
	s, scale, outside := &f.set, newScaling(), 0.0
	for k, pull := range f.pull {
		if t, mu := f.penalty(k); pull > t+slack && !f.isFree(t, mu) {
			if conjugate := scale.add(pull, t+slack, mu); !s.member[k] {
				outside += conjugate
			}
		}
	}
	return scale.least(outside, func(alpha float64) float64 {
		sum, target := f.loss.gap(alpha, f.theta, f.z, f.r, f.value), f.free.target
		for i := range s.blocks {
			b, squares, along := &s.blocks[i], 0.0, 0.0
			for i := b.lo; i < b.hi; i++ {
				g := 0.0
				if !b.free {
					g = alpha * f.grad[s.columns[i].feature]
				} else if len(target) > 0 {
					g, target = alpha*target[0], target[1:]
				}
				squares, along = squares+g*g, along+g*s.b[i]
			}
			sum += blockGap(b.t, b.mu, b.norm(s.b), math.Sqrt(squares), along, slack)
		}
		return sum
	})
}

// blockGap returns h(b) + h*(g) − gᵀb, given ‖b‖, ‖g‖ and gᵀb, for the penalty within
// slack of t that suits g best. It is not negative, so one block's round-off never
// pays for another's error. Without a ridge term g must be feasible.
func blockGap(t, mu, size, pull, along, slack float64) float64 {
	slack = max(slack, 2*vec.Eps*t)
	t = vec.Clamp(pull-mu*size, t-slack, t+slack)
	turn := max((pull-slack)*size-along, 0)
	if miss := pull - t - mu*size; pull > t && mu > 0 {
		return turn + miss*miss/(2*mu)
	}
	return turn + (max(t-pull, 0)+mu*size/2)*size
}

// A scaling finds two values of α that make αθ feasible. The conjugate of a
// block's penalty is (‖g‖ − t)₊²/2μ. The strict α makes every one zero. The
// loose α heeds only the blocks with μ = 0, where it would be infinite.
type scaling struct{ strict, loose float64 }

func newScaling() scaling { return scaling{strict: 1, loose: 1} }

// add takes account of a block with ‖g‖ = pull > t, and returns a bound on its
// conjugate at the loose α.
func (s *scaling) add(pull, t, mu float64) (conjugate float64) {
	s.strict = min(s.strict, t/pull)
	if mu == 0 {
		s.loose = min(s.loose, t/pull)
		return 0
	}
	return (pull - t) * (pull - t) / (2 * mu)
}

// least returns the lesser gap at the two values of α, given the conjugates that at
// leaves out for the loose one.
func (s scaling) least(conjugates float64, at func(alpha float64) float64) float64 {
	gap := at(s.strict)
	if s.loose > s.strict {
		gap = min(gap, at(s.loose)+conjugates)
	}
	return max(gap, 0)
}

// estimateGap estimates the duality gap of the problem on the working set, from
// minus its gradient g and its loss. It steers the inner loops only.
func (s *working) estimateGap(g []float64, loss float64) float64 {
	var penalty, inner, free, conjugate float64
	scale := newScaling()
	for i := range s.blocks {
		b := &s.blocks[i]
		pull, size := b.norm(g), b.norm(s.b)
		along := g[b.lo] * s.b[b.lo]
		if b.hi-b.lo > 1 {
			along = kernel.Dot(g[b.lo:b.hi], s.b[b.lo:])
		}
		if excess := pull - b.t; excess > 0 && b.free {
			free += excess * (excess + size)
			along *= b.t / pull
		} else if excess > 0 {
			conjugate += scale.add(pull, b.t, b.mu)
		}
		penalty += (b.t + b.mu*size/2) * size
		inner += along
	}
	at := func(alpha float64) float64 { return (1-alpha)*(1-alpha)*loss + (penalty - alpha*inner) }
	return free + min(at(scale.strict), at(scale.loose)+conjugate)
}
