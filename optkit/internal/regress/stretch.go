package regress

import (
	"math"

	"github.com/optkit-go/lab/optkit/internal/kernel"
	"github.com/optkit-go/lab/optkit/internal/vec"
)

// The numbers in this file affect speed only.

// room returns how many zero features a stretch takes beside the support at λ number k.
// It is 0 if that is so large, or has grown so fast, that descent is as quick.
func (p *Path) room(support, k int) int {
	limit, room := p.model.gram.limit, 32+int(2*math.Sqrt(float64(p.p)))+support/2
	switch {
	case support > min(max(200, 30*k), 1000) || limit <= p.p && support+room >= limit:
		return 0
	case p.p < limit && (p.p < 2*room || p.p <= min(512, p.n/4) && p.survey.parts != nil):
		return 2 * p.p // the whole Gram matrix costs less than the passes that it saves
	}
	return room
}

// explore replaces the corners by a stretch from the last of them, for λ number k
// and on. It reports whether it found any, though they may not hold.
func (p *Path) explore(k int) bool {
	last := len(p.corners) - 1
	p.corners[0], p.corners[last] = p.corners[last], p.corners[0]
	p.corners = p.corners[:1]
	room := p.room(len(p.corners[0].terms), k)
	if room == 0 || !p.recruit(room) {
		return false
	}
	p.trace(k, room/3)
	p.model.credit = max(p.model.credit, 0) // descent is not to pay for that
	if len(p.corners) == 1 {
		return false
	}
	p.judge()
	return true
}

// recruit makes the working set the support of the first corner and so many of the
// features of highest score, and gives the model its Gram matrix and gradient there.
func (p *Path) recruit(room int) bool {
	s, m, start := &p.set, &p.model, &p.corners[0]
	if p.stream != nil {
		p.stream.endSampling()
	}
	if !s.released {
		p.release()
	}
	p.moveTo(start)
	for _, t := range start.terms {
		p.scores[t.feature] = math.Inf(1)
	}
	wanted := p.shortlist(len(start.terms) + room)
	floor, newcomers := math.Inf(1), wanted[:0]
	for _, c := range wanted {
		if floor = min(floor, c.score); !s.member[c.id] {
			newcomers = append(newcomers, c)
		}
	}
	// The others stay while their place in the Gram matrix is worth more than the time
	// that they cost at each knot.
	if size := len(s.b) + len(newcomers); size > m.gram.limit || size-len(wanted) > p.n/32 {
		p.drop(0, func(b *block) bool { return p.scores[b.id] < floor || p.scores[b.id] == floor && size > m.gram.limit })
	}
	p.candidates = newcomers
	p.admitBest(len(newcomers))
	m.resize()
	clear(m.g)
	for i := s.firstFeature(); i < len(s.b); i++ {
		j := s.columns[i].feature
		m.g[i] = p.pulls[j] * p.weight[j]
	}
	return s.released && m.gram.extend(p.ctx, s, s.columns, nil) && m.factorize()
}

// shortlist returns so many features of highest score. Most are ruled out by a sample.
func (p *Path) shortlist(count int) []candidate {
	above := func(floor float64, step int) []candidate {
		p.candidates = p.candidates[:0]
		for j := 0; j < p.p; j += step {
			if p.scores[j] >= floor {
				p.candidates = append(p.candidates, candidate{j, p.scores[j]})
			}
		}
		return p.candidates
	}
	const step = 13
	floor := math.Inf(1)
	for _, c := range best(above(0, step), 2*count/step+1) {
		floor = min(floor, c.score)
	}
	if len(above(floor, 1)) < count {
		above(0, 1)
	}
	return best(p.candidates, count)
}

