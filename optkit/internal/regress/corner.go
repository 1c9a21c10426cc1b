package regress

import (
	"math"

	"github.com/optkit-go/lab/optkit/internal/stopping"
)

// A corner is a point of a least-squares path with all that its certificate needs,
// at any λ. That takes no more room than its support.
type corner struct {
	at     int // the index of the λ that it was found for
	terms  []term
	loss   float64
	shift  float64 // the best intercept, on centred columns
	excess float64 // bounds the λ at which some other feature would not be zero
}

// A term is a feature of the support, with bⱼ and uⱼᵀr.
type term struct {
	feature int
	b, grad float64
}

// mix makes c the point that is so far from one corner to another with the same
// features. The residual is affine in b, so no pass over X is needed: the gradient
// is the same mixture, and the loss a parabola.
func (c *corner) mix(from, to *corner, share float64) {
	between := func(a, b float64) float64 { return a + share*(b-a) }
	c.terms = c.terms[:0]
	bend := 0.0
	for i, a := range from.terms {
		b := to.terms[i]
		c.terms = append(c.terms, term{a.feature, between(a.b, b.b), between(a.grad, b.grad)})
		bend += (b.b - a.b) * (a.grad - b.grad)
	}
	c.loss = max(between(from.loss, to.loss)-share*(1-share)*bend/2, 0)
	c.shift, c.excess = between(from.shift, to.shift), between(from.excess, to.excess)
}

// capture makes c the current point, and shows it.
func (f *Fit) capture(c *corner) {
	f.evaluate()
	f.point()
	*c = corner{terms: c.terms[:0], loss: f.value}
	for i, b := range f.set.b {
		if j := f.set.columns[i].feature; j == interceptID {
			c.shift = b * f.set.one
		} else if b != 0 {
			c.terms = append(c.terms, term{j, b, f.grad[j]})
		}
	}
	for j, pull := range f.pull {
		if pull > c.excess*f.weight[j] && f.beta[j] == 0 {
			c.excess = pull / f.weight[j]
		}
	}
}

// moveTo makes c the current point.
func (f *Fit) moveTo(c *corner) {
	f.chosen = f.chosen[:0]
	for _, t := range c.terms {
		if !f.set.member[t.feature] {
			f.chosen = append(f.chosen, t.feature)
		}
	}
	f.admit(f.chosen)
	f.spread(f.set.b, c)
}

// spread writes the coefficients of c to dst, by place in the working set. It uses
// up the gradient.
func (f *Fit) spread(dst []float64, c *corner) {
	byFeature := f.grad
	clear(byFeature)
	for _, t := range c.terms {
		byFeature[t.feature] = t.b
	}
	clear(dst)
	for i := f.set.firstFeature(); i < len(dst); i++ {
		dst[i] = byFeature[f.set.columns[i].feature]
	}
	f.current = false
}

// show writes c to f.beta, which must be zero off its support, and sets the constant.
func (f *Fit) show(c *corner) {
	f.constant = f.offset + f.unit*c.shift
	for _, t := range c.terms {
		j := t.feature
		f.beta[j] = t.b * f.unit / f.coefficientScale(j)
		f.constant -= f.center[j] * f.beta[j]
	}
}

// certify returns the corner on show as step k, at the inner λ given. Its gap is that
// of Fit.gap.
func (f *Fit) certify(k int, c *corner, lambda float64) stopping.Iterate {
	f.lambda = lambda
	objective, size := c.loss, 0.0
	for _, term := range c.terms {
		t, mu := f.penalty(term.feature)
		objective, size = objective+(t+mu*math.Abs(term.b)/2)*math.Abs(term.b), size+math.Abs(term.b)
	}
	within := func(slack float64) float64 {
		scale := newScaling()
		if c.excess > f.lambda {
			scale.add(c.excess, f.lambda, 0)
		}
		for _, term := range c.terms {
			if t, mu := f.penalty(term.feature); math.Abs(term.grad) > t+slack {
				scale.add(math.Abs(term.grad), t+slack, mu)
			}
		}
		return scale.least(0, func(alpha float64) float64 {
			sum := (1 - alpha) * (1 - alpha) * c.loss
			for _, term := range c.terms {
				t, mu := f.penalty(term.feature)
				sum += blockGap(t, mu, math.Abs(term.b), alpha*math.Abs(term.grad), alpha*term.grad*term.b, slack)
			}
			return sum
		})
	}
	gap := stopping.Gap{Value: min(within(0), objective), Whole: f.null, Left: c.loss}
	return f.iterate(k, objective, gap, relative(gap, false, size, within))
}
