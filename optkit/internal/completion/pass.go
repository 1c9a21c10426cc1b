package completion

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/optkit-go/lab/optkit/internal/kernel"
	"github.com/optkit-go/lab/optkit/internal/spectral"
)

// A pass visits every line of one side. Seen from the rows, B = XFᵀ, where F is
// the columns' basis. Its matrices have a row for each line, padded with zeros.
type pass struct {
	*pattern
	width   int
	x, f    []float64
	g       []float64 // RF
	squares float64   // ‖R‖²

	rank   int
	ridge  []float64 // λ/σ
	spread []float64 // the mean over entries of the square of each column of F
	omega  float64
	zeros  []float64 // as many as the longest line has entries

	job     job
	task    func(int)
	sums    [maxTasks + 1]float64
	scratch []float64
}

type job int

const (
	residuals   job = iota // set g and squares
	regressions            // move x
)

// padded rounds a number of columns up to what the kernel takes.
func padded(q int) int { return max((q+7)&^7, 8) }

// load points the pass at side i of the iterate.
func (s *Solver) load(i int) {
	d, other, p := &s.sides[i], &s.sides[1-i], &s.pass
	w := padded(s.q)
	p.pattern, p.width, p.rank = d.pattern, w, len(s.sigma)
	p.x, p.g, p.f = spectral.Resize(p.x, d.n*w), spectral.Resize(p.g, d.n*w), spectral.Resize(p.f, other.n*w)
	clear(p.x)
	if w > s.q {
		clear(p.f)
	}
	if s.q > 0 {
		kernel.Transpose(s.q, other.n, other.basis, other.n, p.f, w)
	}
	if p.rank > 0 {
		kernel.Transpose(p.rank, d.n, d.basis, d.n, p.x, w)
		for line := range d.n {
			x := p.x[line*w:][:p.rank]
			for k, sigma := range s.sigma {
				x[k] *= sigma
			}
		}
	}
}

// evaluate is load, and computes the residual as side i sees it.
func (s *Solver) evaluate(i int) {
	s.load(i)
	s.pass.run(residuals)
}

// relax, after evaluate(i), improves side i with the other fixed, and multiplies
// the guards by R, overshooting both. It returns the square of how far it moved, in the norm of the
// regressions.
func (s *Solver) relax(i int) (moved float64) {
	d, other, p, r := &s.sides[i], &s.sides[1-i], &s.pass, len(s.sigma)
	if r > 0 {
		p.ridge, p.spread, p.omega = spectral.Resize(p.ridge, r), spectral.Resize(p.spread, r), s.omega.factor
		for k, sigma := range s.sigma {
			sum := 0.0
			for j, v := range other.basis[k*other.n:][:other.n] {
				sum += float64(other.start[j+1]-other.start[j]) * v * v
			}
			p.ridge[k], p.spread[k] = s.working/sigma, sum/float64(len(p.y))
		}
		moved = p.run(regressions)
		kernel.Transpose(d.n, r, p.x, p.width, d.basis, d.n)
	}
	if s.q > r {
		s.spare = spectral.Resize(s.spare, (s.q-r)*d.n)
		kernel.Transpose(d.n, s.q-r, p.g[r:], p.width, s.spare, d.n)
		for k := range s.q - r {
			u, image := d.basis[(r+k)*d.n:][:d.n], s.spare[k*d.n:][:d.n]
			floats.AddScaledTo(u, image, (1/max(guardOmega, s.omega.factor)-1)*kernel.Dot(u, image), u)
		}
	}
	s.refactor(i)
	return moved
}

// run does the job on every line, and returns the sum of what each gives.
func (p *pass) run(j job) float64 {
	if p.task == nil {
		p.task = p.do
	}
	tasks := len(p.tasks) - 1
	p.job, p.scratch = j, spectral.Resize(p.scratch, tasks*4*p.width)
	kernel.For(tasks, p.task)
	sum := floats.Sum(p.sums[:tasks])
	if j == residuals {
		p.squares = sum
	}
	return sum
}

func (p *pass) do(task int) {
	w, sum := p.width, 0.0
	for line := p.tasks[task]; line < p.tasks[task+1]; line++ {
		index, y := p.line(line)
		x, g := p.x[line*w:][:w], p.g[line*w:][:w]
		if p.job == residuals {
			sum += kernel.GatherResidual(g, x, p.f, index, y)
		} else {
			sum += p.regress(x, g, index, p.scratch[task*4*w:][:4*w])
		}
	}
	p.sums[task] = sum
}

// A regression ends after cgSteps, or once its squared residual has fallen by cgTol.
const cgSteps, cgTol = 8, 0.02

// regress moves x toward the minimum of ½Σ(yⱼ − xᵀfⱼ)² + ½Σ ridgeₖxₖ² over one
// line's entries, by a few steps of diagonally preconditioned conjugate
// gradients. Any multiple of such a move, up to 2, is downhill.
func (p *pass) regress(x, g []float64, index []int32, scratch []float64) (moved float64) {
	w, r, count := p.width, p.rank, float64(len(index))
	residual, direction, image, inverse := scratch[:r], scratch[w:2*w], scratch[2*w:3*w], scratch[3*w:][:r]
	clear(direction)
	size := 0.0
	for k, ridge := range p.ridge {
		residual[k], inverse[k] = g[k]-ridge*x[k], 1/(count*p.spread[k]+ridge)
		direction[k] = inverse[k] * residual[k]
		size += direction[k] * residual[k]
	}
	enough := cgTol * size
	for step := 0; step < cgSteps && size > enough; step++ {
		bend := kernel.GatherResidual(image, direction, p.f, index, p.zeros[:len(index)]) // image = −FᵀF·direction
		for k, ridge := range p.ridge {
			image[k] -= ridge * direction[k]
			bend += ridge * direction[k] * direction[k]
		}
		if !(bend > 0) {
			break
		}
		alpha, next := size/bend, 0.0
		for k := range residual {
			x[k] += p.omega * alpha * direction[k]
			residual[k] += alpha * image[k]
			next += inverse[k] * residual[k] * residual[k]
		}
		for k := range residual {
			direction[k] = inverse[k]*residual[k] + next/size*direction[k]
		}
		moved, size = moved+alpha*size, next
	}
	return moved
}

// A relaxation adapts the factor ω by which the regressions overshoot. Two
// alternating blocks that converge at rate μ² with ω = 1 converge fastest, at
// rate ω − 1, with ω = 2/(1 + √(1−μ²)) (Young 1954).
type relaxation struct {
	factor float64
	sweeps int     // since the window opened
	first  float64 // the move at that time
}

const (
	window     = 4 // sweeps over which the rate is measured
	maxOmega   = 1.85
	guardOmega = 1.6 // the least for the guards, whose rate is slow in a flat spectrum
)

// update takes the length of a sweep's move, and whether the problem that the
// sweep faced was the same as the last one's.
func (o *relaxation) update(moved float64, steady bool) {
	if !steady || o.first == 0 {
		o.sweeps, o.first = 0, moved
		return
	}
	if o.sweeps++; o.sweeps < window {
		return
	}
	rate, omega := math.Pow(moved/o.first, 1.0/window), o.factor
	if rate < 1 && rate > math.Pow(omega-1, 0.7) {
		mu := (rate + omega - 1) / (omega * math.Sqrt(rate))
		o.factor = min(2/(1+math.Sqrt(max(1-mu*mu, 0))), maxOmega)
		moved = 0 // let the change work through
	}
	o.sweeps, o.first = 0, moved
}