// trace adds corners from λ number k on, until it has passed about so many knots.
func (p *Path) trace(k, knots int) {
	m, h := &p.model, &p.model.homotopy
	p.setPenalties(p.inner(p.corners[0].at))
	m.follow() // as the start may be no more than close

	end := k + 1
	for end < p.reach && p.inner(end) >= p.inner(k)/1000 { // a longer step would lose digits
		end++
	}
	p.setPenalties(p.inner(end - 1))
	passed := 0
	for length := range m.pieces {
		fall := p.lambda * (h.factor - 1) * h.left // of λ, over the whole Newton step
		add := func(k int) {
			share := 1.0
			if above := p.inner(k) - p.lambda; above > 0 {
				share = max(1-above/fall, 0)
			}
			p.corners = p.corners[:len(p.corners)+1]
			p.record(&p.corners[len(p.corners)-1], k, share)
		}
		first := k
		for k < end && p.inner(k)-p.lambda >= fall*(1-length) {
			k++
		}
		if k > first {
			add(first)
		}
		if k-1 > first {
			add(k - 1)
		}
		passed++
		if found := len(p.corners) - 1; found+2 > kernel.ThinWidth() || found > 0 && passed > knots || passed > 3*knots {
			return
		}
	}
}

// record makes c the point that is a share of the Newton step away, as yet without
// its certificate.
func (p *Path) record(c *corner, at int, share float64) {
	order := p.model.support.order
	c.at, c.terms = at, resize(c.terms, len(order))[:0]
	for _, i := range order {
		if j := p.set.columns[i].feature; j != interceptID {
			c.terms = append(c.terms, term{feature: j, b: p.set.b[i] + share*p.model.step[i]})
		}
	}
}

// judge certifies the new corners. It keeps those before the first at which a feature
// outside the working set ought not to be zero.
func (p *Path) judge() {
	corners := p.corners[1:]
	count, top := len(corners), p.inner(corners[0].at)
	var factors byCorner // they give every corner the threshold of the first
	for k := range corners {
		corners[k].excess = p.inner(corners[k].at)
		factors[k] = top / corners[k].excess
	}
	loan := vec.Borrow(p.p * kernel.ThinWidth())
	defer loan.Release()
	grad := loan.X[:p.p*count]
	if !p.deduce(grad, &factors) {
		p.survey.run(p.Fit, grad, corners, &factors)
	}
	held := count
	for k, c := range corners {
		if !(c.loss <= 2*p.null) {
			held = min(held, k) // round-off has led it astray
		}
		for _, t := range c.terms {
			grad[t.feature*count+k] = 0 // its own term answers for it
		}
	}
	for j, unit := range p.perLambda {
		row := grad[j*count:][:count]
		if unit*kernel.Largest(row) <= top {
			continue
		}
		for k, g := range row {
			if pull := unit * math.Abs(g); pull > top {
				corners[k].excess = max(corners[k].excess, pull/factors[k])
				if !p.set.member[j] && pull > top*(1+1e-11) {
					held = min(held, k)
				}
			}
		}
	}
	for k, c := range corners {
		for _, t := range c.terms {
			grad[t.feature*count+k] = t.grad * p.scale[t.feature] * factors[k]
		}
	}
	p.corners = p.corners[:1+held]
	p.forecast(grad, factors[:count], top)
}

// forecast sets the pulls at the last corner that holds, and the scores. Times its
// factor, a gradient is linear in that factor along each piece. The score is the speed at
// which it nears the threshold top, over the distance that is left.
func (p *Path) forecast(grad, factors []float64, top float64) {
	count, held := len(factors), len(p.corners)-1
	here, other := top/p.inner(p.corners[held].at), held // the speed is measured to the other corner
	if held == count {
		other = max(count-5, 0)
	}
	apart, perStep := math.Abs(factors[other]-here), 0.0
	if apart > 0 {
		perStep = 1 / (factors[other] - here)
	}
	drift, back := 0.1*top/here, 1/here // any feature may gain that much speed at a knot
	for j, unit := range p.perLambda {
		row, pull := grad[j*count:][:count], p.pulls[j]*here
		if held > 0 {
			pull = unit * row[held-1]
			p.pulls[j] = pull * back
		}
		speed := (unit*row[other] - pull) * perStep
		side := math.Copysign(1, pull+apart*speed)
		speed, distance := side*speed, top-side*pull
		p.scores[j] = (drift + (speed+math.Abs(speed))/2) / (math.Abs(distance) + 1e-9*top)
	}
}
